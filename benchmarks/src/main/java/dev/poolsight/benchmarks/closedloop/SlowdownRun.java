package dev.poolsight.benchmarks.closedloop;

import static dev.poolsight.demo.service.ServiceSpec.CONNECTIONS;
import static dev.poolsight.demo.service.Step.query;
import static dev.poolsight.demo.service.Step.sleep;

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.benchmarks.closedloop.SlowdownOutcome.Side;
import dev.poolsight.demo.load.Tally;
import dev.poolsight.demo.loop.ClosedLoop;
import dev.poolsight.demo.loop.Rig;
import dev.poolsight.demo.loop.Scenario;
import dev.poolsight.demo.service.Scratch;
import dev.poolsight.demo.service.ServiceProcess;
import dev.poolsight.demo.service.ServiceSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * Two copies of a healthy service get the same arrivals. Their queries slow down, and then recover.
 * One copy follows the advice, and the other has no resizer.
 */
final class SlowdownRun {
  static final String NAME = "slowdown";
  static final int FACTOR = 5;

  /** A third of the 240 a second that the connections carry, and well over the slowed 48. */
  private static final double PER_SECOND = 80;

  static final Scenario SCENARIO =
      new Scenario(
          ServiceSpec.of(NAME, 100, 6, sleep(10), query(CONNECTIONS, 25)),
          CONNECTIONS,
          true,
          PER_SECOND,
          PER_SECOND,
          List.of());

  private SlowdownRun() {}

  static SlowdownOutcome run(int phaseSeconds, MetricsDump dump)
      throws IOException, InterruptedException, ExecutionException {
    ExecutorService threads = Executors.newCachedThreadPool();
    try (Scratch scratch = Scratch.create();
        Rig rig = Rig.start(scratch, ClosedLoop.agentConfig())) {
      String controlName = NAME + "-control";
      ServiceProcess advised = rig.startService(SCENARIO.spec(), true);
      ServiceProcess control = rig.startService(SCENARIO.spec().withName(controlName), false);
      advised.port();
      control.port();
      Future<Side> controlSide =
          threads.submit(() -> runOne(controlName, control, rig, phaseSeconds));
      Side advisedSide = runOne(NAME, advised, rig, phaseSeconds);
      SlowdownOutcome outcome = new SlowdownOutcome(advisedSide, controlSide.get());
      dump.append(rig.bootstrapServers(), Rig.TOPIC);
      return outcome;
    } finally {
      threads.shutdownNow();
    }
  }

  private static Side runOne(String name, ServiceProcess service, Rig rig, int phaseSeconds)
      throws IOException, InterruptedException {
    try (ClosedLoop loop = new ClosedLoop(SCENARIO, service, 0)) {
      List<String> verdicts = new ArrayList<>();
      Tally calm = loop.run(phaseSeconds);
      verdicts.add(verdict(rig, name));
      service.slowQueries(FACTOR);
      Tally slow = loop.run(phaseSeconds);
      verdicts.add(verdict(rig, name));
      service.slowQueries(1);
      int endSeconds = phaseSeconds / 3;
      Tally recovering = loop.run(phaseSeconds - endSeconds);
      Tally end = loop.run(endSeconds);
      verdicts.add(verdict(rig, name));
      ServiceReport report = rig.report(name);
      boolean predicted = report != null && report.saturationThroughputPerSecond() != null;
      return new Side(calm, slow, recovering, end, loop.changes(), verdicts, predicted);
    }
  }

  private static String verdict(Rig rig, String name) {
    ServiceReport report = rig.report(name);
    return report == null ? "nothing" : report.verdict();
  }
}

package dev.poolsight.benchmarks.closedloop;

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.demo.load.Tally;
import dev.poolsight.demo.loop.ClosedLoop;
import dev.poolsight.demo.loop.Rig;
import dev.poolsight.demo.loop.Scenario;
import dev.poolsight.demo.service.Scratch;
import dev.poolsight.demo.service.ServiceProcess;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Exits with 1 if any service misses its target. */
@Command(
    name = "closed-loop",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = "Lets real services follow advice through an overload, and through a slowdown.")
public final class ClosedLoopBenchmark implements Callable<Integer> {
  private static final int MEASURE_SECONDS = 10;
  private static final Duration SWEEP_SETTLE = Duration.ofSeconds(3);
  private static final Duration SWEEP_MEASURE = Duration.ofSeconds(6);

  /** Services that mostly sleep share a run. The one that fills the cores has its own. */
  private static final List<List<Scenario>> RUNS =
      List.of(
          List.of(Scenario.connectionBound(), Scenario.threadBound(), Scenario.lockBound()),
          List.of(Scenario.processorBound()));

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Parameters(paramLabel = "NAME", description = "The services to run; all if none is named.")
  private List<String> names = new ArrayList<>();

  @Option(names = "--ramp-seconds", description = "Rising load before the overload; 0 for none.")
  private int rampSeconds = 50;

  @Option(names = "--overload-seconds", description = "How long advice has to act.")
  private int overloadSeconds = 90;

  @Option(
      names = "--phase-seconds",
      description = "Each of the calm, the slowdown and the recovery.")
  private int phaseSeconds = 90;

  @Option(names = "--save", paramLabel = "FILE", description = "Keep the metrics, for `analyze`.")
  private @Nullable Path save;

  @Override
  public Integer call() throws IOException, InterruptedException, ExecutionException {
    checkOptions();
    PrintWriter out = spec.commandLine().getOut();
    out.printf(
        "Default agent settings, except damping.hold_seconds: %d.%n", ClosedLoop.HOLD_SECONDS);
    boolean passed = true;
    try (MetricsDump dump = new MetricsDump(save)) {
      for (List<Scenario> run : RUNS) {
        List<Scenario> chosen =
            run.stream().filter(s -> names.isEmpty() || names.contains(s.name())).toList();
        if (!chosen.isEmpty()) {
          for (Outcome outcome : runTogether(chosen, dump)) {
            outcome.print(out);
            passed &= outcome.passed();
          }
        }
      }
      if (names.isEmpty() || names.contains(SlowdownRun.NAME)) {
        SlowdownOutcome outcome = SlowdownRun.run(phaseSeconds, dump);
        outcome.print(out);
        passed &= outcome.passed();
      }
    }
    return passed ? 0 : 1;
  }

  private void checkOptions() {
    List<String> known =
        Stream.concat(
                RUNS.stream().flatMap(List::stream).map(Scenario::name),
                Stream.of(SlowdownRun.NAME))
            .toList();
    if (!known.containsAll(names)) {
      throw new ParameterException(spec.commandLine(), "The services are " + known);
    }
    if (rampSeconds < 0 || overloadSeconds < 0) {
      throw new ParameterException(spec.commandLine(), "Times must not be negative");
    }
    if (phaseSeconds < 3) {
      throw new ParameterException(
          spec.commandLine(), "--phase-seconds must be at least 3, but is " + phaseSeconds);
    }
  }

  private List<Outcome> runTogether(List<Scenario> scenarios, MetricsDump dump)
      throws IOException, InterruptedException, ExecutionException {
    ExecutorService threads = Executors.newCachedThreadPool();
    try (Scratch scratch = Scratch.create();
        Rig rig = Rig.start(scratch, ClosedLoop.agentConfig())) {
      List<ServiceProcess> services = new ArrayList<>();
      for (Scenario scenario : scenarios) {
        services.add(rig.startService(scenario.spec(), true));
      }
      for (ServiceProcess service : services) {
        service.port();
      }
      CountDownLatch advising = new CountDownLatch(scenarios.size());
      List<Callable<Outcome>> runs = new ArrayList<>();
      for (int i = 0; i < scenarios.size(); i++) {
        Scenario scenario = scenarios.get(i);
        ServiceProcess service = services.get(i);
        runs.add(() -> runOne(scenario, service, rig, advising));
      }
      List<Outcome> outcomes = new ArrayList<>();
      for (Future<Outcome> outcome : threads.invokeAll(runs)) {
        outcomes.add(outcome.get());
      }
      dump.append(rig.bootstrapServers(), Rig.TOPIC);
      return outcomes;
    } finally {
      threads.shutdownNow();
    }
  }

  private Outcome runOne(
      Scenario scenario, ServiceProcess service, Rig rig, CountDownLatch advising)
      throws IOException, InterruptedException {
    ClosedLoop loop = new ClosedLoop(scenario, service, rampSeconds);
    try (loop) {
      Tally tuned;
      ServiceReport report;
      try {
        loop.run(rampSeconds + overloadSeconds);
        tuned = loop.run(MEASURE_SECONDS);
        report = rig.report(scenario.name());
      } finally {
        advising.countDown();
      }
      advising.await();
      rig.stopAgent();
      return new Outcome(
          scenario,
          loop.changes(),
          report == null ? "nothing" : report.verdict(),
          report != null && report.saturationThroughputPerSecond() != null,
          tuned,
          sweep(scenario, loop));
    }
  }

  private static Map<Integer, Tally> sweep(Scenario scenario, ClosedLoop loop)
      throws IOException, InterruptedException {
    Map<Integer, Tally> sweep = new TreeMap<>();
    for (int size : scenario.sweep()) {
      Map<String, Integer> sizes = new TreeMap<>(scenario.spec().sizes());
      sizes.put(scenario.pool(), size);
      sweep.put(size, loop.tryByHand(sizes, SWEEP_SETTLE, SWEEP_MEASURE));
    }
    return sweep;
  }
}

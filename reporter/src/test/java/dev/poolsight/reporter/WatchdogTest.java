package dev.poolsight.reporter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.reporter.AdviceFollower.Bounded;
import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.micrometer.core.instrument.logging.LoggingMeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** After the advice, no message comes unless a test says so: the agent might as well be gone. */
class WatchdogTest {
  @ParameterizedTest
  @ValueSource(strings = {"tomcat", "hikari", "executor"})
  void aCutThatMakesCallersQueueIsUndoneLoggedAndCounted(String kind) {
    SimulatedRun run = new SimulatedRun(kind, 20, 0.05, 100, 1).run(40).advise(3).run(60);
    assertThat(run.size()).isEqualTo(20);
    assertThat(run.resizer.undone()).isEqualTo(1);
    assertThat(run.resizer.log())
        .last()
        .asString()
        .matches(
            "Undid the change of main from 20 to 3: throughput fell from \\d+\\.\\d to \\d+\\.\\d a"
                + " second. It is not tried again for 10 minutes.");
  }

  @Test
  void aQueueInFrontOfTomcatCountsThoughThroughputAndTheTimerAreUnchanged() {
    SimulatedRun run = new SimulatedRun("tomcat", 50, 0.05, 100, 1).run(40).advise(5).run(60);
    assertThat(run.size()).isEqualTo(50);
    assertThat(run.resizer.log()).last().asString().contains("latency, queues included, rose");
  }

  @Test
  void aCutThatDeadlocksIsUndone() {
    SimulatedRun run = new SimulatedRun("hikari", 20, 0.05, 100, 1).run(40).advise(8);
    run.pool.holdSeconds = 1e6;
    assertThat(run.run(35).size()).isEqualTo(20);
  }

  @Test
  void aCutThatTurnsWorkAwayWithoutAQueueIsUndone() {
    SimulatedRun run = new SimulatedRun("executor", 30, 0.1, 100, 1);
    run.pool.queueCapacity = 0;
    assertThat(run.run(40).advise(3).run(60).size()).isEqualTo(30);
  }

  @Test
  void aCutAtStartUpIsJudgedByItsQueueAlone() {
    assertThat(new SimulatedRun("tomcat", 200, 0.05, 100, 1).advise(4).run(60).size())
        .isEqualTo(200);
    assertThat(new SimulatedRun("tomcat", 200, 0.05, 100, 1).advise(8).run(200).size())
        .isEqualTo(8);
  }

  @Test
  void aCutThatEndsContentionStaysThoughCallersNowWait() {
    SimulatedRun run = new SimulatedRun("hikari", 60, 0.05, 150, 1).contendedAbove(5, 1.4);
    run.pool.queueCapacity = 100;
    assertThat(run.run(60).advise(5).run(200).size()).isEqualTo(5);
    assertThat(run.resizer.undone()).isZero();
  }

  @Test
  void aSlowdownThatLeavesACutPoolRoomIsNotBlamedOnIt() {
    SimulatedRun run = new SimulatedRun("tomcat", 200, 0.05, 100, 1).run(40).advise(60);
    run.pool.holdSeconds *= 5;
    assertThat(run.run(200).resizer.undone()).isZero();
  }

  @Test
  void aGrowthThatBringsFailuresIsUndone() {
    SimulatedRun run = new SimulatedRun("hikari", 10, 0.1, 95, 1);
    run.pool.failureChance = busy -> busy > 10 ? 0.2 : 0;
    assertThat(run.run(40).advise(30).run(60).size()).isEqualTo(10);
    assertThat(run.resizer.log()).last().asString().contains("failures rose from 0.0%");
  }

  @Test
  void aGrowthThatOnlyAddsLatencyIsUndone() {
    SimulatedRun run = new SimulatedRun("hikari", 10, 0.1, 80, 1);
    run.run(40).advise(200).pool.contention = busy -> run.size() > 10 ? 5 : 1;
    assertThat(run.run(150).size()).isEqualTo(10);
    assertThat(run.resizer.log()).last().asString().contains("latency");
  }

  @Test
  void aGrowthThatMetASlowdownIsPutBackOnceItsUndoProvesWorse() {
    SimulatedRun run = new SimulatedRun("hikari", 6, 0.05, 100, 1).run(40).advise(40);
    run.pool.holdSeconds *= 7;
    assertThat(run.run(35).size()).isEqualTo(6);
    assertThat(run.run(200).size()).isEqualTo(40);
    assertThat(run.resizer.log()).last().asString().contains("was not at fault");
    assertThat(run.advise(50).size()).isEqualTo(50);
  }

  @Test
  void repeatedAdviceWaitsTenMinutesAndThenTwenty() {
    SimulatedRun run = new SimulatedRun("hikari", 20, 0.25, 20, 1).run(40).advise(2).run(40);
    run.run(580, second -> assertThat(run.advise(2 + second / 300).size()).isEqualTo(20));
    assertThat(run.resizer.log()).filteredOn(line -> line.startsWith("Not resizing")).hasSize(2);
    assertThat(run.run(20).advise(2).size()).isEqualTo(2);
    assertThat(run.run(1200).advise(2).size()).isEqualTo(20);
    assertThat(run.run(60).advise(2).size()).isEqualTo(2);
  }

  @Test
  void aMilderChangeOrTheOppositeOneNeedNotWait() {
    SimulatedRun run = new SimulatedRun("hikari", 20, 0.05, 100, 1).run(40).advise(2).run(60);
    assertThat(run.advise(30).size()).isEqualTo(30);
    assertThat(run.advise(15).size()).isEqualTo(15);
  }

  @Test
  void ofTwoStepsOnlyTheOneThatHurtIsUndone() {
    SimulatedRun run = new SimulatedRun("hikari", 4, 0.05, 400, 1).contendedAbove(10, 1.3);
    assertThat(run.run(40).advise(10).run(20).advise(40).run(100).size()).isEqualTo(10);
  }

  @Test
  void aStreamOfFurtherCutsDoesNotPutOffTheUndo() {
    SimulatedRun run = new SimulatedRun("tomcat", 100, 0.2, 100, 1).run(40);
    run.run(60, second -> run.advise(15 - second / 5));
    assertThat(run.size()).isEqualTo(100);
  }

  @Test
  void aSizeSetByHandIsLeftAloneAndSoIsEverythingAfterAStop() {
    SimulatedRun byHand = new SimulatedRun("hikari", 20, 0.05, 100, 1).run(40).advise(3).run(5);
    byHand.pool.resize(2);
    assertThat(byHand.run(100).size()).isEqualTo(2);

    SimulatedRun stopped = new SimulatedRun("hikari", 20, 0.05, 100, 1).run(40).advise(3);
    stopped.resizer.watchdog.stop();
    assertThat(stopped.run(100).size()).isEqualTo(3);
  }

  @Test
  void anUndoKeepsToTheApplicationsBounds() {
    assertThat(new SimulatedRun("tomcat", 900, 0.05, 100, 1).run(40).advise(3).run(60).size())
        .isEqualTo(400);
  }

  @Test
  void aPoolThatReportsNothingIsJudgedByTheRequests() {
    SimulatedRun run = new SimulatedRun("custom", 20, 0.05, 100, 1);
    run.pool.reportsActivity = false;
    assertThat(run.run(40).advise(10).run(200).size()).isEqualTo(10);
    assertThat(run.advise(3).run(60).size()).isEqualTo(10);
  }

  @Test
  void withoutAnyMetersAPoolIsJudgedByItsOwnCallers() {
    for (boolean counts : List.of(true, false)) {
      SimulatedPool pool = new SimulatedPool("hikari", 20, new SimpleMeterRegistry(), 1);
      pool.holdSeconds = 0.05;
      pool.arrivalsPerSecond = 100;
      pool.countsCompletions = counts;
      Supervised resizer = new Supervised(new SimpleMeterRegistry(), new Bounded(pool, 1, 50));
      run(resizer, 40, pool);
      resizer.advise(3);
      run(resizer, 60, pool);
      assertThat(pool.size()).isEqualTo(20);
    }
  }

  @Test
  void poolsThatChangedTogetherGoBackTogetherAndThreadsWaitWithTheirConnections() {
    MeterRegistry meters = new SimpleMeterRegistry();
    SimulatedPool threads = new SimulatedPool("tomcat", 20, new SimpleMeterRegistry(), 1);
    SimulatedPool connections = new SimulatedPool("hikari", 5, meters, 2);
    connections.holdSeconds = 0.05;
    connections.arrivalsPerSecond = 150;
    connections.contention = busy -> Math.pow(Math.max(1, busy / 5.0), 1.5);
    Supervised resizer =
        new Supervised(meters, new Bounded(threads, 1, 99), new Bounded(connections, 1, 99));
    run(resizer, 40, connections);
    resizer.advise(80, 40);
    run(resizer, 60, connections);
    resizer.advise(80, 40);
    assertThat(resizer.log())
        .filteredOn(line -> line.startsWith("Resized"))
        .map(line -> line.replaceAll("\\D+", " ").trim())
        .containsExactly("5 40", "20 80", "80 20", "40 5");
  }

  @Test
  void aRegistryThatCountsByStepIsPassedOver() {
    MeterRegistry stepped =
        new LoggingMeterRegistry(key -> key.endsWith("enabled") ? "false" : null, Clock.SYSTEM);
    CompositeMeterRegistry both =
        new CompositeMeterRegistry().add(stepped).add(new SimpleMeterRegistry());
    both.timer("http.server.requests", "status", "200").record(Duration.ofSeconds(2));
    both.timer("http.server.requests", "status", "500").record(Duration.ofSeconds(1));
    assertThat(MeterTotals.requests(both)).isEqualTo(new MeterTotals.Requests(1, 1, 3));
    assertThat(MeterTotals.requests(stepped)).isNull();
    both.close();
  }

  private static void run(Supervised resizer, int seconds, SimulatedPool pool) {
    for (int second = 0; second < seconds; second++) {
      pool.runOneSecond();
      resizer.watchdog.check(1);
    }
  }
}

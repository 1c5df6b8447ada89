package dev.poolsight.agent.fieldcases;

import static dev.poolsight.agent.fieldcases.Watched.DB;
import static dev.poolsight.agent.fieldcases.Watched.codes;
import static dev.poolsight.agent.fieldcases.Watched.finding;
import static dev.poolsight.agent.fieldcases.Watched.pool;
import static dev.poolsight.agent.fieldcases.Watched.saturation;
import static dev.poolsight.agent.fieldcases.Watched.stepsUpTo;
import static dev.poolsight.agent.fieldcases.Watched.takes;
import static dev.poolsight.agent.fieldcases.Watched.web;
import static dev.poolsight.testkit.sim.Step.detached;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.parallel;
import static dev.poolsight.testkit.sim.Step.releaseThread;
import static dev.poolsight.testkit.sim.Step.visits;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Saturation;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Services whose requests hand work to executors, with no config to say so. */
class ExecutorCasesTest {
  private static final String WORKERS = "workers";
  private static final Pool TIMED = Pool.executor(WORKERS, 8);
  private static final Pool UNTIMED = Pool.of(Pool.Kind.UNTIMED_EXECUTOR, WORKERS, 8);
  private static final Step FOUR_TASKS = parallel(Collections.nCopies(4, hold(WORKERS, takes(30))));
  private static final Service FAN_OUT =
      web(200, 10, takes(10), FOUR_TASKS, hold(DB, takes(5))).with(TIMED);
  private static final Service MAILING =
      web(200, 10, takes(10), hold(DB, takes(5)), detached(hold(WORKERS, takes(100)))).with(TIMED);

  @Test
  void parallelTasksCostTheirSumInCapacityAndTheirLongestInLatency() {
    Watched watched = new Watched(FAN_OUT);
    ServiceReport report = watched.after(300, stepsUpTo(42));

    assertThat(pool(report, WORKERS).link().kind()).isEqualTo("parallel");
    assertThat(pool(report, DB).parent()).isEqualTo(Pool.TOMCAT);
    assertThat(report.limit().pool()).isEqualTo(WORKERS);
    assertThat(saturation(report).estimate()).isCloseTo(8 / 0.12, withinPercentage(4));
    assertThat(watched.whatIf(new WhatIf(Map.of(), null, 1.0)).load().predictedLatencySeconds())
        .as("the longest of four exponential times is 25/12 of their mean")
        .isCloseTo(0.015 + 0.03 * 25 / 12, withinPercentage(10));
    for (int threads : new int[] {2, 5}) {
      assertThat(saturation(watched.whatIf(sized(Pool.TOMCAT, threads))).estimate())
          .isCloseTo(loadTest(FAN_OUT.resized(Pool.TOMCAT, threads)), withinPercentage(12));
    }
  }

  @Test
  void theRequestTimerSharpensTheGaugeOfAnAsynchronousExecutor() {
    Service service =
        web(4, 10, releaseThread(), hold(WORKERS, takes(90), hold(DB, takes(20)))).with(UNTIMED);
    ServiceReport report = new Watched(service).after(300, stepsUpTo(45));

    assertThat(pool(report, WORKERS).link().kind()).isEqualTo("asynchronous");
    assertThat(pool(report, DB).parent()).isEqualTo(WORKERS);
    assertThat(report.limit().pool()).isEqualTo(WORKERS);
    assertThat(saturation(report).estimate()).isCloseTo(8 / 0.11, withinPercentage(5));
  }

  @Test
  void fewerRequestThreadsDoNotBoundAsynchronousRequests() {
    Service service = web(200, 10, releaseThread(), hold(WORKERS, takes(110))).with(UNTIMED);
    Watched watched = new Watched(service);
    watched.after(300, stepsUpTo(45));
    ServiceReport report = watched.whatIf(sized(Pool.TOMCAT, 4));

    assertThat(report.limit().pool()).isEqualTo(WORKERS);
    assertThat(saturation(report).estimate())
        .isCloseTo(loadTest(service.resized(Pool.TOMCAT, 4)), withinPercentage(12));
  }

  @Test
  void tasksThatNobodyWaitsForBoundTheLoadAndAddNoLatency() {
    Watched watched = new Watched(MAILING);
    ServiceReport report = watched.after(300, stepsUpTo(50));

    assertThat(pool(report, WORKERS).link().kind()).isEqualTo("fire_and_forget");
    assertThat(saturation(report).estimate()).isCloseTo(80, withinPercentage(4));
    assertThat(watched.whatIf(new WhatIf(Map.of(), null, 78.0)).load().predictedLatencySeconds())
        .isCloseTo(0.015, withinPercentage(10));
  }

  @Test
  void requestsThatOutrunTheirTasksProveNoCapacity() {
    Watched watched = new Watched(MAILING);
    ServiceReport report = watched.after(400, Load.constant(120));

    assertThat(report.state()).isEqualTo(State.SATURATED);
    assertThat(saturation(report).estimate()).isCloseTo(80, withinPercentage(5));
    assertThat(report.load().demandPerSecond()).isCloseTo(120, withinPercentage(5));
    assertThat(pool(report, WORKERS).recommendedSize()).isBetween(13, 20);
    assertThat(pool(report, Pool.TOMCAT).stable()).isTrue();
    assertThat(codes(report)).doesNotContain("inner_pool_limit");
  }

  @Test
  void anOverloadedFanOutGrowsItsExecutorAndNotItsRequestThreads() {
    Watched watched = new Watched(FAN_OUT);
    watched.after(200, Load.constant(40));
    ServiceReport report = watched.after(120, Load.constant(80));

    assertThat(report.state()).isEqualTo(State.SATURATED);
    assertThat(saturation(report).estimate()).isCloseTo(8 / 0.12, withinPercentage(4));
    assertThat(report.load().demandPerSecond()).isCloseTo(80, withinPercentage(10));
    assertThat(pool(report, WORKERS).recommendedSize()).isBetween(11, 18);
    assertThat(pool(report, Pool.TOMCAT).recommendedSize()).isEqualTo(200);
    assertThat(codes(report)).doesNotContain("downstream_limit", "slowdown");
  }

  @Test
  void aFanOutThatWasNeverSeenWithRoomIsStillLimitedByItsExecutor() {
    for (Service service : List.of(FAN_OUT, FAN_OUT.endpoint("/quick", 1.5, takes(10)))) {
      ServiceReport report = new Watched(service).scrapedEvery(15).after(200, Load.constant(230));

      assertThat(pool(report, WORKERS).link().kind()).isEqualTo("parallel");
      assertThat(report.limit().pool()).isEqualTo(WORKERS);
      assertThat(pool(report, Pool.TOMCAT).recommendedSize()).isEqualTo(200);
    }
  }

  @Test
  void aPoolCarriesTheBorrowsOfRequestThreadsAndOfTasks() {
    Service service =
        web(200, 4, hold(DB, takes(20)), detached(hold(WORKERS, takes(10), hold(DB, takes(20)))))
            .with(TIMED);
    Watched watched = new Watched(service);
    ServiceReport report = watched.after(300, stepsUpTo(65));

    assertThat(pool(report, DB).link().heldRatios()).containsOnlyKeys(Pool.TOMCAT, WORKERS);
    assertThat(pool(report, DB).link().heldRatios().get(WORKERS)).isCloseTo(0.5, within(0.15));
    assertThat(report.limit().pool()).isEqualTo(DB);
    assertThat(codes(report)).doesNotContain("shared_pool", "downstream_limit");
    assertThat(saturation(report).estimate()).isCloseTo(loadTest(service), withinPercentage(5));
    assertThat(saturation(watched.whatIf(sized(DB, 20))).estimate())
        .isCloseTo(loadTest(service.resized(DB, 20)), withinPercentage(12));
  }

  @Test
  void tasksMayWaitForThoseOfAnotherExecutor() {
    Service service =
        web(200, 10, takes(5), hold(WORKERS, takes(20), hold("pricing", takes(40))))
            .with(TIMED)
            .with(Pool.executor("pricing", 4));
    ServiceReport report = new Watched(service).after(300, stepsUpTo(60));

    assertThat(pool(report, "pricing").parent()).isEqualTo(WORKERS);
    assertThat(saturation(report).estimate()).isCloseTo(loadTest(service), withinPercentage(6));
  }

  @Test
  void theStructureStandsThroughHoursOfFlatLoadAndKeepsTheHistory() {
    Service service =
        web(200, 10, takes(10), hold(DB, takes(5)), visits(0.3, hold(WORKERS, takes(600))))
            .with(UNTIMED)
            .with(Pool.executor("jobs", 2))
            .background(6, hold("jobs", takes(200)));
    Watched watched = new Watched(service).scrapedEvery(15);
    watched.after(300, stepsUpTo(25));
    long variedUntilMillis = watched.simulation.nowMillis();
    for (int i = 0; i < 60; i++) {
      ServiceReport report = watched.after(120, Load.constant(12));

      assertThat(pool(report, WORKERS).link().kind()).isEqualTo("awaited");
      assertThat(pool(report, "jobs").link().kind()).isEqualTo("background");
      assertThat(report.pools()).allMatch(each -> each.link() == null || each.link().decided());
      assertThat(saturation(report).estimate()).isCloseTo(8 / 0.18, withinPercentage(12));
      assertThat(watched.assessment().fit().sinceMillis()).isLessThan(variedUntilMillis);
    }
  }

  @Test
  void aDeployThatChangesTheTasksOfARequestKeepsTheExecutor() {
    Watched watched = new Watched(FAN_OUT).scrapedEvery(15);
    watched.after(600, Load.constant(25));
    watched.simulation.deploy(
        web(200, 10, takes(10), FOUR_TASKS, FOUR_TASKS, hold(DB, takes(5))).with(TIMED));
    for (int i = 0; i < 12; i++) {
      assertThat(watched.after(30, Load.constant(25)).limit().pool()).isEqualTo(WORKERS);
    }

    assertThat(saturation(watched.after(30, Load.constant(25))).estimate())
        .isCloseTo(8 / 0.24, withinPercentage(5));
  }

  @Test
  void slowerTasksAreASlowdownInTheirExecutor() {
    Watched watched = new Watched(FAN_OUT);
    watched.after(400, Load.constant(20));
    watched.simulation.slow(WORKERS, 2.5);
    ServiceReport report = watched.after(150, Load.constant(20));

    assertThat(finding(report, "slowdown").pool()).isEqualTo(WORKERS);
    assertThat(pool(report, WORKERS).link().kind()).isEqualTo("parallel");
    assertThat(saturation(report).estimate()).isCloseTo(8 / 0.3, withinPercentage(6));
  }

  @Test
  void tasksOfOneRareEndpointFollowItsRequests() {
    Service service =
        web(200, 10, takes(10), hold(DB, takes(5)))
            .with(TIMED)
            .endpoint("/report", 0.02, parallel(Collections.nCopies(60, hold(WORKERS, takes(70)))));
    ServiceReport report = new Watched(service).after(300, Load.constant(30));

    assertThat(report.limit().pool()).isEqualTo(WORKERS);
    assertThat(pool(report, WORKERS).link().decided()).isTrue();
  }

  @Test
  void whileItIsUndecidedTheIntervalAndTheWhatIfsSpanBoth() {
    Service service =
        web(200, 10, hold(DB, takes(30))).with(TIMED).background(13, hold(WORKERS, takes(300)));
    Watched watched = new Watched(service).scrapedEvery(60);
    ServiceReport report = watched.after(240, Load.constant(40));

    assertThat(pool(report, WORKERS).link().decided()).isFalse();
    assertThat(finding(report, "structure_undecided").pool()).isEqualTo(WORKERS);
    assertThat(saturation(report).low()).isLessThan(82);
    assertThat(saturation(report).high()).isGreaterThan(333);
    assertThat(saturation(watched.whatIf(sized(WORKERS, 2))).low()).isLessThan(21);

    report = watched.after(600, Load.steps(120, 80, 20, 100, 40, 60));
    assertThat(pool(report, WORKERS).link().kind()).isEqualTo("background");
    assertThat(codes(report)).doesNotContain("structure_undecided");
  }

  @Test
  void requestsThatCannotFillTheQueueGetOnlyTheCoreThreads() {
    Watched watched = elastic(hold(WORKERS, takes(50)));
    ServiceReport report = watched.after(300, stepsUpTo(65));

    assertThat(saturation(report).estimate()).isCloseTo(4 / 0.05, withinPercentage(5));
    assertThat(finding(report, "max_unreachable").message()).contains("core size of 4");
    assertThat(pool(report, WORKERS).recommendedSize()).isGreaterThan(4);
    assertThat(pool(report, WORKERS).advice().safeToApply()).isFalse();
  }

  @Test
  void threadsThatComeOnlyBehindALongQueueAreNotCountedOn() {
    ServiceReport report = elastic(detached(hold(WORKERS, takes(50)))).after(300, stepsUpTo(50));

    assertThat(saturation(report).estimate()).isCloseTo(16 / 0.05, withinPercentage(5));
    assertThat(saturation(report).low()).isLessThan(4 / 0.05 * 1.02);
    assertThat(finding(report, "max_unreachable").message()).contains("queue of 500");
  }

  /** A core size of 4, a maximum of 16, and a queue of 500. */
  private static Watched elastic(Step task) {
    Watched watched =
        new Watched(web(200, 10, takes(10), task).with(TIMED.withSize(16).withQueue(500)));
    watched.simulation.limitOpen(WORKERS, 4);
    return watched;
  }

  @Test
  void tasksThatOverloadAPoolAreTheRequestsOwnLoadOnIt() {
    Watched watched =
        new Watched(
            web(200, 4, takes(5), detached(hold(WORKERS, takes(5), hold(DB, takes(50)))))
                .with(TIMED.withSize(32)));
    watched.after(100, Load.constant(50));
    ServiceReport report = watched.after(100, Load.constant(100));

    assertThat(report.state()).isEqualTo(State.SATURATED);
    assertThat(codes(report)).doesNotContain("shared_pool");
    assertThat(saturation(report).estimate()).isCloseTo(80, withinPercentage(5));
    assertThat(pool(report, DB).recommendedSize()).isGreaterThan(5);
    assertThat(pool(report, WORKERS).recommendedSize()).isEqualTo(32);
  }

  @Test
  void tasksThatHangAreAnOutageThatLeavesTheFitAsItWas() {
    Step task = hold(WORKERS, hold("remote", takes(100)));
    for (Step step : new Step[] {task, detached(task)}) {
      Watched watched =
          new Watched(web(200, 10, takes(10), step).with(TIMED).with(Pool.hidden("remote", 100)));
      String kind = pool(watched.after(400, Load.constant(30)), WORKERS).link().kind();
      watched.simulation.resize("remote", 0);
      ServiceReport during = watched.after(90, Load.constant(30));
      watched.simulation.resize("remote", 100);

      assertThat(during.state()).isEqualTo(State.SATURATED);
      assertThat(pool(during, WORKERS).recommendedSize()).isIn(null, 8);
      for (int i = 0; i < 8; i++) {
        ServiceReport after = watched.after(60, Load.constant(30));
        assertThat(pool(after, WORKERS).link().kind()).isEqualTo(kind);
        assertThat(saturation(after).estimate()).as(kind + i).isCloseTo(80, withinPercentage(6));
      }
    }
  }

  @Test
  void theConfigOverrulesTheCounts() {
    ServiceReport report =
        new Watched(FAN_OUT, "services: [{name: app, pools: [{name: workers, parent: none}]}]")
            .after(100, Load.constant(20));

    assertThat(pool(report, WORKERS).parent()).isNull();
  }

  private static WhatIf sized(String pool, int size) {
    return new WhatIf(Map.of(pool, size), null, null);
  }

  private static double loadTest(Service service) {
    return Saturation.perSecond(service, 1, 10_000);
  }
}

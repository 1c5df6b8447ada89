package dev.poolsight.agent.fieldcases;

import static dev.poolsight.agent.fieldcases.Watched.DB;
import static dev.poolsight.agent.fieldcases.Watched.codes;
import static dev.poolsight.agent.fieldcases.Watched.finding;
import static dev.poolsight.agent.fieldcases.Watched.pool;
import static dev.poolsight.agent.fieldcases.Watched.saturation;
import static dev.poolsight.agent.fieldcases.Watched.stepsUpTo;
import static dev.poolsight.agent.fieldcases.Watched.takes;
import static dev.poolsight.agent.fieldcases.Watched.web;
import static dev.poolsight.testkit.sim.Step.fail;
import static dev.poolsight.testkit.sim.Step.hold;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import org.junit.jupiter.api.Test;

/** Situations from the field in which the plain reading of the metrics is wrong. */
class MisleadingMetricCasesTest {
  @Test
  void stalledIsSaidAtOnceAndNeverReadsAsIdle() {
    Watched watched =
        new Watched(web(200, 10, hold(DB, hold("disk", takes(20)))).with(Pool.hidden("disk", 100)));
    watched.after(200, Load.constant(50));
    watched.simulation.resize("disk", 0);

    for (int seconds : new int[] {15, 600}) {
      ServiceReport report = watched.after(seconds, Load.constant(50));

      assertThat(finding(report, "stalled").severity()).isEqualTo(Finding.Severity.CRITICAL);
      assertThat(report.state()).isEqualTo(State.SATURATED);
      assertThat(codes(report)).doesNotContain("grow_pool", "shrink_pool", "low_load");
      assertThat(report.pools()).allSatisfy(pool -> assertThat(pool.recommendedSize()).isNull());
    }
  }

  @Test
  void aServiceWithNoTrafficSaysSoAndDoesNotAskForAMetricThatItHas() {
    Watched watched = new Watched(web(200, 10, takes(10), hold(DB, takes(20))));
    watched.after(10, Load.constant(50));
    ServiceReport report = watched.after(120, Load.constant(0));

    assertThat(report.state()).isEqualTo(State.LEARNING);
    assertThat(report.reason()).contains("no request has succeeded", "30 more");
  }

  @Test
  void leakComesOffUsableCapacity() {
    Watched watched = new Watched(web(200, 30, takes(10), hold(DB, takes(20))));
    watched.simulation.leak(DB, 24);
    ServiceReport report = watched.after(300, Load.constant(50));

    assertThat(finding(report, "leak").evidence().values())
        .anySatisfy(holders -> assertThat(holders).isCloseTo(24, within(1.0)));
    assertThat(saturation(report).estimate()).isCloseTo(6 / 0.02, withinPercentage(20));
  }

  @Test
  void cannotCreateIsAnOutageAtSixPercentUtilisation() {
    Watched watched = new Watched(web(40, 16, hold(DB, takes(30))));
    watched.simulation.limitOpen(DB, 1);
    ServiceReport report = watched.after(150, Load.constant(50));

    assertThat(watched.simulation.waiting(DB)).isEqualTo(39);
    assertThat(finding(report, "cannot_create").pool()).isEqualTo(DB);
    assertThat(report.state()).isEqualTo(State.SATURATED);
    assertThat(codes(report)).doesNotContain("grow_pool");
  }

  @Test
  void maxUnreachableCountsOnlyTheCoreThreads() {
    Watched watched =
        new Watched(
            Service.named("app").with(Pool.executor("tasks", 32)).jobs(hold("tasks", takes(100))));
    watched.simulation.limitOpen("tasks", 16);
    ServiceReport report = watched.after(300, stepsUpTo(130));

    assertThat(finding(report, "max_unreachable").message()).containsIgnoringCase("core");
    assertThat(pool(report, "tasks").size()).isEqualTo(16);
    assertThat(saturation(report).estimate()).isCloseTo(160, withinPercentage(5));
  }

  @Test
  void tomcatGrowsBeforeItQueuesSoItsMaximumIsReachable() {
    ServiceReport report =
        new Watched(web(200, 10, takes(20), hold(DB, takes(5)))).after(150, Load.constant(20));

    assertThat(codes(report)).doesNotContain("max_unreachable", "cannot_create");
    assertThat(pool(report, Pool.TOMCAT).size()).isEqualTo(200);
  }

  @Test
  void unboundedParentGetsNoThreadAdvice() {
    ServiceReport report =
        new Watched(web(Pool.UNBOUNDED, 5, takes(50), hold(DB, takes(25))))
            .after(300, stepsUpTo(150));

    assertThat(codes(report)).contains("unbounded_parent");
    assertThat(report.pools())
        .filteredOn(pool -> pool.recommendedSize() != null)
        .extracting(PoolReport::pool)
        .containsExactly(DB);
    assertThat(saturation(report).estimate()).isCloseTo(200, withinPercentage(5));
  }

  @Test
  void aConfiguredSizeStandsInForMinusOne() {
    ServiceReport report =
        new Watched(
                web(8, 10, takes(70), hold(DB, takes(10))),
                "services: [{name: app, pools: [{name: tomcat, size: 8}]}]")
            .editing(text -> text.replaceAll("(tomcat_threads_config_max\\S*}) \\S+", "$1 -1.0"))
            .after(300, stepsUpTo(70));

    assertThat(codes(report)).doesNotContain("unbounded_parent");
    assertThat(saturation(report).estimate()).isCloseTo(100, withinPercentage(5));
  }

  @Test
  void sharedPoolShowsTheDemandThatRequestsDoNotExplain() {
    Service service =
        web(200, 10, takes(10), hold(DB, takes(10))).background(18, hold(DB, takes(500)));
    ServiceReport report = new Watched(service).after(300, stepsUpTo(8));

    Finding finding = finding(report, "shared_pool");
    assertThat(finding.message()).containsIgnoringCase("separate");
    assertThat(finding.evidence().values())
        .anySatisfy(connections -> assertThat(connections).isCloseTo(9, within(1.0)));
    assertThat(codes(report)).doesNotContain("leak");
  }

  @Test
  void unmonitoredTimeIsNotBlamedOnThePool() {
    Service service =
        web(200, 10, hold(DB, takes(20)), hold("partner", takes(100)))
            .with(Pool.hidden("partner", 8));
    Watched watched = new Watched(service);
    watched.after(300, Load.steps(60, 40, 60, 75));
    watched.simulation.resize(DB, 20);
    ServiceReport report = watched.after(150, Load.constant(75));

    assertThat(codes(report)).contains("unmonitored_time").doesNotContain("grow_pool");
    assertThat(report.limit().pool()).isNotEqualTo(DB);
    assertThat(saturation(report).low()).as("the truth is 80").isLessThan(85);
  }

  @Test
  void failingFastIsDemandAndNotFastService() {
    ServiceReport report =
        new Watched(web(200, 5, fail(0.97), takes(20), hold(DB, takes(50))))
            .after(200, Load.constant(1000));

    assertThat(codes(report)).contains("failing_fast");
    assertThat(report.load().demandPerSecond()).isCloseTo(1000, withinPercentage(5));
    assertThat(report.load().latencySeconds()).isCloseTo(0.07, withinPercentage(10));
    assertThat(saturation(report).estimate()).isCloseTo(100, withinPercentage(10));
  }

  @Test
  void missingMetricNamesTheSettingAndAnalysesTheRest() {
    ServiceReport report =
        new Watched(web(200, 5, takes(20), hold(DB, takes(25))).withoutTomcatMetrics())
            .after(300, stepsUpTo(140));

    assertThat(finding(report, "missing_metric").message())
        .contains("server.tomcat.mbeanregistry.enabled");
    assertThat(saturation(report).estimate()).isCloseTo(200, withinPercentage(5));
  }

  @Test
  void aHealthyServiceAndAnIdleOneRaiseNoAlarm() {
    Service service = web(200, 10, takes(20), hold(DB, takes(25))).withProbes(1);
    for (double perSecond : new double[] {0, 200}) {
      ServiceReport report = new Watched(service).after(300, Load.constant(perSecond));

      assertThat(report.state()).isIn(State.OK, State.LEARNING);
      assertThat(report.findings()).allMatch(found -> found.severity() == Finding.Severity.INFO);
    }
  }
}

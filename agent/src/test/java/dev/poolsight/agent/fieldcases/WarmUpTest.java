package dev.poolsight.agent.fieldcases;

import static dev.poolsight.agent.fieldcases.Watched.DB;
import static dev.poolsight.agent.fieldcases.Watched.codes;
import static dev.poolsight.agent.fieldcases.Watched.finding;
import static dev.poolsight.agent.fieldcases.Watched.pool;
import static dev.poolsight.agent.fieldcases.Watched.saturation;
import static dev.poolsight.agent.fieldcases.Watched.takes;
import static dev.poolsight.agent.fieldcases.Watched.web;
import static dev.poolsight.testkit.sim.Step.hold;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.testkit.sim.ColdStart;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Processes whose code is still being compiled, with and without a metric that says so. */
class WarmUpTest {
  /** One core, less its idle cost, at 8 ms a request. */
  private static final double WARM_PER_SECOND = 0.99 / 0.008;

  private static final Load LOAD = Load.constant(25);

  private static Service service(boolean reported, double queryMillis) {
    return web(200, 4, Step.compute(Times.uniform(0.008)), hold(DB, takes(queryMillis)))
        .withCores(1)
        .withColdStart(new ColdStart(3.5, 3000, 15, reported));
  }

  private static Watched warm(Service service, Load load) {
    Watched watched = new Watched(service).scrapedEvery(15);
    watched.simulation.run(load, 700);
    watched.after(420, load);
    return watched;
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anOverloadedColdStartAllowsForTheWarmCapacityAndAdvisesNothing(boolean reported) {
    // The compiler gets so little of the full core that costs hardly fall.
    Service slow = service(reported, 10).withColdStart(new ColdStart(5, 2500, 15, reported));
    ServiceReport report = new Watched(slow).after(90, Load.constant(100));

    assertThat(report.state()).isEqualTo(State.SATURATED);
    assertThat(report.verdict()).endsWith("It is still warming up.");
    assertThat(report.limit().kind()).isEqualTo("cpu");
    assertThat(saturation(report).estimate()).isLessThan(0.6 * WARM_PER_SECOND);
    assertThat(saturation(report).high()).isGreaterThan(WARM_PER_SECOND);
    assertThat(codes(report)).contains("warming_up").doesNotContain("grow_pool", "slowdown");
    assertThat(finding(report, "cpu_limit").evidence()).doesNotContainKey("replicas_needed");
    assertThat(report.pools()).allMatch(pool -> !pool.advice().safeToApply());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aDeployOfTheSameCodeChangesNothingAndLeavesNoTrace(boolean reported) {
    Watched watched = warm(service(reported, 10), LOAD);
    watched.simulation.deploy(service(reported, 10));
    Set<String> seen = new HashSet<>();
    for (int minute = 0; minute < 10; minute++) {
      seen.addAll(codes(watched.after(60, LOAD)));
    }
    ServiceReport report = watched.after(60, LOAD);

    assertThat(seen).contains("warming_up").doesNotContain("slowdown", "capacity_changed");
    assertThat(codes(report)).doesNotContain("warming_up");
    assertThat(saturation(report).estimate()).isCloseTo(WARM_PER_SECOND, withinPercentage(10));
    assertThat(pool(report, DB).advice().safeToApply()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aDeployThatIsSlowerOnceWarmIsStillToldAsADeploy(boolean reported) {
    Watched watched = warm(service(reported, 10), LOAD);
    watched.simulation.deploy(service(reported, 60));
    Set<String> seen = new HashSet<>();
    for (int minute = 0; minute < 12; minute++) {
      seen.addAll(codes(watched.after(60, LOAD)));
    }
    ServiceReport report = watched.after(60, LOAD);

    assertThat(seen).doesNotContain("slowdown");
    assertThat(finding(report, "capacity_changed").evidence()).containsEntry("deploy", 1.0);
    assertThat(saturation(report).estimate()).isCloseTo(4 / 0.06, withinPercentage(10));
  }

  @Test
  void fullCoresInAnOldProcessAreNoWarmUp() {
    Watched watched = new Watched(service(false, 10)).scrapedEvery(15);
    watched.simulation.run(LOAD, 700);
    ServiceReport report = watched.after(120, Load.constant(150));

    assertThat(codes(report)).contains("cpu_limit").doesNotContain("warming_up");
  }

  @Test
  void oneColdReplicaLeavesTheEstimateToTheWarmOnes() {
    Watched watched = warm(service(true, 10).withReplicas(3), LOAD.times(3));
    watched.simulation.restart(0, 5);
    ServiceReport report = watched.after(90, LOAD.times(3));

    assertThat(report.verdict()).endsWith("1 of its 3 replicas is still warming up.");
    assertThat(saturation(report).estimate()).isCloseTo(3 * WARM_PER_SECOND, withinPercentage(10));
    assertThat(codes(report)).doesNotContain("slow_replica", "slowdown", "capacity_changed");
    assertThat(pool(report, DB).advice().safeToApply()).isFalse();
  }

  @Test
  void aLittleCompilingBesideLongWaitsIsNoWarmUp() {
    Service service =
        web(200, 10, Step.compute(Times.uniform(0.001)), hold(DB, takes(60)))
            .withColdStart(new ColdStart(2, 3000, 3, true));

    assertThat(codes(new Watched(service).after(75, Load.constant(60))))
        .doesNotContain("warming_up");
  }
}

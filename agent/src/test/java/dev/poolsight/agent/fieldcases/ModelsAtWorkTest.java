package dev.poolsight.agent.fieldcases;

import static dev.poolsight.agent.fieldcases.Watched.DB;
import static dev.poolsight.agent.fieldcases.Watched.codes;
import static dev.poolsight.agent.fieldcases.Watched.pool;
import static dev.poolsight.agent.fieldcases.Watched.saturation;
import static dev.poolsight.agent.fieldcases.Watched.stepsUpTo;
import static dev.poolsight.agent.fieldcases.Watched.takes;
import static dev.poolsight.agent.fieldcases.Watched.web;
import static dev.poolsight.testkit.sim.Step.hold;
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
import dev.poolsight.testkit.sim.Times;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What each queueing model adds to a report, against simulation and closed forms. */
class ModelsAtWorkTest {
  private static final Service ORDERS = web(200, 4, takes(10), hold(DB, takes(20)));

  @Test
  void theLimitAndTheBottleneckCanDiffer() {
    ServiceReport report =
        new Watched(web(8, 10, takes(5), hold(DB, takes(50)))).after(300, stepsUpTo(90));

    assertThat(report.limit().kind()).isEqualTo("tomcat");
    assertThat(report.bottleneck().kind()).isEqualTo("hikari");
    assertThat(pool(report, DB).elasticity()).isCloseTo(50 / 55.0, within(0.02));
    // A pool larger than its parent counts as the parent's size.
    assertThat(pool(report, DB).effScore()).isCloseTo(8 / 0.05, withinPercentage(3));
  }

  @Test
  void thePredictedWaitIsErlangs() {
    Watched watched = new Watched(ORDERS);
    watched.after(300, stepsUpTo(120));
    ServiceReport asked = watched.whatIf(new WhatIf(Map.of(), null, 150.0));

    // M/M/4 at 3 erlangs: callers wait with chance 0.5094, and the queue drains at 50 a second.
    assertThat(pool(asked, DB).predicted().waitSeconds())
        .isCloseTo(0.5094 / 50, withinPercentage(15));
  }

  @Test
  void constantTimesRaiseTheCapacityOfPoolsThatLimitTogether() {
    Service steady =
        web(6, 2, Step.sleep(Times.constant(0.026)), hold(DB, Step.sleep(Times.constant(0.0125))));
    double truth = Saturation.perSecond(steady, 1);
    double ifExponential = Saturation.perSecond(web(6, 2, takes(26), hold(DB, takes(12.5))), 1);
    ServiceReport report = new Watched(steady.withHistograms()).after(300, stepsUpTo(110));

    assertThat(ifExponential).isLessThan(0.9 * truth);
    assertThat(saturation(report).estimate()).isCloseTo(truth, withinPercentage(5));
  }

  @Test
  void sharingOnePoolBetweenReplicasSavesSlots() {
    ServiceReport report = new Watched(ORDERS.withReplicas(4)).after(120, Load.constant(400));

    // Four M/M/4 queues at 2 erlangs wait 0.087 holds; M/M/11 at 8 waits 0.082, and M/M/10 0.20.
    assertThat(pool(report, DB).predicted().sharedPoolSavesSlots()).isBetween(4, 5);
    assertThat(report.reliability().capacityWithOneReplicaLostPerSecond())
        .isCloseTo(600, withinPercentage(4));
  }

  @Test
  void unequalWorkersOnOneQueueGetAGiniIndexAndWaitBounds() {
    Service workers =
        Service.named("app")
            .with(Pool.executor("work", 2))
            .jobs(hold("work", takes(20)))
            .withReplicaSpeeds(List.of(1.0, 1.0, 0.5));
    ServiceReport report =
        new Watched(workers, "services: [{name: app, shared_queue: true}]")
            .after(200, Load.constant(90));

    assertThat(report.replicaSpread().gini()).isCloseTo(2 / 15.0, within(0.02));
    assertThat(report.replicaSpread().waitLowerSeconds())
        .isPositive()
        .isLessThan(report.replicaSpread().waitUpperSeconds());
    assertThat(saturation(report).estimate())
        .as("the sum of their rates")
        .isCloseTo(250, withinPercentage(4));
  }

  @Test
  void restartsLowerTheCapacityThatCanBeCountedOn() {
    Watched watched = new Watched(ORDERS.withReplicas(2));
    ServiceReport report = watched.after(100, Load.constant(80));
    for (int i = 0; i < 6; i++) {
      watched.simulation.restart(i % 2, 40);
      report = watched.after(200, Load.constant(80));
    }

    assertThat(report.reliability().restartSeconds()).isCloseTo(40, within(6.0));
    assertThat(report.reliability().capacityWithOutagesPerSecond() / saturation(report).estimate())
        .isCloseTo(1 - 240 / 2600.0, within(0.02));
  }

  @Test
  void theCheapestSpeedUpsReachTheTarget() {
    String config =
        "services: [{name: app, target_throughput_per_second: %s, pools: [{name: tomcat, unit_cost: 1}, {name: hikari, unit_cost: 4}]}]";
    ServiceReport report =
        new Watched(web(8, 10, takes(40), hold(DB, takes(40))), config.formatted(200))
            .after(300, stepsUpTo(60));

    // Least a + 4b with 40/a + 40/b = 40 ms is at a = 3, b = 1.5.
    assertThat(report.speedUps())
        .hasSize(2)
        .allSatisfy(
            up ->
                assertThat(up.factor())
                    .isCloseTo(up.layer().kind().equals("tomcat") ? 3 : 1.5, withinPercentage(7)));
  }

  @Test
  void aTargetThatNoPricedLayerCanReachIsSaidToBe() {
    ServiceReport report =
        new Watched(
                ORDERS,
                "services: [{name: app, target_throughput_per_second: 400, pools: [{name: tomcat, unit_cost: 1}]}]")
            .after(120, Load.constant(80));

    assertThat(codes(report)).contains("target_unreachable");
    assertThat(report.speedUps()).isNull();
  }

  @Test
  void aPoolThatIsStillFullAfterGrowingShowsItsNewThroughputAsALowerBound() {
    Watched watched = new Watched(web(5, 10, takes(50), hold(DB, takes(10)))).scrapedEvery(2);
    watched.after(100, Load.constant(200));
    watched.simulation.resize(Pool.TOMCAT, 10);
    ServiceReport report = watched.after(14, Load.constant(200));

    assertThat(report.throughputPerSecond()).isCloseTo(10 / 0.06, withinPercentage(6));
    assertThat(report.load().demandIsLowerBound()).isTrue();
  }

  @Test
  void aSuddenJumpInLoadIsAtRiskWithinTenSeconds() {
    Watched watched = new Watched(ORDERS);
    assertThat(watched.after(150, Load.constant(90)).state()).isEqualTo(State.OK);

    assertThat(watched.after(10, Load.constant(230)).state()).isEqualTo(State.AT_RISK);
  }

  @Test
  void aMaximumBelowTheDeadlockFloorIsReportedAndNotApplied() {
    ServiceReport report =
        new Watched(
                web(16, 10, takes(10), hold(DB, takes(20))),
                "services: [{name: app, pools: [{name: hikari, held_at_once: 2, max_size: 12}]}]")
            .after(120, Load.constant(80));

    assertThat(codes(report)).contains("constraint_conflict");
    assertThat(pool(report, DB).advice().floor()).isEqualTo(17);
    assertThat(pool(report, DB).advice().safeToApply()).isFalse();
  }
}

package dev.poolsight.agent.fieldcases;

import static dev.poolsight.agent.fieldcases.Watched.DB;
import static dev.poolsight.agent.fieldcases.Watched.codes;
import static dev.poolsight.agent.fieldcases.Watched.pool;
import static dev.poolsight.agent.fieldcases.Watched.saturation;
import static dev.poolsight.agent.fieldcases.Watched.stepsUpTo;
import static dev.poolsight.agent.fieldcases.Watched.takes;
import static dev.poolsight.agent.fieldcases.Watched.web;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.visits;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Saturation;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Times;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Predictions against load tests of the same simulated service. */
class PredictionTest {
  private static final Service ORDERS = web(200, 5, takes(20), hold(DB, takes(25)));

  private static double width(ServiceReport report) {
    return (saturation(report).high() - saturation(report).low()) / saturation(report).estimate();
  }

  @Test
  void fivePercentLoadGetsAWideIntervalAndSaysSo() {
    ServiceReport quiet = new Watched(ORDERS).after(300, Load.constant(10));
    ServiceReport busy = new Watched(ORDERS).after(300, stepsUpTo(150));

    assertThat(codes(quiet)).contains("low_load");
    assertThat(width(quiet)).isGreaterThan(0.4);
    assertThat(200.0).isBetween(saturation(quiet).low(), saturation(quiet).high());
    assertThat(codes(busy)).doesNotContain("low_load");
    assertThat(width(busy)).isLessThan(0.25);
  }

  @Test
  void learningSaysWhatIsMissingAndTwoMinutesAreEnough() {
    Watched watched = new Watched(ORDERS);
    ServiceReport early = watched.after(10, Load.constant(100));

    assertThat(early.state()).isEqualTo(State.LEARNING);
    assertThat(early.reason()).containsPattern("[0-9]");
    assertThat(saturation(watched.after(110, Load.constant(100))).estimate())
        .isCloseTo(200, withinPercentage(5));
  }

  @Test
  void replicasDoNotMultiplyADownstreamLimit() {
    Service service =
        web(100, 10, takes(10), hold(DB, takes(8), hold("lock", takes(5))))
            .with(Pool.hidden("lock", 1))
            .withReplicas(3);
    Watched watched = new Watched(service);
    ServiceReport report = watched.after(300, stepsUpTo(165));

    assertThat(report.limit().kind()).isEqualTo("downstream");
    assertThat(saturation(report).estimate()).isCloseTo(200, withinPercentage(10));
    assertThat(saturation(watched.whatIf(new WhatIf(Map.of(), 9, null))).estimate())
        .isCloseTo(200, withinPercentage(10));
    assertThat(watched.whatIf(new WhatIf(Map.of(), null, 400.0)).recommendedReplicas())
        .isLessThanOrEqualTo(3);
  }

  @Test
  void aPoolWithoutTimersIsFittedFromItsGauge() {
    Service service =
        web(200, 12, takes(20), hold(DB, takes(60))).with(Pool.of(Pool.Kind.R2DBC, DB, 12));
    ServiceReport report = new Watched(service).after(900, Load.cycle(80, 160, 300));

    assertThat(report.limit().pool()).isEqualTo(DB);
    assertThat(saturation(report).estimate()).isCloseTo(200, withinPercentage(12));
  }

  @Test
  void anExecutorWithoutTimersIsFittedFromItsGauge() {
    Service service =
        Service.named("app")
            .with(Pool.of(Pool.Kind.UNTIMED_EXECUTOR, "tasks", 8))
            .jobs(hold("tasks", takes(80)));
    ServiceReport report = new Watched(service).after(900, Load.cycle(40, 80, 300));

    assertThat(saturation(report).estimate()).isCloseTo(100, withinPercentage(12));
  }

  @Test
  void severalConnectionPoolsShareOneParent() {
    Service service =
        web(12, 4, takes(10), hold(DB, takes(15)), visits(0.4, hold("reports", takes(30))))
            .with(Pool.hikari("reports", 2));
    Watched watched = new Watched(service);
    ServiceReport report = watched.after(300, stepsUpTo(110));

    assertThat(report.limit().pool()).isEqualTo("reports");
    assertThat(pool(report, "reports").visits()).isCloseTo(0.4, withinPercentage(5));
    assertThat(saturation(report).estimate())
        .isCloseTo(Saturation.perSecond(service, 2), withinPercentage(5));
    assertThat(saturation(watched.whatIf(new WhatIf(Map.of("reports", 8), null, null))).estimate())
        .isCloseTo(Saturation.perSecond(service.resized("reports", 8), 2), withinPercentage(5));
  }

  @Test
  void pausesInsideMeasuredTimesAreNotCountedTwice() {
    Service service =
        web(200, 5, takes(20), hold(DB, takes(25)))
            .withPauses(Times.uniform(1.6), Times.uniform(0.4));
    ServiceReport report = new Watched(service).after(300, stepsUpTo(110));
    double truth = Saturation.perSecond(service, 2);

    assertThat(report.reliability().pauseSeconds()).isCloseTo(0.4, withinPercentage(10));
    assertThat(saturation(report).estimate()).isCloseTo(truth, withinPercentage(8));
    assertThat(report.reliability().capacityWithOutagesPerSecond())
        .isCloseTo(truth, withinPercentage(8));
  }

  @Test
  void healthChecksAreNotWork() {
    ServiceReport report = new Watched(ORDERS.withProbes(20)).after(300, Load.constant(30));

    assertThat(report.throughputPerSecond()).isCloseTo(30, withinPercentage(10));
    assertThat(saturation(report).estimate()).isCloseTo(200, withinPercentage(5));
  }

  @Test
  void demandQueuedInFrontOfTomcatIsSeenOrMarkedAsALowerBound() {
    ServiceReport report =
        new Watched(web(8, 10, takes(70), hold(DB, takes(10))))
            .after(300, Load.steps(100, 60, 120));

    assertThat(report.state()).isEqualTo(State.SATURATED);
    assertThat(pool(report, Pool.TOMCAT).stable()).isFalse();
    assertThat(report.load().demandPerSecond())
        .isBetween(report.load().demandIsLowerBound() ? 95.0 : 112.0, 128.0);
  }

  @Test
  void aRisingLoadGivesTheTimeUntilSaturation() {
    ServiceReport report = new Watched(ORDERS).after(900, Load.ramp(60, 200, 1200));

    assertThat(report.state()).isEqualTo(State.AT_RISK);
    assertThat(report.load().secondsUntilSaturation()).isCloseTo(300, withinPercentage(35));
  }

  @Test
  void latencyAtAHigherLoadIsPredicted() {
    Watched watched = new Watched(ORDERS);
    watched.after(300, stepsUpTo(120));
    Watched pressed = new Watched(ORDERS);
    pressed.simulation.run(Load.constant(170), 1500);

    assertThat(watched.whatIf(new WhatIf(Map.of(), null, 170.0)).load().predictedLatencySeconds())
        .isCloseTo(pressed.simulation.totals(Pool.TOMCAT).meanHoldSeconds(), withinPercentage(15));
  }
}

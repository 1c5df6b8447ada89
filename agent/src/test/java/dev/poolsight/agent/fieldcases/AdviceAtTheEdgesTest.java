package dev.poolsight.agent.fieldcases;

import static dev.poolsight.agent.fieldcases.Watched.DB;
import static dev.poolsight.agent.fieldcases.Watched.codes;
import static dev.poolsight.agent.fieldcases.Watched.finding;
import static dev.poolsight.agent.fieldcases.Watched.saturation;
import static dev.poolsight.agent.fieldcases.Watched.takes;
import static dev.poolsight.agent.fieldcases.Watched.web;
import static dev.poolsight.testkit.sim.Step.compute;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.visits;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Where a bound, a ceiling or thin data decides the advice, the report must not promise more. */
class AdviceAtTheEdgesTest {
  private static final Service ORDERS = web(200, 4, takes(10), hold(DB, takes(20)));

  private static Watched seen(Service service, String configYaml, double perSecond) {
    Watched watched = new Watched(service, configYaml).scrapedEvery(15);
    watched.after(120, Load.constant(perSecond));
    return watched;
  }

  private static ServiceReport at(Watched watched, double perSecond) {
    return watched.whatIf(new WhatIf(Map.of(), null, perSecond));
  }

  private static Watched pipeline(int cores, int decoders, int encoders) {
    Service service =
        Service.named("app")
            .withCores(cores)
            .with(Pool.executor("decode", decoders))
            .with(Pool.executor("encode", encoders))
            .jobs(
                hold("decode", compute(Times.uniform(0.01))),
                hold("encode", compute(Times.uniform(0.01))));
    return seen(service, "services: [{name: app, pipeline: [decode, encode]}]", 25);
  }

  @Test
  void aPipelineWithinToleranceOfItsGoalNeedsNoFurtherReplica() {
    Watched watched = pipeline(1, 2, 2);
    double atTarget = 0.7 * saturation(at(watched, 1)).estimate();

    ServiceReport close = at(watched, 1.02 * atTarget);
    assertThat(close.recommendedReplicas()).isEqualTo(1);
    assertThat(finding(close, "cpu_limit").evidence()).containsEntry("replicas_needed", 1.0);
    assertThat(at(watched, 1.05 * atTarget).recommendedReplicas()).isEqualTo(2);
  }

  @Test
  void aFirstStageThatIsTheLimitIsToldToGrow() {
    Watched watched = pipeline(8, 1, 8);

    assertThat(finding(at(watched, 150), "grow_pool").pool()).isEqualTo("decode");
    assertThat(codes(at(watched, 30))).doesNotContain("grow_pool", "shrink_pool");
  }

  @Test
  void growthThatStopsAtAMaximumIsNotSaidToCarryTheLoad() {
    Watched watched =
        seen(ORDERS, "services: [{name: app, pools: [{name: hikari, max_size: 8}]}]", 50);

    assertThat(finding(at(watched, 900), "grow_pool").message())
        .contains("needs 8 connections", "falls short of 900")
        .doesNotContain("to carry");
    assertThat(finding(at(watched, 230), "grow_pool").message()).contains("to carry 230");
  }

  @Test
  void growthToAMinimumIsNotBlamedOnTheLoad() {
    Watched watched =
        seen(ORDERS, "services: [{name: app, pools: [{name: hikari, min_size: 9}]}]", 20);

    assertThat(finding(at(watched, 20), "grow_pool").message())
        .contains("needs 9 connections, not 4, to reach its min_size");
  }

  @Test
  void spareConnectionsStayInASingleAnalysis() {
    Service service = web(200, 90, compute(Times.uniform(0.01)), hold(DB, takes(5))).withCores(1);
    Watched watched = seen(service, "", 40);

    for (ServiceReport report : List.of(at(watched, 40), at(watched, 900))) {
      assertThat(codes(report)).doesNotContain("shrink_pool");
      assertThat(Watched.pool(report, DB).recommendedSize()).isEqualTo(90);
      assertThat(Watched.pool(report, DB).advice().neededSize()).isLessThan(10);
    }
  }

  @Test
  void growthOfAPoolThatWasOnlySeenFullIsATrialWithNoPromise() {
    Service locked = web(200, 45, hold(DB, hold("lock", takes(10)))).with(Pool.hidden("lock", 1));
    Watched watched = new Watched(locked);
    watched.simulation.run(Load.constant(130), 60);

    ServiceReport report = watched.after(180, Load.constant(130));

    PoolReport.Advice advice = Watched.pool(report, DB).advice();
    assertThat(advice.trial()).isTrue();
    assertThat(advice.predictedGainRatio()).isLessThanOrEqualTo(0);
    assertThat(finding(report, "grow_pool").message())
        .contains("as a trial")
        .doesNotContain("goes from");
  }

  @Test
  void theNeedIsNotBelowABurstThatKeepsComingBack() {
    Watched watched =
        new Watched(
            web(
                200,
                4,
                takes(10),
                hold(DB, takes(10)),
                Step.when("batch", Step.sleep(Times.constant(10)))));
    for (int burst = 0; burst < 3; burst++) {
      watched.after(120, Load.constant(30));
      watched.simulation.turn("batch", true);
      watched.simulation.run(Load.constant(30), 1);
      watched.simulation.turn("batch", false);
    }

    ServiceReport report = watched.after(90, Load.constant(30));

    // Each burst is about 30 requests, while the mean number in flight is under 4.
    PoolReport threads = Watched.pool(report, Pool.TOMCAT);
    assertThat(threads.advice()).as("%s %s", report.verdict(), report.findings()).isNotNull();
    assertThat(threads.advice().neededSize()).isBetween(20, 50);
    assertThat(threads.recommendedSize()).isEqualTo(200);
  }

  @Test
  void aWideIntervalIsToldAsARange() {
    ServiceReport report = new Watched(ORDERS).after(300, Load.constant(2));

    assertThat(saturation(report).high()).isGreaterThan(3 * saturation(report).low());
    assertThat(report.verdict()).contains("somewhere from").doesNotContain("%");
  }

  @Test
  void averagesThatHideThePeaksTakeNoReplicaAway() {
    Watched watched = new Watched(ORDERS.withReplicas(3)).scrapedEvery(1000);

    ServiceReport report = watched.after(3000, Load.constant(1));

    assertThat(codes(report)).contains("long_averages");
    assertThat(saturation(report).estimate()).isCloseTo(600, withinPercentage(15));
    assertThat(report.recommendedReplicas()).isNull();
    assertThat(at(watched, 200).neededReplicas()).isEqualTo(2);
    assertThat(at(watched, 200).recommendedReplicas()).isEqualTo(3);
  }

  @Test
  void theLargestLoadThatMayBeAskedAboutGetsAnAnswer() {
    Watched watched = seen(web(200, 4, visits(3, hold(DB, takes(10)))), "", 30);

    assertThat(at(watched, 1e12).state()).isEqualTo(State.SATURATED);
  }

  @Test
  void aQueueThatIsTooShortIsNeverAdvisedToGetShorter() {
    Service mailer =
        Service.named("app")
            .with(Pool.executor("mail", 4).withQueue(20))
            .jobs(hold("mail", takes(100)));
    Watched watched = seen(mailer, "", 20);
    watched.after(60, Load.constant(0));

    Finding finding = finding(at(watched, 45), "queue_too_long");

    assertThat(finding.evidence().get("advised_queue_capacity")).isGreaterThanOrEqualTo(20);
    assertThat(finding.evidence())
        .as("though no task has ended lately")
        .containsKey("drain_seconds");
  }

  @Test
  void aServiceWithNoPoolAndNoRequestsIsNotToldToWait() {
    Service bare =
        Service.named("app")
            .with(Pool.tomcat(200))
            .withoutTomcatMetrics()
            .withProbes(1)
            .endpoint("/work", 1, takes(10));

    ServiceReport report = new Watched(bare).scrapedEvery(15).after(240, Load.constant(0));

    assertThat(report.state()).isEqualTo(State.LEARNING);
    assertThat(report.reason()).contains("no pool").doesNotContain("more are needed");
  }
}

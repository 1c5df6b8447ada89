package dev.poolsight.agent.fieldcases;

import static dev.poolsight.agent.fieldcases.Watched.DB;
import static dev.poolsight.agent.fieldcases.Watched.codes;
import static dev.poolsight.agent.fieldcases.Watched.finding;
import static dev.poolsight.agent.fieldcases.Watched.pool;
import static dev.poolsight.agent.fieldcases.Watched.saturation;
import static dev.poolsight.agent.fieldcases.Watched.stepsUpTo;
import static dev.poolsight.agent.fieldcases.Watched.takes;
import static dev.poolsight.agent.fieldcases.Watched.web;
import static dev.poolsight.testkit.sim.Step.hold;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.cli.ReportInvariants;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.agent.result.Predictions;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.store.ResultV1;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Saturation;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Topic;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Services that read from Kafka. */
class ListenerCasesTest {
  private static final String EVENTS = "events";

  /** Each thread does 20 records a second. */
  private static Service consumer(int concurrency, Topic topic) {
    return Service.named("app")
        .with(Pool.tomcat(200))
        .withProbes(0.5)
        .with(Pool.hikari(DB, 20))
        .listener(EVENTS, concurrency, topic, 1, takes(40), hold(DB, takes(10)));
  }

  /** Half requests and half records, whose connections allow 100 a second in all. */
  private static Service both() {
    return web(200, 2, takes(10), hold(DB, takes(10)))
        .listener(EVENTS, 8, Topic.of(8), 1, takes(5), hold(DB, takes(30)));
  }

  @Test
  void capacityRisesInStepsAndStopsAtThePartitionsOfAllReplicas() {
    Watched watched = new Watched(consumer(2, Topic.of(12)).withReplicas(2));
    watched.after(300, stepsUpTo(50));

    // Twelve partitions on 4, 8, 10, 12 and 40 threads leave the busiest 3, 2, 2, 1 and 1.
    Map.of(2, 80.0, 4, 120.0, 5, 120.0, 6, 240.0, 20, 240.0)
        .forEach(
            (size, truth) ->
                assertThat(
                        saturation(watched.whatIf(new WhatIf(Map.of(EVENTS, size), null, null)))
                            .estimate())
                    .isCloseTo(truth, withinPercentage(5)));
    ServiceReport stepped = watched.whatIf(new WhatIf(Map.of(), null, 100.0));
    ServiceReport beyond = watched.whatIf(new WhatIf(Map.of(), null, 300.0));
    assertThat(pool(stepped, EVENTS).recommendedSize()).isEqualTo(6);
    assertThat(codes(stepped)).doesNotContain("partition_limit");
    assertThat(pool(beyond, EVENTS).recommendedSize()).isEqualTo(6);
    assertThat(beyond.recommendedReplicas()).isEqualTo(6);
    assertThat(finding(beyond, "partition_limit").evidence().get("needed_partitions"))
        .isEqualTo(22);
  }

  @Test
  void aHotKeyIsTheLimitHoweverManyThreadsThereAre() {
    Watched watched = new Watched(consumer(4, Topic.of(8).withHotKey(0.5)));
    ServiceReport report = watched.after(300, stepsUpTo(27));

    // One thread has half of the records, and a quarter of the rest.
    assertThat(saturation(report).estimate()).isCloseTo(32, withinPercentage(7));
    assertThat(finding(report, "partition_limit").message()).contains("Spread its keys");
    assertThat(saturation(watched.whatIf(new WhatIf(Map.of(EVENTS, 8), null, null))).estimate())
        .isCloseTo(35.6, withinPercentage(7));
  }

  @Test
  void requestsAndRecordsShareTheConnectionsAndNeitherIsBackgroundWork() {
    Watched watched = new Watched(both());
    ServiceReport calm = watched.after(300, stepsUpTo(70));

    assertThat(saturation(calm).estimate()).isCloseTo(100, withinPercentage(6));
    assertThat(calm.limit()).isEqualTo(new ServiceReport.LayerRef("hikari", DB));
    assertThat(calm.verdict()).doesNotContain("no metric shows");

    ServiceReport over = watched.after(120, Load.constant(130));

    assertThat(over.state()).isEqualTo(State.SATURATED);
    assertThat(codes(over))
        .contains("consumer_lag")
        .doesNotContain("shared_pool", "stalled", "leak");
    assertThat(pool(over, DB).recommendedSize()).isGreaterThan(2);
    ReportInvariants.check(over, WhatIf.AS_IT_IS);
  }

  @Test
  void anotherAgentAnswersTheSameFromTheStoredResult() {
    Watched watched = new Watched(both().resized(DB, 10).resized(EVENTS, 3));
    watched.after(150, Load.constant(80));
    ServiceResult result = watched.result();
    ServiceResult elsewhere = ResultV1.fromBytes(ResultV1.of(0, 0, result).toBytes()).read();
    WhatIf question = new WhatIf(Map.of(EVENTS, 4), null, 150.0);
    ServiceReport answer = Predictions.report(elsewhere, question);

    assertThat(answer).isEqualTo(Predictions.report(result, question));
    assertThat(saturation(answer).estimate())
        .isCloseTo(
            Saturation.perSecond(both().resized(DB, 10).resized(EVENTS, 4), 1, 20_000),
            withinPercentage(7));
  }

  @Test
  void aLagGrowsDrainsInTheTimeGivenAndIsGone() {
    Watched watched = new Watched(consumer(3, Topic.of(6))).scrapedEvery(15);
    watched.after(60, Load.constant(40));
    for (int minute = 0; minute < 20; minute++) {
      ServiceReport report = watched.after(60, Load.constant(40));
      assertThat(report.state()).as(report.verdict()).isEqualTo(State.OK);
    }
    ServiceReport growing = watched.after(480, Load.constant(75));

    assertThat(growing.state()).isEqualTo(State.SATURATED);
    assertThat(finding(growing, "grow_pool").message()).contains("concurrency=6");
    ReportInvariants.check(growing, WhatIf.AS_IT_IS);

    // 15 a second for 480 s, worked off at 30 a second, takes 240 s.
    ServiceReport draining = watched.after(90, Load.constant(30));

    assertThat(draining.state()).isEqualTo(State.AT_RISK);
    assertThat(finding(draining, "consumer_lag").evidence().get("drain_seconds"))
        .isCloseTo(150, withinPercentage(30));
    ReportInvariants.check(draining, WhatIf.AS_IT_IS);

    ServiceReport after = watched.after(300, Load.constant(30));

    assertThat(after.state()).as(after.verdict()).isEqualTo(State.OK);
    assertThat(saturation(after).estimate()).isCloseTo(60, withinPercentage(5));
  }

  @Test
  void aDeployWithOtherThreadsAndReplicasIsFollowed() {
    Watched watched = new Watched(consumer(3, Topic.of(6))).scrapedEvery(15);
    watched.after(600, Load.constant(45));
    watched.simulation.deploy(consumer(2, Topic.of(6)).withReplicas(3));
    watched.after(60, Load.constant(45));

    for (int step = 0; step < 6; step++) {
      ServiceReport report = watched.after(60, Load.constant(45));
      assertThat(report.state()).as(report.verdict()).isEqualTo(State.OK);
      assertThat(saturation(report).estimate()).isCloseTo(120, withinPercentage(6));
      assertThat(codes(report)).doesNotContain("partition_limit", "slowdown");
    }
  }

  @Test
  void aListenerThatCannotBeTimedLeavesTheRequestsTheirFit() {
    Service service =
        web(200, 2, hold(DB, takes(20)))
            .listener(EVENTS, 2, Topic.of(2).withMetrics(Topic.Metrics.CLIENT_ONLY), 1, takes(5));
    ServiceReport report =
        new Watched(service)
            .editing(text -> text.replace("io_wait_time", "unread"))
            .after(300, stepsUpTo(120));

    assertThat(saturation(report).estimate()).isCloseTo(100, withinPercentage(6));
    assertThat(finding(report, "missing_metric").pool()).isEqualTo(EVENTS);
  }
}

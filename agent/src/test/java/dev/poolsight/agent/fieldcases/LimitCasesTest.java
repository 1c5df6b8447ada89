package dev.poolsight.agent.fieldcases;

import static dev.poolsight.agent.fieldcases.Watched.DB;
import static dev.poolsight.agent.fieldcases.Watched.codes;
import static dev.poolsight.agent.fieldcases.Watched.finding;
import static dev.poolsight.agent.fieldcases.Watched.pool;
import static dev.poolsight.agent.fieldcases.Watched.saturation;
import static dev.poolsight.agent.fieldcases.Watched.stepsUpTo;
import static dev.poolsight.agent.fieldcases.Watched.takes;
import static dev.poolsight.agent.fieldcases.Watched.web;
import static dev.poolsight.testkit.sim.Step.compute;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.visits;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.advise.Adviser;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.Predictions;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Saturation;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Situations from the field in which the question is what runs out, and what size helps. */
class LimitCasesTest {
  private static final WhatIf THREE_HUNDRED_A_SECOND = new WhatIf(Map.of(), null, 300.0);

  @Test
  void growPoolSizesFromDemandAndNotFromCappedCompletions() {
    Service service =
        web(2000, 30, visits(3.75, hold(DB, takes(5)))).with(Pool.hikari(DB, 30).withTimeout(0.25));
    ServiceReport report = new Watched(service).after(150, Load.constant(2000));

    assertThat(finding(report, "grow_pool").pool()).isEqualTo(DB);
    assertThat(report.load().demandPerSecond()).isCloseTo(2000, withinPercentage(5));
    assertThat(pool(report, DB).recommendedSize()).isBetween(38, 80);
  }

  @Test
  void shrinkPoolDoesNotEndorseTheBadState() {
    // Ten times slower than in the field: 20 ms alone, and 770 ms with all 2,048 in use.
    Service service =
        web(3000, 2048, hold(DB, hold("cores", takes(20))))
            .with(Pool.hidden("cores", 96).withContention(0.00041));
    ServiceReport report =
        new Watched(service).after(240, Load.steps(30, 1000, 2000, 3000, 4000, 5500, 3000));

    assertThat(pool(report, DB).observed().holdSeconds()).isGreaterThan(0.3);
    assertThat(finding(report, "shrink_pool").pool()).isEqualTo(DB);
    assertThat(pool(report, DB).recommendedSize()).as("no cut in trouble").isEqualTo(2048);
    int advised = pool(report, DB).advice().neededSize();
    assertThat(finding(report, "shrink_pool").message())
        .contains(advised + " connections would do");
    assertThat(Saturation.perSecond(service.resized(DB, advised), 1))
        .as("true throughput with %d connections; it is 2,660 with 2,048", advised)
        .isGreaterThan(4000);
  }

  @Test
  void downstreamLimitDoesNotGrowTheFullPool() {
    Service service =
        web(765, 15, hold(DB, takes(10), hold("lock", takes(6)))).with(Pool.hidden("lock", 1));
    Watched watched = new Watched(service);
    ServiceReport report = watched.after(300, Load.steps(40, 60, 100, 130, 150, 190));

    assertThat(watched.simulation.waiting(DB)).isEqualTo(750);
    assertThat(finding(report, "downstream_limit").pool()).isEqualTo(DB);
    assertThat(report.limit().kind()).isEqualTo("downstream");
    assertThat(codes(report)).doesNotContain("grow_pool");
    assertThat(pool(report, DB).recommendedSize()).isLessThanOrEqualTo(15);
    assertThat(saturation(report).estimate()).isCloseTo(1000 / 6.0, withinPercentage(8));
  }

  @Test
  void innerPoolLimitNamesTheInnerExecutor() {
    Service service =
        Service.named("app")
            .with(Pool.tomcat(200))
            .with(Pool.executor("pricing", 4))
            .endpoint("/work", 1, takes(5), hold("pricing", takes(40)));
    ServiceReport report =
        new Watched(service, "services: [{name: app, pools: [{name: pricing, parent: tomcat}]}]")
            .after(300, Load.steps(60, 50, 80, 115));

    assertThat(finding(report, "inner_pool_limit").message()).contains("pricing");
    assertThat(report.limit().pool()).isEqualTo("pricing");
    assertThat(pool(report, "pricing").recommendedSize()).isGreaterThan(4);
    assertThat(pool(report, Pool.TOMCAT).recommendedSize()).isLessThanOrEqualTo(200);
  }

  @Test
  void deadlockRiskIsRecheckedWheneverEitherSizeChanges() {
    Watched watched =
        new Watched(
            web(16, 10, takes(100), hold(DB, takes(3), hold(DB, takes(3)))),
            "services: [{name: app, pools: [{name: hikari, held_at_once: 2}]}]");
    Load load = Load.constant(100);

    ServiceReport report = watched.after(150, load);
    assertThat(finding(report, "deadlock_risk").message()).contains("17");
    assertThat(pool(report, DB).recommendedSize()).isGreaterThanOrEqualTo(17);
    watched.simulation.resize(DB, 17);
    assertThat(codes(watched.after(30, load))).doesNotContain("deadlock_risk");
    watched.simulation.resize(Pool.TOMCAT, 24);
    assertThat(finding(watched.after(30, load), "deadlock_risk").message()).contains("25");
  }

  @Test
  void budgetExceededDividesOneBudgetWithRoomForARollingUpdate() {
    StringBuilder yaml = new StringBuilder("databases: [{name: main, max_connections: 200}]\n");
    yaml.append("services:\n");
    List<Assessment> services = new ArrayList<>();
    for (int i = 0; i < 10; i++) {
      yaml.append("- {name: s").append(i).append(", pools: [{name: hikari, database: main}]}\n");
      Service service =
          Service.named("s" + i)
              .with(Pool.tomcat(200))
              .with(Pool.hikari(DB, 25))
              .withReplicas(4)
              .endpoint("/work", 1, hold(DB, takes(200)));
      Watched watched = new Watched(service).scrapedEvery(15);
      watched.after(300, Load.constant(30 + 10 * i));
      services.add(watched.assessment());
    }

    List<Advice> advice =
        new Adviser(ConfigLoader.parse(yaml.toString()))
            .withBudgets(services.stream().map(Advice::undamped).toList());
    List<ServiceReport> advised =
        IntStream.range(0, 10)
            .mapToObj(i -> Predictions.result(services.get(i), advice.get(i)).report())
            .toList();

    advised.forEach(report -> finding(report, "budget_exceeded"));
    List<Integer> sizes = advised.stream().map(r -> pool(r, DB).recommendedSize()).toList();
    assertThat(5 * sizes.stream().mapToInt(size -> size).sum()).isBetween(150, 200);
    assertThat(sizes.get(9)).isGreaterThan(sizes.get(0));
  }

  @Test
  void cpuLimitUnderAQuotaAsksForReplicasAndNotThreads() {
    Service service =
        web(200, 10, compute(Times.lognormal(0.015, 1)), hold(DB, takes(5)))
            .withCores(8)
            .withQuota(1.5);
    Watched watched = new Watched(service);
    ServiceReport report = watched.after(300, stepsUpTo(80));

    assertThat(codes(report)).contains("cpu_limit");
    assertThat(report.limit().kind()).isEqualTo("cpu");
    assertThat(report.cpu().cores()).isEqualTo(1.5);
    assertThat(report.cpu().throttledRatio()).isGreaterThan(0.05);
    assertThat(saturation(report).estimate()).isCloseTo(99, withinPercentage(8));
    ServiceReport pressed = watched.whatIf(THREE_HUNDRED_A_SECOND);
    assertThat(pressed.recommendedReplicas()).isBetween(4, 6);
    assertThat(pressed.pools())
        .allSatisfy(p -> assertThat(p.recommendedSize()).isLessThanOrEqualTo(p.size()));
  }

  @Test
  void pipelineCollapseNarrowsTheFirstStage() {
    Service service =
        Service.named("app")
            .withCores(1)
            .with(Pool.executor("decode", 12))
            .with(Pool.executor("encode", 2))
            .jobs(
                hold("decode", compute(Times.uniform(0.005))),
                hold("encode", compute(Times.uniform(0.005))));
    Watched watched = new Watched(service, "services: [{name: app, pipeline: [decode, encode]}]");
    ServiceReport report = watched.after(300, stepsUpTo(65));

    assertThat(codes(report)).contains("pipeline_collapse");
    assertThat(watched.whatIf(THREE_HUNDRED_A_SECOND).predictedThroughputPerSecond())
        .isCloseTo(Saturation.underLoad(service, 300, 60, 1), withinPercentage(15));
    assertThat(pool(report, "decode").recommendedSize()).isLessThan(12);
    Service advised =
        service
            .resized("decode", pool(report, "decode").recommendedSize())
            .resized("encode", pool(report, "encode").recommendedSize());
    assertThat(Saturation.underLoad(advised, 300, 60, 1)).isGreaterThan(90);
  }

  @Test
  void slowReplicaSetsTheLimitOfTheService() {
    Service service =
        web(200, 4, takes(10), hold(DB, takes(40)))
            .withReplicaSpeeds(List.of(1.0, 1.0, 0.5, 1.0, 1.0));
    ServiceReport report = new Watched(service).after(300, stepsUpTo(180));

    assertThat(finding(report, "slow_replica").message()).contains("app-0-2");
    assertThat(report.replicaSpread().firstToSaturate()).contains("app-0-2");
    assertThat(saturation(report).estimate()).isCloseTo(250, withinPercentage(8));
  }

  @Test
  void queueTooLongWhenCallersTimeOutFirst() {
    ServiceReport report =
        new Watched(
                mailer(10_000),
                "services: [{name: app, pools: [{name: mail, caller_timeout_seconds: 2}]}]")
            .after(300, Load.constant(32));

    // Four threads take 250 s to drain 10,000 tasks of 100 ms.
    assertThat(finding(report, "queue_too_long").evidence().values())
        .anySatisfy(seconds -> assertThat(seconds).isCloseTo(250, withinPercentage(10)));
  }

  @Test
  void queueTooLongAlsoWhenItIsSoShortThatBurstsAreRejected() {
    Watched watched = new Watched(mailer(1));
    ServiceReport report = watched.after(300, Load.constant(32));

    assertThat(finding(report, "queue_too_long").pool()).isEqualTo("mail");
    assertThat(pool(report, "mail").predicted().rejectionProbability())
        .isCloseTo(watched.simulation.totals("mail").refusedRatio(), withinPercentage(20));
  }

  private static Service mailer(int queue) {
    return Service.named("app")
        .with(Pool.executor("mail", 4).withQueue(queue))
        .jobs(hold("mail", takes(100)));
  }
}

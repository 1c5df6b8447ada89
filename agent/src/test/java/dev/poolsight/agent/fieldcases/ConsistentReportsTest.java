package dev.poolsight.agent.fieldcases;

import static dev.poolsight.agent.fieldcases.Watched.DB;
import static dev.poolsight.agent.fieldcases.Watched.takes;
import static dev.poolsight.agent.fieldcases.Watched.web;
import static dev.poolsight.testkit.sim.Step.compute;
import static dev.poolsight.testkit.sim.Step.fail;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.when;

import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.cli.ReportInvariants;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Simulation;
import dev.poolsight.testkit.sim.Times;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Random services before, in and after an incident, with their damped advice followed or not. */
class ConsistentReportsTest {
  private static final List<String> CONFIGS =
      List.of(
          "",
          "damping: {shrink_delay_seconds: 60, hold_seconds: 30}",
          "services: [{name: app, pools: [{name: hikari, min_size: 4, max_size: 12}]}]",
          "services: [{name: app, pools: [{name: hikari, held_at_once: 2}]}]",
          "databases: [{name: main, max_connections: 30}]\nservices: [{name: app, pools: [{name: hikari, database: main}]}]");

  @Property(seed = "13", tries = 80, shrinking = ShrinkingMode.OFF)
  void noReportContradictsItself(@ForAll long seed) {
    Random random = new Random(seed);
    int connections = pick(random, 2, 5, 10, 40);
    Watched watched =
        new Watched(service(random, connections), CONFIGS.get(random.nextInt(CONFIGS.size())))
            .scrapedEvery(pick(random, 5, 15, 30));
    double perSecond = pick(random, 3, 15, 30, 60);
    boolean followed = random.nextBoolean();
    for (int step = 0; step < 14; step++) {
      if (step == 5) {
        perSecond *= strike(random, watched.simulation, connections);
      } else if (step == 10) {
        mend(watched.simulation);
      }
      ServiceReport report =
          watched.dampedAfter(30, Load.constant(perSecond * (0.6 + 0.2 * (step % 3))));
      ReportInvariants.check(report, WhatIf.AS_IT_IS);
      WhatIf question = question(random, report, perSecond);
      ReportInvariants.check(watched.whatIf(question), question);
      ReportInvariants.check(watched.stale(), WhatIf.AS_IT_IS);
      for (PoolReport pool : report.pools()) {
        if (followed && pool.advice() != null && pool.advice().safeToApply()) {
          watched.simulation.resize(pool.pool(), pool.recommendedSize());
        }
      }
    }
  }

  private static Service service(Random random, int connections) {
    Service service =
        web(
                pick(random, 4, 20, 200),
                connections,
                when("errors", fail(0.6)),
                compute(Times.exponential(pick(random, 1, 5, 25) / 1000.0)),
                takes(pick(random, 2, 20, 150)),
                hold(
                    DB,
                    takes(pick(random, 5, 40)),
                    hold("lock", takes(pick(random, 1, 1, 20))),
                    when("nested", hold(DB, takes(5)))))
            .with(Pool.hidden("lock", 1).withContention(random.nextInt(3) == 0 ? 0.05 : 0))
            .background(5, when("flood", hold(DB, takes(8000))))
            .withCores(pick(random, 1, 4))
            .withReplicas(pick(random, 1, 1, 3));
    return random.nextInt(5) == 0 ? service.withoutTomcatMetrics() : service;
  }

  /** Starts an incident, or none, and returns the factor by which the load changes. */
  private static double strike(Random random, Simulation simulation, int connections) {
    switch (random.nextInt(10)) {
      case 0 -> simulation.slow(DB, 15);
      case 1 -> simulation.slow(Pool.TOMCAT, 100_000);
      case 2 -> simulation.leak(DB, Math.max(1, connections - 1));
      case 3 -> simulation.limitOpen(DB, 0);
      case 4 -> simulation.turn("nested", true);
      case 5 -> simulation.turn("flood", true);
      case 6 -> simulation.turn("errors", true);
      case 7 -> simulation.takeCores(0.9);
      default -> {
        return pick(random, 1, 3);
      }
    }
    return 1;
  }

  private static void mend(Simulation simulation) {
    List.of("nested", "flood", "errors").forEach(fault -> simulation.turn(fault, false));
    simulation.slow(DB, 1);
    simulation.reclaim(DB);
    simulation.takeCores(0);
  }

  private static WhatIf question(Random random, ServiceReport report, double perSecond) {
    boolean resized = !report.pools().isEmpty() && random.nextBoolean();
    return new WhatIf(
        resized
            ? Map.of(
                report.pools().get(random.nextInt(report.pools().size())).pool(),
                pick(random, 1, 8, 300))
            : Map.of(),
        random.nextInt(4) == 0 ? Integer.valueOf(pick(random, 1, 6)) : null,
        random.nextBoolean() ? perSecond * pick(random, 1, 3, 20) : null);
  }

  private static int pick(Random random, int... choices) {
    return choices[random.nextInt(choices.length)];
  }
}

package dev.poolsight.agent.fieldcases;

import static dev.poolsight.agent.fieldcases.Watched.DB;
import static dev.poolsight.agent.fieldcases.Watched.codes;
import static dev.poolsight.agent.fieldcases.Watched.takes;
import static dev.poolsight.agent.fieldcases.Watched.web;
import static dev.poolsight.testkit.sim.Step.hold;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Saturation;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** An overloaded service whose damped advice is applied, for an hour, whenever it is safe. */
class FollowedAdviceTest {
  private final List<String> changes = new ArrayList<>();
  private final Set<String> findings = new HashSet<>();

  private Service follow(Service service, double perSecond) {
    Watched watched = new Watched(service).scrapedEvery(15);

    for (int seconds = 0; seconds < 3600; seconds += 30) {
      ServiceReport report = watched.dampedAfter(30, Load.constant(perSecond));
      findings.addAll(codes(report));
      for (PoolReport pool : report.pools()) {
        if (pool.advice() != null
            && pool.advice().safeToApply()
            && !pool.recommendedSize().equals(pool.size())) {
          watched.simulation.resize(pool.pool(), pool.recommendedSize());
          changes.add(seconds + " s: " + pool.pool() + "=" + pool.recommendedSize());
        }
      }
    }
    return watched.simulation.service();
  }

  @Test
  void tooFewConnectionsAreMendedInThreeChanges() {
    Service tuned = follow(web(200, 2, takes(20), hold(DB, takes(100))), 100);

    assertThat(changes).hasSizeBetween(1, 3);
    assertThat(Saturation.perSecond(tuned, 1)).as("after %s", changes).isBetween(115.0, 300.0);
    assertThat(findings).doesNotContain("gain_not_achieved");
  }

  @Test
  void connectionsGrowThoughTheirTimeoutsFailMostRequests() {
    Service service =
        Service.named("app")
            .with(Pool.tomcat(200))
            .with(Pool.hikari(DB, 2).withTimeout(0.5))
            .endpoint("/work", 1, hold(DB, takes(100)));

    assertThat(Saturation.perSecond(follow(service, 60), 1))
        .as("after %s", changes)
        .isGreaterThan(65);
  }

  @Test
  void threadsDoNotGrowWhenANeighbourTakesTheCores() {
    Watched watched =
        new Watched(
            web(20, 20, Step.compute(Times.uniform(0.02)), hold(DB, takes(5))).withCores(2));
    watched.dampedAfter(180, Load.constant(40));
    watched.simulation.takeCores(0.8);

    for (int seconds = 0; seconds < 240; seconds += 15) {
      PoolReport threads = Watched.pool(watched.dampedAfter(15, Load.constant(40)), Pool.TOMCAT);
      assertThat(threads.advice().safeToApply() ? threads.recommendedSize() : threads.size())
          .isEqualTo(20);
    }
  }

  @Test
  void tooFewThreadsAreMendedInThreeChanges() {
    Service tuned = follow(web(4, 20, takes(180), hold(DB, takes(20))), 100);

    assertThat(changes).hasSizeBetween(1, 3);
    assertThat(Saturation.perSecond(tuned, 1)).as("after %s", changes).isBetween(115.0, 300.0);
    assertThat(findings).doesNotContain("gain_not_achieved");
  }

  @Test
  void aLockThatOnlyGrowthRevealsStopsTheGrowth() {
    Service locked = web(200, 4, hold(DB, hold("lock", takes(20)))).with(Pool.hidden("lock", 1));
    Service tuned = follow(locked, 70);

    assertThat(tuned.pool(DB).size()).as("after %s", changes).isLessThanOrEqualTo(16);
    assertThat(changes).hasSizeLessThanOrEqualTo(2);
    assertThat(findings).contains("gain_not_achieved");
  }
}

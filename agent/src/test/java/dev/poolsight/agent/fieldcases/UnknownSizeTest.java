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

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Pools that report no size. */
class UnknownSizeTest {
  private static Service agroal(int size, double queryMillis) {
    return web(200, size, Step.compute(Times.uniform(0.002)), hold(DB, takes(queryMillis)))
        .withCores(1)
        .with(Pool.of(Pool.Kind.AGROAL, DB, size));
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 30})
  void waitsRevealTheSize(int scrapeSeconds) {
    ServiceReport report =
        new Watched(agroal(4, 40)).scrapedEvery(scrapeSeconds).after(300, stepsUpTo(70));

    assertThat(pool(report, DB).size()).isEqualTo(4);
    assertThat(report.limit().pool()).isEqualTo(DB);
    assertThat(4 / 0.04).isBetween(saturation(report).low(), saturation(report).high());
    assertThat(report.verdict()).contains("inferred");
    assertThat(finding(report, "unknown_size").evidence()).containsEntry("inferred", 1.0);
    assertThat(pool(report, DB).advice().safeToApply()).isFalse();
  }

  @Test
  void withNoWaitsTheIntervalReachesDownAndTheVerdictSaysWhy() {
    ServiceReport report = new Watched(agroal(20, 100)).after(300, stepsUpTo(60));

    assertThat(pool(report, DB).size()).isNull();
    assertThat(saturation(report).low()).isLessThan(20 / 0.1);
    assertThat(report.verdict())
        .startsWith("app may have room, but the size of " + DB + " is unknown");
  }

  @Test
  void oneThatCarriesEnoughEvenAtItsLeastIsNoCaveat() {
    ServiceReport report = new Watched(agroal(50, 2)).after(300, stepsUpTo(280));

    assertThat(report.verdict()).startsWith("app has room");
    assertThat(codes(report)).doesNotContain("unknown_size");
  }

  @Test
  void aSizeInTheConfigIsNotSecondGuessed() {
    String config = "services: [{name: app, pools: [{name: " + DB + ", size: 4}]}]";
    ServiceReport report = new Watched(agroal(4, 40), config).after(300, stepsUpTo(70));

    assertThat(codes(report)).doesNotContain("unknown_size");
  }

  @Test
  void aRequestPoolThatNoMetricShowsIsNotTakenToHaveRoom() {
    Service bare = web(200, 10, hold(DB, takes(40))).withoutTomcatMetrics();

    assertThat(new Watched(bare).after(300, stepsUpTo(100)).verdict())
        .startsWith("app may have room, but no metric shows its request pool");
  }
}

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
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Times that step up while load does not, and what is left of the fit afterwards. */
class SlowdownTest {
  private double querySeconds = 0.02;
  private final Step query =
      Step.sleep(random -> Times.exponential(querySeconds).sampleSeconds(random));

  @ParameterizedTest
  @ValueSource(ints = {5, 15, 30, 60})
  void isToldWithWhenWhereAndHowMuch(int scrapeSeconds) {
    Watched watched =
        new Watched(web(200, 12, takes(10), hold(DB, query))).scrapedEvery(scrapeSeconds);
    watched.after(600, Load.constant(50));
    double beganEpochSeconds = watched.simulation.nowMillis() / 1000.0;
    querySeconds = 0.3;
    ServiceReport report = watched.after(Math.max(30, 3 * scrapeSeconds), Load.constant(50));

    Finding slowdown = finding(report, "slowdown");
    assertThat(slowdown.pool()).isEqualTo(DB);
    assertThat(slowdown.evidence().get("at_epoch_seconds"))
        .isCloseTo(beganEpochSeconds, within((double) scrapeSeconds));
    assertThat(slowdown.evidence().get("from_seconds")).isCloseTo(0.02, withinPercentage(5));
    assertThat(slowdown.evidence().get("to_seconds")).isCloseTo(0.3, withinPercentage(10));
    assertThat(report.verdict()).startsWith("app has been slower since 00:10:00 UTC");
    assertThat(report.state()).isEqualTo(State.SATURATED);
    assertThat(saturation(report).estimate()).isCloseTo(40, withinPercentage(10));
    assertThat(codes(report)).doesNotContain("downstream_limit", "shrink_pool");
    assertThat(pool(report, DB).recommendedSize()).isGreaterThanOrEqualTo(12);
  }

  @Test
  void oneThatFillsNoPoolIsStillNotRoom() {
    Watched watched = new Watched(web(200, 50, hold(DB, query)));
    watched.after(300, Load.constant(30));
    querySeconds = 0.2;
    ServiceReport report = watched.after(30, Load.constant(30));

    assertThat(report.state()).isEqualTo(State.AT_RISK);
    assertThat(report.verdict()).doesNotContain("room");
  }

  @ParameterizedTest
  @ValueSource(ints = {60, 240, 7200})
  void aLockThatOnlyYesterdaysPeakShowedOutlivesIt(int slowSeconds) {
    Service service =
        web(100, 30, hold(DB, query, hold("lock", takes(10)))).with(Pool.hidden("lock", 1));
    Watched watched = new Watched(service).scrapedEvery(15);
    watched.after(1800, Load.cycle(10, 85, 1800));
    double before = saturation(watched.after(600, Load.constant(15))).estimate();
    querySeconds = 0.1;
    ServiceReport during = watched.after(slowSeconds, Load.constant(15));
    querySeconds = 0.02;
    ServiceReport after = watched.after(120, Load.constant(15));

    assertThat(before).isCloseTo(100, withinPercentage(10));
    assertThat(codes(during)).contains("slowdown");
    assertThat(saturation(during).estimate()).isLessThan(1.02 * before);
    for (ServiceReport report :
        new ServiceReport[] {after, watched.after(900, Load.constant(15))}) {
      assertThat(saturation(report).estimate()).isCloseTo(before, withinPercentage(5));
      assertThat(report.state()).isEqualTo(State.OK);
      assertThat(codes(report)).doesNotContain("slowdown", "capacity_changed");
    }
  }

  @Test
  void theEndOfAFasterSpellIsNoSlowdown() {
    Watched watched = new Watched(web(200, 12, hold(DB, query))).scrapedEvery(15);
    watched.after(900, Load.constant(100));
    querySeconds = 0.008;
    watched.after(420, Load.constant(100));
    querySeconds = 0.02;

    for (int minute = 0; minute < 8; minute++) {
      ServiceReport report = watched.after(60, Load.constant(100));
      assertThat(report.state()).isEqualTo(State.OK);
      assertThat(codes(report)).doesNotContain("slowdown", "capacity_changed");
    }
    assertThat(saturation(watched.after(15, Load.constant(100))).estimate())
        .isCloseTo(600, withinPercentage(5));
  }

  @Test
  void onePauseAcrossTwoScrapesIsNoSlowdown() {
    Watched watched = new Watched(web(200, 50, hold(DB, query))).scrapedEvery(15);
    watched.after(600, Load.constant(20));
    watched.simulation.run(Load.constant(20), 10);
    querySeconds = 1;
    watched.scrapedEvery(5).after(5, Load.constant(20));
    querySeconds = 0.02;
    ServiceReport report = watched.scrapedEvery(15).after(15, Load.constant(20));

    assertThat(codes(report)).doesNotContain("slowdown");
    assertThat(saturation(report).estimate()).isCloseTo(2500, withinPercentage(10));
  }

  @Test
  void withNoDeployNoOneIsToldToRollBack() {
    Watched watched = new Watched(web(200, 12, hold(DB, query))).scrapedEvery(15);
    watched.after(600, Load.constant(100));
    querySeconds = 0.03;

    assertThat(codes(watched.after(90, Load.constant(100))))
        .contains("slowdown")
        .doesNotContain("capacity_changed");
    assertThat(finding(watched.after(120, Load.constant(100)), "capacity_changed").message())
        .doesNotContain("roll");
  }

  @Test
  void aCreepOfHalfAnHourAddsUp() {
    Watched watched = new Watched(web(200, 12, hold(DB, query))).scrapedEvery(15);
    ServiceReport report = watched.after(600, Load.constant(50));
    for (int minute = 0; minute < 30; minute++) {
      querySeconds *= Math.pow(4, 1 / 30.0);
      report = watched.after(60, Load.constant(50));
    }

    assertThat(finding(report, "slowdown").evidence().get("time_ratio")).isBetween(3.0, 4.2);
    assertThat(report.state()).isEqualTo(State.AT_RISK);
    assertThat(codes(report)).doesNotContain("downstream_limit");
  }

  @Test
  void aBacklogInOneScrapeIsNotCalledRoom() {
    Watched watched = new Watched(web(200, 5, hold(DB, query)));
    watched.after(300, Load.constant(30));
    watched.simulation.run(Load.constant(30), 4.9);
    watched.simulation.run(Load.constant(1500), 0.1);

    assertThat(watched.scrapedEvery(0.001).after(0.001, Load.constant(30)).verdict())
        .contains("callers wait for " + DB)
        .doesNotContain("has room");
  }

  @Test
  void aSmallOneBecomesNormalAfterAnHour() {
    Watched watched = new Watched(web(200, 12, hold(DB, query))).scrapedEvery(60);
    watched.after(600, Load.constant(50));
    querySeconds = 0.03;
    ServiceReport report = watched.after(3900, Load.constant(50));

    assertThat(codes(report)).doesNotContain("slowdown");
    assertThat(saturation(report).estimate()).isCloseTo(400, withinPercentage(4));
  }
}

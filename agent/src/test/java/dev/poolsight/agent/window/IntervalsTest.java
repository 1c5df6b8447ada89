package dev.poolsight.agent.window;

import static dev.poolsight.analyzer.internal.observe.Measure.BUSY;
import static dev.poolsight.analyzer.internal.observe.Measure.COMPLETIONS;
import static dev.poolsight.analyzer.internal.observe.Measure.FAILURES;
import static dev.poolsight.analyzer.internal.observe.Measure.REQUESTS;
import static dev.poolsight.analyzer.internal.observe.Measure.SIZE;
import static dev.poolsight.analyzer.internal.observe.Measure.UPTIME_SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.analyzer.internal.observe.Interval;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IntervalsTest {
  private static final String CLOCKS = "uptime|start_time";

  private final Rig rig = new Rig();
  private final Steady app = Steady.replica("a");

  @ParameterizedTest
  @CsvSource({"1, 300", "5, 60", "15, 20", "60, 5", "120, 5", "900, 5"})
  void theWindowHoldsItsLengthOrFiveIntervals(int step, int intervals) {
    for (int i = 0; i < 2 * intervals + 10; i++) {
      rig.at(i * step, app.without(CLOCKS, i * step));
    }
    assertThat(rig.intervals()).hasSize(intervals);
    Steady.assertRight(rig.intervals());
    assertThat(rig.drops).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", CLOCKS, "uptime", "start_time"})
  void noIntervalSpansARestart(String absent) {
    for (int t = 0; t <= 150; t += 15) {
      rig.at(t, (t < 80 ? app : app.startedAt(80)).without(absent, t));
    }
    assertThat(rig.intervals()).hasSize(9);
    Steady.assertRight(rig.intervals());
  }

  @Test
  void aRestartIsSeenEvenWhenTheNewCountersAreHigher() {
    rig.at(0, app.startedAt(-5).without("start_time", 0));
    rig.at(60, app.startedAt(20).without("start_time", 60));
    rig.at(120, app.startedAt(20).without("start_time", 120));
    assertThat(rig.intervals()).hasSize(1);
    Steady.assertRight(rig.intervals());
  }

  @Test
  void aCrashLoopIsNotTakenForTwoProcesses() {
    for (int t = 0; t < 300; t += 10) {
      rig.at(t, app.startedAt(t / 30 * 30 - 4).at(t));
    }
    assertThat(rig.intervals()).hasSize(20);
    assertThat(rig.window().gaps()).isEmpty();
  }

  @Test
  void aPoolThatIsRebuiltLosesOnlyItsOwnInterval() {
    String usage = "hikaricp_connections_usage_seconds_count{" + app.labels() + ",pool=\"db\"} ";
    rig.at(0, app.at(0)).at(15, app.without("usage_seconds_count", 15) + usage + "7\n");
    assertThat(rig.last().pool("db").has(COMPLETIONS)).isFalse();
    assertThat(rig.last().replica().get(REQUESTS)).isCloseTo(1500, within(0.01));
  }

  @Test
  void aSeriesThatIsBornCountsFromZero() {
    for (int t = 0; t <= 60; t += 15) {
      rig.at(t, app.at(t) + (t < 30 ? "" : failures(t == 30 ? 700 : 705)));
    }
    assertThat(rig.intervals())
        .map(i -> i.replica().get(FAILURES))
        .containsExactly(0d, 700d, 5d, 0d);
  }

  @Test
  void aMetricThatTheScraperStartsToKeepIsNotABurst() {
    for (int t = 0; t <= 60; t += 15) {
      rig.at(t, t < 30 ? app.without("http_server", t) : app.at(t));
    }
    assertThat(rig.intervals())
        .map(i -> i.replica().has(REQUESTS))
        .containsExactly(false, false, true, true);
    Steady.assertNotWrong(rig.intervals());
  }

  @Test
  void anIdleSeriesMayExpireButABusyOneLeavesItsMeasureUnknown() {
    for (int t = 0; t <= 90; t += 15) {
      rig.at(t, app.at(t) + (t < 45 ? failures(9) : ""));
    }
    assertThat(rig.last().replica().get(FAILURES)).isZero();
    for (int t = 105; t <= 150; t += 15) {
      rig.at(t, app.without("/b", t));
    }
    assertThat(rig.last().endMillis()).isEqualTo(Rig.millis(150));
    assertThat(rig.last().replica().has(REQUESTS)).isFalse();
  }

  @Test
  void aScrapeThatLacksACounterWidensTheInterval() {
    for (int t = 0; t <= 60; t += 15) {
      rig.at(t, t == 30 ? app.without("/b", t) : app.at(t));
    }
    assertThat(rig.intervals()).map(Interval::seconds).containsExactly(15d, 30d, 15d);
    Steady.assertRight(rig.intervals());
  }

  @Test
  void aSizeHoldsThroughAScrapeThatLacksItButBusyDoesNot() {
    for (int t = 0; t <= 45; t += 15) {
      rig.at(t, t == 30 ? app.without("connections_(max|active)", t) : app.at(t));
    }
    assertThat(rig.intervals().get(1).pool("db").get(SIZE)).isEqualTo(10);
    assertThat(rig.intervals().get(1).pool("db").has(BUSY)).isFalse();
  }

  @Test
  void aCutOffLastScrapeIsLeftOut() {
    rig.at(0, app.at(0)).at(15, app.at(15)).at(30, app.without("/b|process|tomcat", 30));
    assertThat(rig.intervals()).hasSize(1);
    assertThat(rig.seen().lastScrapeMillis()).isEqualTo(Rig.millis(30));
    Steady.assertRight(rig.intervals());
  }

  @Test
  void uptimeGivesTheLengthWhenAScrapeWaitedInTheQueue() {
    rig.at(0, app.at(0)).at(15, app.at(23)).at(30, app.at(30));
    assertThat(rig.intervals()).map(Interval::seconds).containsExactly(23d, 7d);
    Steady.assertRight(rig.intervals());
  }

  @Test
  void wholeSecondStampsThatSlipKeepTheTrueStep() {
    for (int i = 0; i <= 30; i++) {
      rig.at(5 * i - (i % 4 == 1 ? 1 : 0), app.without(CLOCKS, 5 * i));
    }
    Steady.assertRight(rig.intervals());
  }

  @Test
  void aScrapeWhosePointsStraddleAWholeSecondIsOneScrape() {
    for (int t = 0; t <= 60; t += 15) {
      rig.at(t, app.without("/b|process", t)).at(t + 1, app.without("/a|hikari|tomcat|system", t));
    }
    assertThat(rig.intervals()).hasSize(4);
    Steady.assertRight(rig.intervals());
  }

  @Test
  void aLoneScrapeIsOneIntervalFromTheStartOfTheProcess() {
    rig.at(0, app.at(0));
    assertThat(rig.seen().lifetime()).isTrue();
    assertThat(rig.last().seconds()).isEqualTo(1000.123);
    Steady.assertRight(rig.intervals());
    assertThat(rig.at(15, app.at(15)).seen().lifetime()).isFalse();
  }

  @Test
  void aLoneScrapeWithoutUptimeClaimsNoLength() {
    rig.at(0, app.without("uptime", 0));
    assertThat(rig.seen().lifetime()).isTrue();
    assertThat(rig.last().replica().has(UPTIME_SECONDS)).isFalse();
  }

  @Test
  void twoScrapesDaysApartMakeOneIntervalForEachReplica() {
    Steady other = Steady.replica("b");
    rig.at(0, app.at(0)).at(3, other.at(3)).at(379_437, app.at(379_437));
    rig.seen();
    rig.at(379_440, other.at(379_440));
    assertThat(rig.intervals()).map(Interval::seconds).containsExactly(379_437d, 379_437d);
  }

  @Test
  void aLostDeltaIsNotSpreadOverTwoSteps() {
    for (int step : new int[] {0, 1, 2, 2, 4, 5, 6, 7, 8}) {
      rig.at(
          60 * step + 17,
          """
          hikaricp_connections_usage,pool=db,metric_type=histogram sum=180000,count=6000,mean=30
          hikaricp_connections_max,pool=db,metric_type=gauge value=10
          http_server_requests,uri=/a,status=200,metric_type=histogram sum=300000,count=6000
          process_cpu_time,metric_type=counter value=12000000000
          """);
    }
    assertThat(rig.intervals()).hasSize(5).allMatch(interval -> interval.seconds() == 60);
    Steady.assertRight(rig.intervals());
  }

  @Test
  void deltasStampedAtTheStepTakeTheGaugesStampedAtThePublish() {
    for (int step = 1; step <= 4; step++) {
      long end = Rig.millis(60 * step) * 1_000_000;
      rig.at(
          0,
          """
          {"resourceMetrics":[{"scopeMetrics":[{"metrics":[
          {"name":"hikaricp.connections.usage","unit":"milliseconds","histogram":{
            "aggregationTemporality":1,"dataPoints":[{@,"count":"6000","sum":180000,
            "startTimeUnixNano":"%d","timeUnixNano":"%d"}]}},
          {"name":"hikaricp.connections.active","gauge":{
            "dataPoints":[{@,"asDouble":%d,"timeUnixNano":"%d"}]}}]}]}]}
          """
              .formatted(end - 60_000_000_000L, end, step, end + 21_000_000_000L)
              .replace(
                  "@", "\"attributes\":[{\"key\":\"pool\",\"value\":{\"stringValue\":\"db\"}}]"));
    }
    assertThat(rig.intervals()).map(i -> i.pool("db").get(BUSY)).containsExactly(1d, 2d, 3d, 4d);
    assertThat(rig.intervals()).map(i -> i.pool("db").get(COMPLETIONS)).containsOnly(6000d);
    Steady.assertNotWrong(rig.intervals());
  }

  private String failures(int count) {
    return """
        http_server_requests_seconds_count{%1$s,status="503",uri="/a"} %2$d
        http_server_requests_seconds_sum{%1$s,status="503",uri="/a"} %2$d
        """
        .formatted(app.labels(), count);
  }
}

package dev.poolsight.analyzer.internal.health;

import static dev.poolsight.analyzer.internal.health.Scraped.NO_HINTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.ServiceSeries;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ArrivalRateTest {
  private static String load(double perSecond) {
    return "web.size=8 web.busy=1 requests=" + perSecond + " request_seconds=1 ";
  }

  private static ArrivalRate rate(Scraped scraped) {
    Observations seen = scraped.observations();
    List<ServiceInterval> window = ServiceSeries.of(seen).intervals();
    PoolTopology tree =
        PoolTopology.forest(seen.pools(), window, ServiceInterval.sum(window), NO_HINTS, Map.of())
            .get(0);
    Map<String, PoolStatus> statuses = new HashMap<>();
    for (PoolInfo pool : seen.pools()) {
      statuses.put(
          pool.name(), PoolStatus.of(pool, seen.replicas(), NO_HINTS, false, ServiceHealth.NONE));
    }
    return ArrivalRate.of(new TimeAttribution(tree, window, NO_HINTS), window, window, statuses);
  }

  @Test
  void arrivalsAreSuccessesAndFailuresAndTheGrowthOfTheQueue() {
    String full = load(100) + "failures=5 web.busy=8 request_seconds=8 sockets=";
    ArrivalRate rate = rate(new Scraped(5).then(60, at -> full + 20 * at));

    assertThat(rate.throughputPerSecond()).isCloseTo(100, within(1e-9));
    assertThat(rate.perSecond()).isCloseTo(125, within(1e-9));
    assertThat(rate.sustainedPerSecond()).isCloseTo(125, within(1e-9));
    assertThat(rate.lowerBound()).isTrue();
  }

  @Test
  void thePeakIsTheHighestHalfMinuteLessOneStandardError() {
    ArrivalRate rate =
        rate(new Scraped(5).then(60, load(30)).then(30, load(120)).then(60, load(30)));

    assertThat(rate.sustainedPerSecond()).isCloseTo((3600 - 60) / 30.0, within(1e-9));
    assertThat(rate.perSecond()).isCloseTo(30, within(1e-9));
  }

  @Test
  void aSteadyRampIsATrend() {
    ArrivalRate rate = rate(new Scraped(5).then(200, at -> load(100 + 0.5 * (at - 2.5))));

    assertThat(rate.risePerSecondSquared()).isCloseTo(0.5, within(1e-9));
    assertThat(rate.trendPerSecond()).isCloseTo(200, within(1e-6));
  }

  @Test
  void aBurstAfterANoisyLullIsNoTrend() {
    Scraped burst = new Scraped(30).then(210, load(12)).then(30, load(20));
    burst.then(30, load(69)).then(30, load(80));

    assertThat(rate(burst).risePerSecondSquared()).isZero();
  }

  @Test
  void aStepOrAWanderingLoadIsNoTrend() {
    Scraped step = new Scraped(5).then(60, load(100)).then(140, load(200));
    Scraped wandering = new Scraped(5).then(200, at -> load(100 + at - (at / 40 % 2) * 80));

    assertThat(rate(step).risePerSecondSquared()).isZero();
    assertThat(rate(wandering).risePerSecondSquared()).isZero();
  }
}

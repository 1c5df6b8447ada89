package dev.poolsight.analyzer.internal.attribution;

import static dev.poolsight.analyzer.internal.attribution.Attributed.borrows;
import static dev.poolsight.analyzer.internal.attribution.Attributed.requests;
import static dev.poolsight.analyzer.internal.health.Scraped.DB;
import static dev.poolsight.analyzer.internal.health.Scraped.WEB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.analyzer.internal.health.Scraped;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimeAttributionTest {
  @Test
  void ownTimeIsTheHoldLessWhatWasSpentBeneath() {
    TimeAttribution times =
        Attributed.of(
                new Scraped(5)
                    .then(60, requests(100, 0.05) + borrows(200, 2) + " db.wait_seconds=0.5"))
            .times();

    assertThat(times.visits(times.total(), WEB, DB)).isCloseTo(2, within(1e-9));
    assertThat(times.ownSeconds(times.total(), DB)).isCloseTo(0.01, within(1e-9));
    assertThat(times.ownSeconds(times.total(), WEB)).isCloseTo(0.05 - 0.02 - 0.005, within(1e-9));
  }

  @Test
  void aFailureIsWorkForTheTimeThatItTookUnlessItWasTurnedAway() {
    String successes = requests(100, 0.1) + " failures=50 failure_seconds=";
    TimeAttribution half = Attributed.of(new Scraped(5).then(60, successes + 2.5)).times();
    TimeAttribution shed = Attributed.of(new Scraped(5).then(60, successes + 0.05)).times();

    assertThat(half.workPerSecond(half.total())).isCloseTo(125, within(1e-9));
    assertThat(shed.workPerSecond(shed.total())).isCloseTo(100, within(1e-9));
  }

  @Test
  void requestsOutliveTheirThreadsEvenWhenThereAreFew() {
    assertThat(
            Attributed.of(new Scraped(10).then(120, requests(15, 0.4) + " web.busy=1"))
                .times()
                .asynchronous())
        .isTrue();
    assertThat(
            Attributed.of(new Scraped(10).then(120, requests(15, 0.4) + " web.busy=5"))
                .times()
                .asynchronous())
        .isFalse();
    assertThat(
            Attributed.of(new Scraped(5).then(300, requests(15, 0.05) + " web.busy=0"))
                .times()
                .asynchronous())
        .isFalse();
  }

  @Test
  void aFreezeThatNoScrapeSawDoesNotMakeRequestsAsynchronous() {
    Scraped frozen =
        new Scraped(15)
            .then(240, requests(100, 0.02) + " web.busy=2")
            .then(15, requests(100, 2) + " web.busy=2");

    assertThat(Attributed.of(frozen).times().asynchronous()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.4, 0.8, 20})
  void truncationOfExponentialHoldsIsRestored(double meanTicks) {
    Random random = new Random(1);
    double cut = random.doubles(100_000).map(u -> Math.floor(-meanTicks * Math.log(u))).sum();
    Usage usage = Usage.timer(100, 100_000, cut, Double.NaN, 10);

    assertThat(cut / 100_000 + Truncation.lostSeconds(usage, 1))
        .isCloseTo(meanTicks, withinPercentage(1.5));
  }

  @Test
  void noiseIsTheVarianceOfOneValueAndIgnoresAStep() {
    Random random = new Random(1);
    List<LoadPoint> points = new ArrayList<>();
    for (int i = 0; i < 1000; i++) {
      // Means of 400 values whose standard deviation is half their mean.
      double value = (i < 500 ? 1 : 3) * (1 + 0.5 / 20 * random.nextGaussian());
      points.add(new LoadPoint(i, 5, 80, value, 400, 10, false));
    }

    assertThat(LoadPoint.noise(points)).isCloseTo(0.25, withinPercentage(15));
  }
}

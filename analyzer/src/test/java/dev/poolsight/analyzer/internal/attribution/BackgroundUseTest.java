package dev.poolsight.analyzer.internal.attribution;

import static dev.poolsight.analyzer.internal.attribution.Attributed.borrows;
import static dev.poolsight.analyzer.internal.attribution.Attributed.requests;
import static dev.poolsight.analyzer.internal.attribution.Attributed.wave;
import static dev.poolsight.analyzer.internal.health.Scraped.DB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.analyzer.internal.health.Scraped;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BackgroundUseTest {
  @ParameterizedTest
  @ValueSource(ints = {5, 15, 60})
  void variedLoadShowsASteadyJobAsTheIntercept(int scrapeSeconds) {
    Random random = new Random(1);
    TimeAttribution times =
        times(
            new Scraped(scrapeSeconds)
                .then(
                    300,
                    at -> {
                      double load = wave(at * 2 / 5);
                      return requests(load, 0.2)
                          + borrows(load + 1, 0.01 * load + 2 + 0.02 * random.nextGaussian());
                    }));

    assertThat(times.backgroundSlots(DB)).isCloseTo(2, within(0.15));
  }

  @Test
  void flatLoadShowsMoreCallersInThePoolThanThereAreRequests() {
    TimeAttribution times = times(new Scraped(5).then(120, requests(50, 0.02) + borrows(60, 5)));

    assertThat(times.backgroundSlots(DB)).isCloseTo(5 - 1, within(1e-9));
  }

  @Test
  void aRequestThatHoldsSeveralSlotsIsNotBackgroundWork() {
    TimeAttribution times =
        times(
            new Scraped(5)
                .then(
                    120, at -> requests(wave(at), 0.02) + borrows(3 * wave(at), 0.05 * wave(at))));

    assertThat(times.backgroundSlots(DB)).isZero();
  }

  @Test
  void aSlowdownThatLowersThroughputIsNotBackgroundWork() {
    // Six callers in a closed loop: the pool is about as busy at any throughput.
    TimeAttribution times =
        times(
            new Scraped(5)
                .then(
                    120,
                    at -> {
                      double load = 200.0 - at;
                      return requests(load, 6 / load) + borrows(load, 6 - 0.005 * load);
                    }));

    assertThat(times.backgroundSlots(DB)).isZero();
  }

  @Test
  void noiseAloneIsHardlyEverBackgroundWork() {
    Random random = new Random(1);
    long found =
        IntStream.range(0, 200)
            .mapToObj(
                unused ->
                    times(
                        new Scraped(15)
                            .then(
                                300,
                                at -> {
                                  double hold = 0.02 * (1 + 0.1 * random.nextGaussian());
                                  double own = 0.02 * (1 + 0.1 * random.nextGaussian());
                                  return requests(wave(at), hold + own)
                                      + borrows(wave(at), wave(at) * hold);
                                })))
            .filter(times -> times.backgroundSlots(DB) > 0)
            .count();

    assertThat(found).isLessThanOrEqualTo(1);
  }

  private static TimeAttribution times(Scraped scraped) {
    return Attributed.of(scraped).times();
  }
}

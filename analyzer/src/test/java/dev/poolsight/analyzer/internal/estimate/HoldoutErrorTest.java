package dev.poolsight.analyzer.internal.estimate;

import static dev.poolsight.analyzer.internal.attribution.Attributed.borrows;
import static dev.poolsight.analyzer.internal.attribution.Attributed.requests;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.analyzer.internal.attribution.Attributed;
import dev.poolsight.analyzer.internal.health.Scraped;
import java.util.Map;
import org.junit.jupiter.api.Test;

class HoldoutErrorTest {
  @Test
  void theErrorIsTheShareOfTheNewestLatencyThatWasNotForeseen() {
    assertThat(latencyError(0.02)).isCloseTo(0, within(0.001));
    assertThat(latencyError(0.07)).isCloseTo(1 - 0.05 / 0.1, within(0.001));
  }

  @Test
  void aFullPoolIsNoFairTest() {
    assertThat(latencyError(0.095)).isNaN();
  }

  /** Holds were 20 ms, and are this long in the newest half minute. */
  private static double latencyError(double holdSeconds) {
    Attributed seen =
        Attributed.of(
            new Scraped(5)
                .then(120, requests(100, 0.05) + borrows(100, 2))
                .then(30, requests(100, 0.03 + holdSeconds) + borrows(100, 100 * holdSeconds)));
    NetworkFit.Shape shape =
        new NetworkFit.Shape(1, Map.of("web", 200.0, "db", 10.0), Map.of(), Double.NaN);
    return HoldoutError.of(
            seen.times().topology(), seen.intervals(), shape, Scraped.NO_HINTS, false)
        .latencyError();
  }
}

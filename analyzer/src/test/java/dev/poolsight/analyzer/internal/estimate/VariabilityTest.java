package dev.poolsight.analyzer.internal.estimate;

import static dev.poolsight.analyzer.internal.attribution.Attributed.borrows;
import static dev.poolsight.analyzer.internal.attribution.Attributed.requests;
import static dev.poolsight.analyzer.internal.health.Scraped.DB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.analyzer.internal.attribution.Attributed;
import dev.poolsight.analyzer.internal.health.Scraped;
import dev.poolsight.analyzer.internal.series.Usage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VariabilityTest {
  @Test
  void aHistogramGivesTheMomentsOfAUniformHold() {
    // Uniform on (0, 1): the mean is 1/2, the second moment 1/3, and so the variability 1/3.
    assertThat(Variability.byHistogram(Usage.timer(60, 600, 300, 200, 10)))
        .isCloseTo(1 / 3.0, within(1e-9));
    assertThat(Variability.byHistogram(Usage.timer(60, 6, 3, 2, 10))).isNaN();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1, 3})
  void waitsForOneServerGiveItByPollaczekKhinchine(double variability) {
    double waiting = 0.6 * 0.6 / (1 - 0.6) * (1 + variability) / 2;
    Attributed seen =
        Attributed.of(
            new Scraped(5)
                .then(
                    300,
                    requests(600, 0.01)
                        + " db.size=1 db.completions=600 db.hold_seconds=0.6 db.wait_seconds="
                        + waiting));

    assertThat(Variability.byWaits(seen.times(), seen.intervals(), DB))
        .isCloseTo(variability, within(0.02));
  }

  @Test
  void aPoolThatHardlyQueuesIsTakenToBeExponential() {
    Attributed seen =
        Attributed.of(
            new Scraped(5)
                .then(300, requests(100, 0.05) + borrows(100, 2) + " db.wait_seconds=0.01"));

    assertThat(Variability.byWaits(seen.times(), seen.intervals(), DB)).isEqualTo(1);
  }
}

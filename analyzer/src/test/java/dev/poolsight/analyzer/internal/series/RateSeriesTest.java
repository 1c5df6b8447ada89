package dev.poolsight.analyzer.internal.series;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RateSeriesTest {
  @Test
  void otherSpansGetTheMeanOfWhatTheyCoverAndAGapStaysUnknown() {
    RateSeries rates = new RateSeries.Builder().add(0, 10, 2).add(10, 20, 6).add(40, 50, 8).build();
    assertThat(rates.over(new long[] {5, 15, 20, 42, 50, 60}))
        .containsExactly(4, 6, Double.NaN, 8, Double.NaN);
  }

  @Test
  void aLongSeriesIsMergedAndKeepsItsMean() {
    RateSeries.Builder builder = new RateSeries.Builder();
    for (int i = 0; i < 300; i++) {
      builder.add(1000L * i, 1000L * (i + 1), i % 5);
    }
    RateSeries rates = builder.build();
    assertThat(rates.values()).hasSize(60).containsOnly(2);
    assertThat(rates.endMillis()).isEqualTo(300_000);
  }
}

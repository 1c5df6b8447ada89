package dev.poolsight.agent.store;

import dev.poolsight.analyzer.internal.series.RateSeries;

/** A rate over consecutive spans that end at a time. An unknown rate is NaN. */
@SuppressWarnings("ArrayRecordComponent")
record RateSeriesV1(long endMillis, long[] spanMillis, float[] values) {
  static RateSeriesV1 of(RateSeries v) {
    long[] spans = new long[v.values().length];
    for (int i = 0; i < spans.length; i++) {
      spans[i] = v.edgesMillis()[i + 1] - v.edgesMillis()[i];
    }
    return new RateSeriesV1(v.isEmpty() ? 0 : v.endMillis(), spans, v.values());
  }

  RateSeries read() {
    long[] edges = new long[spanMillis.length + 1];
    edges[spanMillis.length] = endMillis;
    for (int i = spanMillis.length - 1; i >= 0; i--) {
      edges[i] = edges[i + 1] - spanMillis[i];
    }
    return values.length == 0 ? RateSeries.NONE : new RateSeries(edges, values);
  }
}

package dev.poolsight.agent.store;

import static dev.poolsight.agent.store.StoredJson.each;

import dev.poolsight.analyzer.internal.series.WindowTrace;
import java.util.List;

/** The time series of a window, in a result. An unknown number is NaN. */
@SuppressWarnings("ArrayRecordComponent")
record TraceV1(
    long endMillis,
    float[] ageSeconds,
    float[] arrivals,
    float[] completions,
    float[] failures,
    List<Layer> layers) {

  record Layer(String pool, float[] holdSeconds, float[] busy, float[] waiting) {}

  static TraceV1 of(WindowTrace v) {
    List<Layer> layers =
        each(v.layers(), l -> new Layer(l.pool(), l.holdSeconds(), l.busy(), l.waiting()));
    return new TraceV1(
        v.endMillis(), v.ageSeconds(), v.arrivals(), v.completions(), v.failures(), layers);
  }

  WindowTrace read() {
    List<WindowTrace.Layer> read =
        each(layers, l -> new WindowTrace.Layer(l.pool, l.holdSeconds, l.busy, l.waiting));
    return new WindowTrace(endMillis, ageSeconds, arrivals, completions, failures, read);
  }
}

package dev.poolsight.agent.store;

import static dev.poolsight.agent.store.StoredJson.each;

import dev.poolsight.analyzer.internal.series.Borrows;
import dev.poolsight.analyzer.internal.series.WindowTrace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The time series of a window, in a result. An unknown number is NaN. */
@SuppressWarnings("ArrayRecordComponent")
record TraceV1(
    long endMillis,
    float[] ageSeconds,
    float[] arrivals,
    float[] completions,
    float[] failures,
    List<Layer> layers,
    @Nullable List<Borrowed> borrows) {

  record Layer(String pool, float[] holdSeconds, float[] busy, float[] waiting) {}

  record Borrowed(String pool, RateSeriesV1 perSecond, RateSeriesV1 busy, double open) {
    static Borrowed of(Borrows v) {
      return new Borrowed(
          v.pool(), RateSeriesV1.of(v.perSecond()), RateSeriesV1.of(v.busy()), v.open());
    }

    Borrows read() {
      return new Borrows(pool, perSecond.read(), busy.read(), open);
    }
  }

  static TraceV1 of(WindowTrace v) {
    List<Layer> layers =
        each(v.layers(), l -> new Layer(l.pool(), l.holdSeconds(), l.busy(), l.waiting()));
    return new TraceV1(
        v.endMillis(),
        v.ageSeconds(),
        v.arrivals(),
        v.completions(),
        v.failures(),
        layers,
        v.borrows().isEmpty() ? null : each(v.borrows(), Borrowed::of));
  }

  WindowTrace read() {
    List<WindowTrace.Layer> read =
        each(layers, l -> new WindowTrace.Layer(l.pool, l.holdSeconds, l.busy, l.waiting));
    return new WindowTrace(
        endMillis,
        ageSeconds,
        arrivals,
        completions,
        failures,
        read,
        borrows == null ? List.of() : each(borrows, Borrowed::read));
  }
}

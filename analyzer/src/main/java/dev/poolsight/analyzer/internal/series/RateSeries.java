package dev.poolsight.analyzer.internal.series;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A rate over consecutive spans of time, which can be read over any other spans. Targets are
 * scraped at different moments, and this is how their counters are compared.
 *
 * @param edgesMillis rising, and one more than the values unless there are none
 * @param values NaN where the rate is unknown
 */
@SuppressWarnings("ArrayRecordComponent") // Every agent keeps some for each service of the fleet.
public record RateSeries(long[] edgesMillis, float[] values) {
  public static final RateSeries NONE = new RateSeries(new long[0], new float[0]);

  /** The default window at 5 s. A series travels with every result, so longer ones are merged. */
  private static final int MAX_SPANS = 64;

  /** A span that is known for this share of its time has the rate of that part. */
  private static final double COVERED_RATIO = 0.75;

  /** Finer than the noise of counting, and short to store. */
  private static final int DIGITS = 4;

  public RateSeries {
    if (edgesMillis.length != values.length + 1 && edgesMillis.length + values.length > 0) {
      throw new IllegalArgumentException(
          values.length + " values cannot have " + edgesMillis.length + " edges");
    }
  }

  public boolean isEmpty() {
    return values.length == 0;
  }

  /** The end of the newest span, or {@link Long#MIN_VALUE} if there is none. */
  public long endMillis() {
    return isEmpty() ? Long.MIN_VALUE : edgesMillis[values.length];
  }

  /** The mean length of a span; 0 if there is none. */
  public double stepMillis() {
    return isEmpty() ? 0 : (endMillis() - edgesMillis[0]) / (double) values.length;
  }

  /** The mean of what is known; NaN if nothing is. */
  public double mean() {
    return lately(Double.POSITIVE_INFINITY);
  }

  /** The same for the newest spans that together last this long. */
  public double lately(double seconds) {
    double sum = 0;
    double millis = 0;
    for (int i = values.length - 1;
        i >= 0 && millis < ServiceInterval.NEARLY * 1000 * seconds;
        i--) {
      if (!Float.isNaN(values[i])) {
        sum += (double) values[i] * (edgesMillis[i + 1] - edgesMillis[i]);
        millis += edgesMillis[i + 1] - edgesMillis[i];
      }
    }
    return sum / millis;
  }

  /** The mean over this long before a time; if too little of that is known, its own newest. */
  public double before(long millis, double seconds) {
    double mean = over(new long[] {millis - Math.round(1000 * seconds), millis})[0];
    return Double.isNaN(mean) ? lately(seconds) : mean;
  }

  /** The mean between each two of these rising edges; NaN where too little of it is known. */
  public double[] over(long[] edges) {
    double[] means = new double[Math.max(0, edges.length - 1)];
    int first = 0;
    for (int span = 0; span < means.length; span++) {
      while (first < values.length && edgesMillis[first + 1] <= edges[span]) {
        first++;
      }
      double sum = 0;
      long known = 0;
      for (int i = first; i < values.length && edgesMillis[i] < edges[span + 1]; i++) {
        if (!Float.isNaN(values[i])) {
          long shared =
              Math.min(edgesMillis[i + 1], edges[span + 1]) - Math.max(edgesMillis[i], edges[span]);
          sum += (double) values[i] * shared;
          known += shared;
        }
      }
      means[span] =
          known >= COVERED_RATIO * (edges[span + 1] - edges[span]) ? sum / known : Double.NaN;
    }
    return means;
  }

  /** The edges of runs of this many spans, counted back from the newest. */
  public long[] edgesOfRuns(int spans) {
    long[] edges = new long[isEmpty() ? 0 : values.length / spans + 1];
    Arrays.setAll(edges, i -> edgesMillis[values.length - (edges.length - 1 - i) * spans]);
    return edges;
  }

  /** Takes spans oldest first. */
  public static final class Builder {
    private final List<Long> edges = new ArrayList<>();
    private final List<Double> rates = new ArrayList<>();

    /** A span that starts about where the last one ended is joined to it. */
    public Builder add(long startMillis, long endMillis, double rate) {
      long last = edges.isEmpty() ? Long.MIN_VALUE : edges.get(edges.size() - 1);
      if (endMillis <= Math.max(last, startMillis)) {
        return this;
      }
      if (edges.isEmpty()) {
        edges.add(startMillis);
      } else if (startMillis - last > (endMillis - startMillis) / 2) {
        edges.add(startMillis);
        rates.add(Double.NaN);
      }
      edges.add(endMillis);
      rates.add(rate);
      return this;
    }

    /** {@link #NONE} if no rate is known. */
    public RateSeries build() {
      RateSeries all =
          rounded(
              edges.stream().mapToLong(Long::longValue).toArray(),
              rates.stream().mapToDouble(Double::doubleValue).toArray());
      if (all.values.length <= MAX_SPANS) {
        return all;
      }
      long[] merged = all.edgesOfRuns((all.values.length + MAX_SPANS - 1) / MAX_SPANS);
      return rounded(merged, all.over(merged));
    }

    private static RateSeries rounded(long[] edges, double[] rates) {
      float[] values = WindowTrace.rounded(rates, DIGITS);
      return values.length == 0 ? NONE : new RateSeries(edges, values);
    }
  }
}

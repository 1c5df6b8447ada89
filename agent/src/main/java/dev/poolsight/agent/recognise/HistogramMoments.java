package dev.poolsight.agent.recognise;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Folds a histogram into three totals, so that dozens of buckets need not be shipped and kept. Each
 * is linear in the counts, so its increase over an interval describes that interval's calls.
 */
final class HistogramMoments {
  /** Total time, total squared time, and the part of the latter that the buckets cannot resolve. */
  static final List<String> NAMES = List.of("#first", "#second", "#blur");

  private static final int MIN_BUCKETS = 4;
  private static final int MAX_BUCKETS = 1024;

  /** Doubling buckets blur 3.7% of the second moment and still pass. */
  private static final double MAX_BLUR = 0.04;

  private static final double MAX_MEAN_ERROR = 0.15;

  private final TreeMap<Double, Double> countsUpTo = new TreeMap<>();

  void add(double boundSeconds, double countUpTo) {
    if (countsUpTo.size() < MAX_BUCKETS) {
      countsUpTo.put(boundSeconds, countUpTo);
    }
  }

  /** The totals in the order of {@link #NAMES}, or none when buckets are evidently missing. */
  double[] totals() {
    if (countsUpTo.size() < MIN_BUCKETS || countsUpTo.lastKey() != Double.POSITIVE_INFINITY) {
      return new double[0];
    }
    double[] totals = new double[NAMES.size()];
    double lower = 0;
    double below = 0;
    for (Map.Entry<Double, Double> bucket : countsUpTo.entrySet()) {
      // The open bucket is taken as very wide, so that calls in it soon make the estimate unusable.
      double upper = Double.isInfinite(bucket.getKey()) ? 9 * lower : Math.max(0, bucket.getKey());
      double count = bucket.getValue() - below;
      double middle = (lower + upper) / 2;
      totals[0] += count * middle;
      totals[1] += count * middle * middle;
      totals[2] += count * (upper - lower) * (upper - lower) / 12;
      lower = upper;
      below = bucket.getValue();
    }
    return totals;
  }

  /**
   * The sum of squared times, or NaN where the buckets are too coarse or disagree with the timer.
   * The buckets give only the shape; the timer's exact sum gives the scale.
   */
  static double sumOfSquares(double count, double sum, double first, double second, double blur) {
    if (count == 0) {
      return 0;
    }
    boolean usable =
        sum > 0
            && blur >= 0
            && blur <= MAX_BLUR * second
            && Math.abs(first - sum) <= MAX_MEAN_ERROR * sum;
    if (!usable) {
      return Double.NaN;
    }
    double scale = sum / first;
    // Sheppard's correction: grouping a smooth distribution adds the blur to its variance.
    return Math.max(sum * sum / count, (second - blur) * scale * scale);
  }
}

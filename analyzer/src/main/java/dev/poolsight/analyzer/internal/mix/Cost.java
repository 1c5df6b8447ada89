package dev.poolsight.analyzer.internal.mix;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/**
 * What one request of each class adds to one measure, such as a pool's hold time or its borrows.
 */
final class Cost {
  /**
   * A measure is scaled up by no more than this. An interval that hardly used a station says little
   * of it, so the fitted costs fill in the rest.
   */
  private static final double MAX_SCALING = 2;

  /** What each replica adds in a second whatever the load. */
  final double backgroundPerSecond;

  private final double[] each;
  private final ToDoubleFunction<double[]> variance;

  /** The function gives the variance of a weighted sum of the classes' costs. */
  Cost(double[] each, double backgroundPerSecond, ToDoubleFunction<double[]> variance) {
    this.each = each;
    this.backgroundPerSecond = backgroundPerSecond;
    this.variance = variance;
  }

  double of(int index) {
    return each[index];
  }

  /** The mean request's, given the classes' shares; or the total, given their counts. */
  double of(double[] shares) {
    double sum = 0;
    for (int i = 0; i < each.length; i++) {
      sum += shares[i] * each[i];
    }
    return sum;
  }

  /** With a multiple of another cost added, down to a share of this one. The errors stay. */
  Cost plus(double factor, Cost other, double leastShare) {
    double[] sums = new double[each.length];
    Arrays.setAll(sums, i -> Math.max(leastShare * each[i], each[i] + factor * other.each[i]));
    return new Cost(sums, backgroundPerSecond, variance);
  }

  double variance(double[] weights) {
    return variance.applyAsDouble(weights);
  }

  /** The standard error of one mix's cost over another's. */
  double ratioError(double[] shares, double[] baseShares) {
    double base = of(baseShares);
    double ratio = of(shares) / base;
    double[] gradient = new double[each.length];
    Arrays.setAll(gradient, i -> (shares[i] - ratio * baseShares[i]) / base);
    return base > 0 ? Math.sqrt(variance(gradient)) : 0;
  }

  /** The relative standard error of the mean of so many requests, from which classes they are. */
  double samplingError(double[] shares, double count) {
    double mean = of(shares);
    double sum = 0;
    for (int i = 0; i < each.length; i++) {
      sum += shares[i] * Math.pow(each[i] / mean - 1, 2);
    }
    return mean > 0 ? Math.sqrt(sum / count) : 0;
  }

  /** What a measured total would have been with other counts of the classes. */
  double restate(double measured, double replicaSeconds, double[] counts, double[] otherCounts) {
    double expected = backgroundPerSecond * replicaSeconds + of(counts);
    double otherwise = backgroundPerSecond * replicaSeconds + of(otherCounts);
    return otherwise < MAX_SCALING * expected
        ? measured * otherwise / expected
        : otherwise + MAX_SCALING * (measured - expected);
  }
}

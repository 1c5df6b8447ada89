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

  /** A cost under this share of the highest, and under so many standard errors, is noise. */
  private static final double TRACE_RATIO = 0.02;

  private static final double TRACE_SIGMAS = 3;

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

  /** With 0 for each class whose cost is both next to nothing and within its error of that. */
  Cost withoutTraces() {
    double least = trace();
    double[] kept = each.clone();
    for (int i = 0; i < kept.length; i++) {
      kept[i] = each[i] < least && each[i] < TRACE_SIGMAS * error(i) ? 0 : each[i];
    }
    return new Cost(kept, backgroundPerSecond, variance);
  }

  /** Whether a class's cost is known to within next to nothing. */
  boolean isSure(int index) {
    return error(index) < trace();
  }

  private double trace() {
    return TRACE_RATIO * Arrays.stream(each).max().orElse(0);
  }

  private double error(int index) {
    double[] alone = new double[each.length];
    alone[index] = 1;
    return Math.sqrt(variance(alone));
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

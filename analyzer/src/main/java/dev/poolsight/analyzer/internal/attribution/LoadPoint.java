package dev.poolsight.analyzer.internal.attribution;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * One measured mean, such as a pool's hold time, and the load that it was measured at.
 *
 * @param perSecond borrows over the whole service
 * @param count how many independent values the mean is worth
 * @param slots the most callers that the pools let in, over the whole service
 * @param full whether this pool, or the top one, had no room left
 */
public record LoadPoint(
    long endMillis,
    double seconds,
    double perSecond,
    double value,
    double count,
    double slots,
    boolean full) {

  /** The exponential's noise counts as this many pairs of neighbours. */
  private static final double PRIOR_PAIRS = 3;

  /** Loads up to this factor over the median are in the quieter half, so flat load is all in it. */
  private static final double QUIET_RATIO = 1.1;

  /** Steps are measured against at least this share of the mean, since a gauge often reads 0. */
  private static final double LEAST_LEVEL = 0.25;

  /** A squared step this many times the noise is a change, which chance gives once in 2,000. */
  private static final double MAX_STEP_VARIANCES = 12;

  public static double mean(List<LoadPoint> points) {
    return mean(points, LoadPoint::value);
  }

  public static double mean(List<LoadPoint> points, ToDoubleFunction<LoadPoint> of) {
    double sum = 0;
    for (LoadPoint point : points) {
      sum += point.count * of.applyAsDouble(point);
    }
    return sum / count(points);
  }

  public static double count(List<LoadPoint> points) {
    double count = 0;
    for (LoadPoint point : points) {
      count += point.count;
    }
    return count;
  }

  /**
   * The relative variance of one value, from how neighbouring means differ. Only the quieter half
   * is used, since queueing adds scatter of its own. Few points lean on 1, the exponential's.
   */
  public static double noise(List<LoadPoint> points) {
    double median =
        new Median().evaluate(points.stream().mapToDouble(LoadPoint::perSecond).toArray());
    double overall = mean(points);
    double sum = PRIOR_PAIRS;
    double pairs = PRIOR_PAIRS;
    for (int i = 1; i < points.size(); i++) {
      LoadPoint before = points.get(i - 1);
      LoadPoint after = points.get(i);
      if (before.perSecond + after.perSecond <= 2 * QUIET_RATIO * median) {
        double level = Math.max((before.value + after.value) / 2, LEAST_LEVEL * overall);
        double step = level > 0 ? (after.value - before.value) / level : 0;

        sum +=
            Math.min(
                step * step / (1 / before.count + 1 / after.count),
                MAX_STEP_VARIANCES * Math.max(1, sum / pairs));
        pairs++;
      }
    }
    return sum / pairs;
  }

  /** The standard error of the points' mean, as a share of it. */
  public static double relativeError(List<LoadPoint> points) {
    double mean = mean(points);
    double count = count(points);
    double scatter = 0;
    for (LoadPoint point : points) {
      double share = point.count / count * (point.value - mean);
      scatter += share * share;
    }
    return mean > 0 ? Math.sqrt(Math.max(noise(points) / count, scatter / (mean * mean))) : 0;
  }
}

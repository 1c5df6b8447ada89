package dev.poolsight.analyzer.internal.attribution;

import java.util.List;
import java.util.function.ToDoubleFunction;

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
        points.stream()
            .mapToDouble(LoadPoint::perSecond)
            .sorted()
            .skip(points.size() / 2)
            .findFirst()
            .orElse(0);
    double overall = mean(points);
    double sum = 3;
    double pairs = 3;
    for (int i = 1; i < points.size(); i++) {
      LoadPoint before = points.get(i - 1);
      LoadPoint after = points.get(i);
      if (before.perSecond + after.perSecond <= 2.2 * median) {
        double level = Math.max((before.value + after.value) / 2, overall / 4);
        double step = level > 0 ? (after.value - before.value) / level : 0;
        // The cap keeps a step, or two long stretches that differ a little, from passing as noise.
        sum +=
            Math.min(
                step * step / (1 / before.count + 1 / after.count), 12 * Math.max(1, sum / pairs));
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

package dev.poolsight.analyzer.internal.series;

import dev.poolsight.analyzer.internal.observe.ClassTotals;

/** Whether two sets of requests have different mixes: a G-test, for a difference that matters. */
public final class MixChange {
  /** Tried on every interval of every service, so chance must pass seldom. */
  public static final double CLEAR_SIGMAS = 3.5;

  /** Moving less than this share of the requests, or of their time, changes no answer. */
  public static final double LEAST_DISTANCE = 0.03;

  private MixChange() {}

  public static boolean isClear(ClassTotals one, ClassTotals other) {
    return exceeds(one, other, CLEAR_SIGMAS, LEAST_DISTANCE);
  }

  /** False if either mix is unknown. */
  public static boolean exceeds(
      ClassTotals one, ClassTotals other, double sigmas, double leastDistance) {
    double oneCount = one.completions();
    double otherCount = other.completions();
    if (!(oneCount > 0 && otherCount > 0)) {
      return false;
    }
    ClassTotals both = one.plus(other);
    ClassTotals first = one.under(both.names());
    ClassTotals second = other.under(both.names());
    double count = oneCount + otherCount;
    double meanSeconds = both.seconds() / count;
    double deviance = 0;
    double distance = 0;
    int freedom = -1;
    for (int i = 0; i < both.names().size(); i++) {
      if (both.completions(i) > 0) {
        double share = both.completions(i) / count;
        deviance +=
            deviance(first.completions(i), share * oneCount)
                + deviance(second.completions(i), share * otherCount);
        double cost = meanSeconds > 0 ? both.seconds(i) / both.completions(i) / meanSeconds : 1;
        distance +=
            Math.abs(first.completions(i) / oneCount - second.completions(i) / otherCount)
                * Math.max(1, cost);
        freedom++;
      }
    }
    // Wilson and Hilferty: the cube root of a chi-squared variable is nearly normal.
    double variance = 2.0 / (9 * freedom);
    return freedom > 0
        && distance > leastDistance
        && Math.cbrt(deviance / freedom) - 1 + variance > sigmas * Math.sqrt(variance);
  }

  /**
   * How many times as long the second mix takes as the first, at the first's time for each class.
   */
  public static double timeRatio(ClassTotals before, ClassTotals after) {
    if (!isClear(before, after)) {
      return 1;
    }
    double seconds = 0;
    for (int i = 0; i < after.names().size(); i++) {
      int known = before.names().indexOf(after.names().get(i));
      seconds +=
          known >= 0 && before.completions(known) > 0
              ? after.completions(i) * before.seconds(known) / before.completions(known)
              : after.seconds(i);
    }
    return seconds / after.completions() / (before.seconds() / before.completions());
  }

  private static double deviance(double seen, double expected) {
    return seen > 0 ? 2 * seen * Math.log(seen / expected) : 0;
  }
}

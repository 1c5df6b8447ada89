package dev.poolsight.testkit.sim;

import java.util.SplittableRandom;

/** The rate of Poisson arrivals at a whole service, read once each simulated second. */
@FunctionalInterface
public interface Load {
  /** The rate at this many seconds into the run. */
  double perSecond(double seconds);

  static Load constant(double perSecond) {
    return seconds -> perSecond;
  }

  /** Each rate in turn, and the last one from then on. */
  static Load steps(double stepSeconds, double... perSecond) {
    double[] rates = perSecond.clone();
    return seconds -> rates[(int) Math.min(rates.length - 1, seconds / stepSeconds)];
  }

  /** A straight line, level after its end. */
  static Load ramp(double fromPerSecond, double toPerSecond, double rampSeconds) {
    return seconds ->
        fromPerSecond + (toPerSecond - fromPerSecond) * Math.min(1, seconds / rampSeconds);
  }

  /** A cosine that starts at its trough. */
  static Load cycle(double troughPerSecond, double peakPerSecond, double periodSeconds) {
    return seconds ->
        troughPerSecond
            + (peakPerSecond - troughPerSecond)
                * (1 - Math.cos(2 * Math.PI * seconds / periodSeconds))
                / 2;
  }

  default Load times(double factor) {
    return seconds -> factor * perSecond(seconds);
  }

  /** This load, up or down by as much as the ratio, wandering to a new level each period. */
  default Load noisy(double ratio, double periodSeconds, long seed) {
    return seconds -> {
      long knot = (long) (seconds / periodSeconds);
      double along = seconds / periodSeconds - (double) knot;
      double from = new SplittableRandom(seed * 1_000_003 + knot).nextDouble(-1, 1);
      double to = new SplittableRandom(seed * 1_000_003 + knot + 1).nextDouble(-1, 1);
      return perSecond(seconds) * (1 + ratio * (from + (to - from) * along));
    };
  }
}

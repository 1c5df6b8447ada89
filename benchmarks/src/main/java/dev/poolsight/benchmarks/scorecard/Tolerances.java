package dev.poolsight.benchmarks.scorecard;

/**
 * How much worse than the baseline a figure may be. Runs are seeded, so these allow not for noise
 * but for the few borderline cases that any change to the fit tips either way.
 */
public final class Tolerances {
  /** One load test's error: half of what the load tests themselves are good to. */
  static final double LOAD_TEST_ERROR = 0.02;

  /** A median of errors, which one case cannot move far. */
  public static final double MEDIAN_ERROR = 0.005;

  /** An error of several hundred percent may move by this share of itself; it is as wrong. */
  static final double OF_LARGE_ERROR = 0.05;

  /** A share of several hundred simulated cases. */
  public static final double SHARE = 0.01;

  /** A share that should be near zero, or a distance from a band. */
  public static final double RARE_SHARE = 0.005;

  /** A share of the 192 ramps: three of them. */
  static final double RAMP_SHARE = 0.016;

  /** A share of the 200 graphs: three of them. */
  public static final double GRAPH_SHARE = 0.015;

  /** A share of 60 to 100 cases: two or three of them. */
  public static final double SMALL_GROUP_SHARE = 0.035;

  /** The median width of the interval, as a share of the estimate. */
  static final double WIDTH = 0.01;

  /** Half of the minute between two looks at a ramp. */
  static final double NOTICE_SECONDS = 30;

  private Tolerances() {}

  /** The given tolerance, or more for an error so large that it would be meaningless. */
  static double forError(double error, double least) {
    return Double.isFinite(error) ? Math.max(least, OF_LARGE_ERROR * error) : least;
  }
}

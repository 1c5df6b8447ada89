package dev.poolsight.analyzer.internal.model;

/**
 * How far the data reach that a model was fitted to.
 *
 * @param highestPerSecond the highest throughput sustained
 * @param lowestPerSecond the lowest; close to the highest, the load was flat
 * @param suspectedPerSecond a hidden limit that the data hint at but do not show; else infinite
 * @param topUnseen whether the request pool has a bound that we do not know
 * @param waitError with latencyError, how far predictions for the newest data were off; else NaN
 */
public record ObservedRange(
    double highestPerSecond,
    double lowestPerSecond,
    double suspectedPerSecond,
    boolean topUnseen,
    double waitError,
    double latencyError) {

  /** Latency errors up to this are the noise of half a minute's data. */
  public static final double USUAL_ERROR = 0.3;

  /** Between loads this close, a hidden queue adds too little time to tell from noise. */
  private static final double FLAT_RATIO = 0.7;

  /** The same loads, counted in other requests. */
  ObservedRange scaled(double factor) {
    return new ObservedRange(
        factor * highestPerSecond,
        factor * lowestPerSecond,
        factor * suspectedPerSecond,
        topUnseen,
        waitError,
        latencyError);
  }

  /** Whether load varied too little to show a hidden layer. */
  public boolean flat() {
    return lowestPerSecond > FLAT_RATIO * highestPerSecond;
  }

  /** By how much recent predictions were worse than usual. */
  public double excessError() {
    return latencyError > USUAL_ERROR ? Math.min(1, latencyError - USUAL_ERROR) : 0;
  }
}

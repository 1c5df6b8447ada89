package dev.poolsight.agent.advise;

import org.jspecify.annotations.Nullable;

/**
 * A growth that was applied, and the check that its gain came.
 *
 * @param achievedGainRatio set once the check has failed
 */
public record GainCheck(
    int fromSize,
    int toSize,
    int replicas,
    double capacityBeforePerSecond,
    double predictedGainRatio,
    @Nullable Double achievedGainRatio) {

  /** A tenth of a smaller gain is lost in the noise of the measurement. */
  private static final double SMALLEST_CHECKED_GAIN = 0.15;

  /** Predictions of gain are rough, so only next to nothing counts as a failure. */
  private static final double REQUIRED_SHARE = 0.1;

  /** A gain that comes late lifts the stop, if it is too large to be noise. */
  private static final double LATE_SHARE = 0.5;

  static @Nullable GainCheck begin(int from, int to, double gainRatio, DampingTimers before) {
    return to > from && gainRatio >= SMALLEST_CHECKED_GAIN && before.capacityPerSecond() > 0
        ? new GainCheck(
            from, to, before.settledReplicas(), before.capacityPerSecond(), gainRatio, null)
        : null;
  }

  boolean failed() {
    return achievedGainRatio != null;
  }

  /**
   * The check one assessment later, or null once it is over.
   *
   * @param fair whether all the growth that the prediction assumed has been applied
   */
  @Nullable GainCheck next(DampingTimers timers, boolean fair) {
    if (failed() && timers.deployed()) {
      return null;
    }
    if (timers.holding() || timers.capacityPerSecond() <= 0) {
      return this;
    }
    double achieved = timers.capacityPerSecond() / capacityBeforePerSecond - 1;
    if (failed()) {
      // A stop has no expiry, or a pool over a lock would double again at each one.
      return achieved > LATE_SHARE * predictedGainRatio ? null : this;
    }
    boolean comparable = fair && timers.settledReplicas() == replicas;
    return comparable && achieved < REQUIRED_SHARE * predictedGainRatio
        ? new GainCheck(
            fromSize, toSize, replicas, capacityBeforePerSecond, predictedGainRatio, achieved)
        : null;
  }
}

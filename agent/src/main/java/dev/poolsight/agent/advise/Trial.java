package dev.poolsight.agent.advise;

import dev.poolsight.agent.report.Finding;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A growth that was applied, and the check that its gain came.
 *
 * @param achievedGainRatio set once the check has failed
 */
public record Trial(
    int fromSize,
    int toSize,
    int replicas,
    double capacityBeforePerSecond,
    double predictedGainRatio,
    @Nullable Double achievedGainRatio) {

  /** A tenth of a smaller gain is lost in the noise of the measurement. */
  private static final double SMALLEST_CHECKED_GAIN = 0.15;

  private static final double REQUIRED_SHARE = 0.1;

  /** A gain that comes late lifts the stop, if it is too large to be noise. */
  private static final double LATE_SHARE = 0.5;

  static @Nullable Trial begin(PoolMemory memory, int size, Pace before) {
    Double promised = memory.published().predictedGainRatio();
    if (promised == null || size <= memory.actualSize() || before.capacityPerSecond() <= 0) {
      return null;
    }
    double gain =
        promised * (size - memory.actualSize()) / (memory.publishedSize() - memory.actualSize());
    return gain < SMALLEST_CHECKED_GAIN
        ? null
        : new Trial(
            memory.actualSize(),
            size,
            before.settledReplicas(),
            before.capacityPerSecond(),
            gain,
            null);
  }

  boolean failed() {
    return achievedGainRatio != null;
  }

  /**
   * The trial one report later, or null once it is over.
   *
   * @param fair whether all the growth that the prediction assumed has been applied
   */
  @Nullable Trial next(Pace pace, boolean fair) {
    if (failed() && pace.deployed()) {
      return null;
    }
    if (pace.holding() || pace.capacityPerSecond() <= 0) {
      return this;
    }
    double achieved = pace.capacityPerSecond() / capacityBeforePerSecond - 1;
    if (failed()) {
      // A stop has no expiry, or a pool over a lock would double again at each one.
      return achieved > LATE_SHARE * predictedGainRatio ? null : this;
    }
    boolean comparable = fair && pace.settledReplicas() == replicas;
    return comparable && achieved < REQUIRED_SHARE * predictedGainRatio
        ? new Trial(
            fromSize, toSize, replicas, capacityBeforePerSecond, predictedGainRatio, achieved)
        : null;
  }

  Finding finding(String pool) {
    double achieved = achievedGainRatio == null ? 0 : achievedGainRatio;
    return new Finding(
        "gain_not_achieved",
        Finding.Severity.WARNING,
        pool,
        String.format(
            Locale.ROOT,
            "Growing %s from %d to %d was predicted to add %.0f%% to capacity, and changed it by"
                + " %+.0f%%. Something that the metrics do not show is the limit: look beneath the"
                + " pool, and consider going back to %d. No growth is advised until the next"
                + " deploy, or until you resize it yourself.",
            pool,
            fromSize,
            toSize,
            100 * predictedGainRatio,
            100 * achieved,
            fromSize),
        Map.of(
            "size_before",
            (double) fromSize,
            "size_after",
            (double) toSize,
            "predicted_gain_ratio",
            predictedGainRatio,
            "achieved_gain_ratio",
            achieved));
  }
}

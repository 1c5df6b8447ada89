package dev.poolsight.agent.advise;

import dev.poolsight.agent.assess.Words;
import dev.poolsight.agent.report.Finding;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A growth that was applied, and the check that its gain came.
 *
 * @param achievedGainRatio set once the check has failed
 * @param stoppedSeconds for how much longer the pool must then not grow
 */
record Trial(
    int fromSize,
    int toSize,
    int replicas,
    double capacityBeforePerSecond,
    double predictedGainRatio,
    @Nullable Double achievedGainRatio,
    double stoppedSeconds) {

  /** A tenth of a smaller gain is lost in the noise of the measurement. */
  private static final double SMALLEST_CHECKED_GAIN = 0.15;

  private static final double REQUIRED_SHARE = 0.1;
  private static final double STOP_SECONDS = 6 * 3600;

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
            null,
            0);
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
    if (achievedGainRatio != null) {
      double left = stoppedSeconds - pace.elapsedSeconds();
      return pace.deployed() || left <= 0 ? null : stopped(achievedGainRatio, left);
    }
    if (pace.holding() || pace.capacityPerSecond() <= 0) {
      return this;
    }
    double achieved = pace.capacityPerSecond() / capacityBeforePerSecond - 1;
    boolean comparable = fair && pace.settledReplicas() == replicas;
    return comparable && achieved < REQUIRED_SHARE * predictedGainRatio
        ? stopped(achieved, STOP_SECONDS)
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
                + " pool, and consider going back to %d. No growth is advised for %s, or until the"
                + " next deploy.",
            pool,
            fromSize,
            toSize,
            100 * predictedGainRatio,
            100 * achieved,
            fromSize,
            Words.duration(STOP_SECONDS)),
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

  private Trial stopped(double achieved, double seconds) {
    return new Trial(
        fromSize, toSize, replicas, capacityBeforePerSecond, predictedGainRatio, achieved, seconds);
  }
}

package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.RollingRate;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.List;

/**
 * Holds a model to what the service has been seen to do as it is now configured.
 *
 * <p>A service that completed X a second with a station at utilisation u has a capacity between X
 * and X / u (the utilisation law). A model inside that range stands; one outside is pulled towards
 * it. So only a service at its very ceiling pulls the estimate down to the throughput seen.
 */
final class Calibration {
  /** Only a long stretch counts: a full pool for a few seconds is a run of slow requests. */
  private static final double LEAST_SECONDS = 25;

  /** A model further off than this factor describes another service, which scaling cannot mend. */
  private static final double MAX_RATIO = 2;

  /** The usual error of a model, and that of the timers and clocks behind a seen throughput. */
  private static final double MODEL_ERROR = 0.02;

  private static final double TIMER_ERROR = 0.01;

  /**
   * The variance of a count of completions over its mean. Real holds vary more than exponential.
   */
  private static final double DISPERSION = 1.5;

  /** The best minute is the best of many, so this many standard errors of it may be luck. */
  private static final double LUCK_SIGMAS = 3;

  private static final double BEST_SPAN_SECONDS = 60;

  private Calibration() {}

  static Network of(Network model, TimeAttribution times, List<ServiceInterval> intervals) {
    List<ServiceInterval> alike =
        intervals.stream().filter(one -> alike(model, times, one)).toList();
    double capacity = model.capacityPerSecond();
    double ratio = ratioWhenFull(model, capacity, times, alike);
    Station hidden = model.first(Station.Kind.HIDDEN);
    if (hidden == null || hidden.contention() == 0) {
      ratio = Math.max(ratio, Math.min(MAX_RATIO, provenPerSecond(times, alike) / capacity));
    }
    return model.withCalibration(ratio);
  }

  private static double ratioWhenFull(
      Network model, double capacity, TimeAttribution times, List<ServiceInterval> intervals) {
    double seconds = 0;
    double fullSeconds = 0;
    double count = 0;
    for (ServiceInterval interval : intervals) {
      double utilisation = highestUtilisation(model, times, interval);
      if (utilisation >= Usage.FULL_RATIO && times.workPerSecond(interval) >= 0) {
        seconds += interval.seconds();
        fullSeconds += interval.seconds() * utilisation;
        count += times.workPerSecond(interval) * interval.replicaSeconds();
      }
    }
    double utilisation = Math.min(1, fullSeconds / seconds);
    double seenRatio = count / seconds / capacity;
    double gap = Math.log(Math.max(seenRatio, Math.min(1, seenRatio / utilisation)));
    if (!(seconds >= LEAST_SECONDS && Math.abs(gap) < Math.log(MAX_RATIO))) {
      return 1;
    }
    // A wide gap discredits the model. Room to spare discredits the intervals, which may have been
    // full only because their requests happened to be slow.
    double modelVariance = MODEL_ERROR * MODEL_ERROR + gap * gap / 2;
    double seenVariance =
        TIMER_ERROR * TIMER_ERROR + DISPERSION / count + Math.pow(1 - utilisation, 2);
    return Math.exp(gap * modelVariance / (modelVariance + seenVariance));
  }

  /** The highest throughput that was kept up, less what luck may have added. */
  private static double provenPerSecond(TimeAttribution times, List<ServiceInterval> intervals) {
    return RollingRate.trailing(
            intervals, one -> times.workPerSecond(one) * one.replicas(), BEST_SPAN_SECONDS)
        .stream()
        .filter(span -> span.seconds() >= LEAST_SECONDS)
        .mapToDouble(span -> span.bound(-LUCK_SIGMAS))
        .reduce(0, Math::max);
  }

  /** Whether the service then had the model's sizes and replicas, and its pools to itself. */
  private static boolean alike(Network model, TimeAttribution times, ServiceInterval interval) {
    for (PoolInfo pool : times.topology().pools()) {
      Station station = model.findPool(pool.name());
      if (station != null
          && station.bounded()
          && (ServiceInterval.differ(times.slots(interval, pool), station.size())
              || station.backgroundBusy() > 0)) {
        return false;
      }
    }
    return !times.inSurge(interval)
        && !times.fallingBehind(interval)
        && !ServiceInterval.differ(interval.replicas(), model.replicas());
  }

  /** Among the stations that have timers, since one gauge reading is often full by chance. */
  private static double highestUtilisation(
      Network model, TimeAttribution times, ServiceInterval interval) {
    double cores = interval.cpu().utilisation();
    double highest = model.first(Station.Kind.CPU) != null && cores > 0 ? cores : 0;
    for (PoolInfo pool : times.topology().pools()) {
      Station station = model.findPool(pool.name());
      if (station != null && station.bounded() && times.usage(interval, pool).timed()) {
        highest = Math.max(highest, times.busy(interval, pool) / station.size());
      }
    }
    return highest;
  }
}

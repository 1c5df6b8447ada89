package dev.poolsight.analyzer.internal.attribution;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Turns a pool's mean in each interval into a point, weighted by how much it can be trusted. */
record LoadPoints(TimeAttribution times) {
  /** An own time left from subtracting long waits is still worth this share of its precision. */
  private static final double LEAST_PRECISION = 0.05;

  /**
   * A fitted share of a wait is off by about 0.2, and alike in every interval, so it counts thrice.
   */
  private static final double PARTIAL_ERROR = 0.6;

  List<LoadPoint> of(
      List<ServiceInterval> intervals, PoolInfo pool, ToDoubleFunction<ServiceInterval> mean) {
    double typicalHold = times.holdSeconds(times.total(), pool);
    List<LoadPoint> points = new ArrayList<>(intervals.size());
    for (ServiceInterval interval : intervals) {
      Usage usage = times.usage(interval, pool);
      double perSecond = times.borrowsPerSecond(interval, pool);
      // A gauge reading is worth about as many values as the slots that it should find busy.
      double count =
          usage.timed()
              ? perSecond * usage.seconds()
              : perSecond * Math.min(usage.seconds(), typicalHold * usage.scrapes());
      double value = mean.applyAsDouble(interval);
      if (!(count > 0) || !Double.isFinite(value) || times.inSurge(interval)) {
        continue;
      }
      double queued = 0;
      for (PoolInfo child : times.children(pool)) {
        queued +=
            times.heldRatio(child)
                * times.servedWaiting(interval, child)
                * times.requestShare(interval, child);
      }
      // Once waits are over half of a hold, what is left of it is mostly their noise.
      double clean =
          queued > 0
              ? Math.min(
                  1, Math.max(LEAST_PRECISION, 2 * (1 - queued / times.busy(interval, pool))))
              : 1;
      double slots = reach(interval, pool);
      boolean full =
          times.busy(interval, pool) >= Usage.FULL_RATIO * slots
              || times.full(interval, times.topology().top());
      points.add(
          new LoadPoint(
              interval.endMillis(),
              interval.seconds(),
              perSecond * interval.replicas(),
              value,
              1 / (1 / (count * clean * clean) + partialDoubt(interval, pool, queued)),
              slots * interval.replicas(),
              full));
    }
    return points;
  }

  /** The relative variance that waits leave in a pool's time, if it bears only a fitted share. */
  private double partialDoubt(ServiceInterval interval, PoolInfo pool, double queued) {
    double waiting = 0;
    for (PoolInfo inner :
        times.topology().links().isEmpty() ? List.<PoolInfo>of() : times.topology().pools()) {
      double held = times.topology().heldRatio(pool, inner);
      waiting += held > 0 && held < 1 ? times.servedWaiting(interval, inner) : 0;
    }
    double busy = times.busy(interval, pool);
    return waiting > 0
        ? Math.pow(
            PARTIAL_ERROR
                * waiting
                / Math.max(busy > queued ? busy - queued : 0, LEAST_PRECISION * waiting),
            2)
        : 0;
  }

  /** The most callers that can be inside a pool at once, given the pools above it. */
  private double reach(ServiceInterval interval, PoolInfo pool) {
    return pool.equals(times.topology().top())
        ? times.slots(interval, pool)
        : Math.min(
            times.slots(interval, pool),
            reach(interval, times.topology().parent(pool)) / times.heldRatio(pool));
  }
}

package dev.poolsight.analyzer.internal.attribution;

import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.List;
import org.apache.commons.math3.distribution.TDistribution;

/**
 * Use of a pool that its parent's work does not explain: busy = background + load x demand.
 *
 * <p>Varied load shows it as the intercept. A slowdown that lowers throughput has an intercept too,
 * so it counts only if it adds borrows, or time that the parent's timer does not have. Flat load
 * shows it only when the pool holds more callers than there are requests under way.
 */
final class BackgroundUse {
  /** Timers of one service disagree by up to this share, through truncation and probes. */
  static final double LEAST_SHARE = 0.15;

  /** How often chance may pass for an intercept. The test is made at every scrape. */
  private static final double FALSE_ALARM_RATE = 0.001;

  /** Requests keep this share of a pool that others swamp, so that they still visit it. */
  private static final double LEAST_REQUEST_SHARE = 0.001;

  private BackgroundUse() {}

  static double steadySlots(
      TimeAttribution times,
      PoolInfo parent,
      PoolInfo pool,
      List<ServiceInterval> intervals,
      int heldAtOnce) {
    WeightedRegression slots = new WeightedRegression();
    WeightedRegression borrows = new WeightedRegression();
    WeightedRegression beyondParent = new WeightedRegression();
    for (ServiceInterval interval : intervals) {
      // A full pool is as busy at any load, which would read as an intercept.
      if (!times.full(interval, pool)) {
        double load = times.borrowsPerSecond(interval, parent);
        double inside = times.busy(interval, pool) + times.servedWaiting(interval, pool);
        slots.add(load, times.busy(interval, pool), interval.seconds());
        borrows.add(load, times.borrowsPerSecond(interval, pool), interval.seconds());
        beyondParent.add(load, inside - times.busy(interval, parent), interval.seconds());
      }
    }
    ServiceInterval total = times.total();
    double busy = times.busy(total, pool);
    boolean varied = slots.errorAt(0) < LEAST_SHARE * busy;
    boolean apart =
        hasIntercept(borrows, borrows.meanY())
            || (hasIntercept(slots, busy) && hasIntercept(beyondParent, busy));
    double intercept = varied && apart && slots.at(0) > LEAST_SHARE * busy ? slots.at(0) : 0;
    if (varied && intercept == 0) {
      return 0; // One request that holds several slots also overfills the count, but follows load.
    }
    double inside = (busy + times.servedWaiting(total, pool)) / heldAtOnce;
    double callers = times.busy(total, parent);
    boolean overfilled =
        inside - noise(times.usage(total, pool), inside) > (1 + LEAST_SHARE) * callers;
    double excess = overfilled ? busy * (1 - callers / inside) : 0;
    return excess + intercept > 0
        ? Math.min(Math.max(intercept, excess), (1 - LEAST_REQUEST_SHARE) * busy)
        : 0;
  }

  /** How far chance may move a pool's mean count of callers. A timer has no sampling error. */
  private static double noise(Usage usage, double callers) {
    return usage.timed() ? 0 : usage.gaugeNoise(callers);
  }

  /** Student's t-test, for an intercept that is also large enough to matter beside this mean. */
  private static boolean hasIntercept(WeightedRegression line, double mean) {
    return line.at(0) > LEAST_SHARE * mean
        && Double.isFinite(line.errorAt(0))
        && new TDistribution(null, line.points() - 2)
                .cumulativeProbability(-line.at(0) / line.errorAt(0))
            < FALSE_ALARM_RATE;
  }
}

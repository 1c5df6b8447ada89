package dev.poolsight.analyzer.internal.attribution;

import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;

/**
 * Steady use of a pool that its parent's work does not explain: busy = background + load x demand.
 *
 * <p>Varied load shows it as the intercept. A slowdown that lowers throughput has an intercept too,
 * so it counts only if it adds borrows, or time that the parent's timer does not have. Flat load
 * shows it only when the pool holds more callers than there are requests under way.
 *
 * @param slots of the pool's measured busy count, those that are not its parent's work
 * @param crept whether they built up a few at a time and stayed, as a leak does and no job would
 * @param heldSlots held throughout, and so seen by the gauge but never recorded by the timer
 */
record BackgroundUse(double slots, boolean crept, double heldSlots) {
  static final BackgroundUse NONE = new BackgroundUse(0, false, 0);

  /** Timers of one service disagree by up to this share, through truncation and probes. */
  static final double LEAST_SHARE = 0.15;

  /** How often chance may pass for an intercept. The test is made at every scrape. */
  private static final double FALSE_ALARM_RATE = 0.001;

  /** Requests keep this share of a pool that others swamp, so that they still visit it. */
  private static final double LEAST_REQUEST_SHARE = 0.001;

  /** So many gauge readings average out a burst that began just before one of them. */
  private static final int LEAST_READINGS = 5;

  /** The total is the intervals' sum. */
  static BackgroundUse of(
      TimeAttribution times,
      PoolInfo parent,
      PoolInfo pool,
      List<ServiceInterval> intervals,
      ServiceInterval total) {
    double slots = slots(times, parent, pool, intervals, total);
    return times.usage(total, pool).timed()
        ? new BackgroundUse(slots, false, heldSlots(times, pool, intervals, total))
        : new BackgroundUse(slots, slots > 0 && crept(times, parent, pool, intervals, total), 0);
  }

  /** The share of the callers in a pool, or waiting for it, that its parent cannot have sent. */
  static double excessShare(
      TimeAttribution times, PoolInfo parent, PoolInfo pool, ServiceInterval interval) {
    double waiting = interval.pool(pool.name()).waiting();
    double inside =
        times.heldRatio(pool)
            * (times.busy(interval, pool) + (waiting > 0 ? waiting : 0))
            / times.heldAtOnce(pool);
    double callers = Callers.underWay(times, interval, parent);
    double noise =
        noise(times.usage(interval, pool), inside) + noise(times.usage(interval, parent), callers);
    return inside - noise > (1 + LEAST_SHARE) * callers ? 1 - callers / inside : 0;
  }

  private static double slots(
      TimeAttribution times,
      PoolInfo parent,
      PoolInfo pool,
      List<ServiceInterval> intervals,
      ServiceInterval total) {
    WeightedRegression slots = new WeightedRegression();
    WeightedRegression borrows = new WeightedRegression();
    WeightedRegression beyondParent = new WeightedRegression();
    for (ServiceInterval interval : intervals) {
      // Callers that go on to fail or hang use the pool without being counted as load.
      if (interval.failures().completions() > LEAST_SHARE * interval.requests().completions()
          || Callers.underWay(times, interval, parent)
              > (1 + LEAST_SHARE) * times.busy(interval, parent)) {
        continue;
      }
      double load = times.borrowsPerSecond(interval, parent);
      // A full pool is as busy at any load. Leaving it out lowers the line's far end, and so also
      // raises the intercept, but with its waiters it need not be left out.
      double weight = times.full(interval, pool) ? 0 : interval.seconds();
      boolean queueSeen = interval.pool(pool.name()).waiting() >= 0;
      double inside = times.busy(interval, pool) + times.servedWaiting(interval, pool);
      slots.add(load, times.busy(interval, pool), weight);
      borrows.add(load, times.borrowsPerSecond(interval, pool), weight);
      beyondParent.add(
          load,
          times.heldRatio(pool) * inside - times.busy(interval, parent),
          queueSeen ? interval.seconds() : weight);
    }
    double busy = times.busy(total, pool);
    boolean varied = slots.errorAt(0) < LEAST_SHARE * busy;
    boolean apart =
        hasIntercept(borrows, borrows.meanY())
            || (hasIntercept(slots, busy) && hasIntercept(beyondParent, busy));
    double intercept = varied && apart && slots.at(0) > LEAST_SHARE * busy ? slots.at(0) : 0;
    if (varied && intercept == 0) {
      return 0; // One request that holds several slots also overfills the count, but follows load.
    }
    double slotsUsed = Math.max(intercept, busy * excessShare(times, parent, pool, total));
    return slotsUsed > 0 ? Math.min(slotsUsed, (1 - LEAST_REQUEST_SHARE) * busy) : 0;
  }

  /** The gauge's floor, if completed work would have let it fall lower at some reading. */
  private static double heldSlots(
      TimeAttribution times,
      PoolInfo pool,
      List<ServiceInterval> intervals,
      ServiceInterval total) {
    double floor =
        intervals.stream().mapToDouble(one -> one.pool(pool.name()).gauge()).min().orElse(0);
    Usage usage = times.usage(total, pool);
    double busy = times.busy(total, pool);
    double held = Math.min(Math.floor(floor), Math.rint(usage.gauge() - busy));
    // While load climbs, a reading stands above the mean of the interval that it ends.
    double busiest = intervals.stream().mapToDouble(one -> times.busy(one, pool)).max().orElse(0);
    double explained = usage.scrapes() < LEAST_READINGS ? busiest : busy;
    return held >= 1 && usage.gauge() - explained > usage.gaugeNoise(busy) ? held : 0;
  }

  /** Whether the gauge has risen beyond chance, and no single step made half of the rise. */
  private static boolean crept(
      TimeAttribution times,
      PoolInfo parent,
      PoolInfo pool,
      List<ServiceInterval> intervals,
      ServiceInterval total) {
    double[] busy =
        intervals.stream()
            .mapToDouble(one -> times.busy(one, pool))
            .filter(Double::isFinite)
            .toArray();
    double rise = busy[busy.length - 1] - busy[0];
    double noise = intervals.get(0).pool(pool.name()).gaugeNoise(times.busy(total, parent));
    return rise > noise
        && IntStream.range(1, busy.length)
            .allMatch(i -> busy[i] - busy[i - 1] < (rise + noise) / 2);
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

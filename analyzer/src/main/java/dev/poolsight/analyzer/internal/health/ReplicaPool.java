package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.observe.Readings;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.List;
import java.util.Optional;

/** One pool in one replica. Its usage is that of the last half minute, which starts at from. */
record ReplicaPool(PoolInfo pool, List<Interval> intervals, int from, double size, Usage usage) {
  private static final int LASTING_SCRAPES = 3; // Two readings agree by chance too often.
  private static final int NOISY_SCRAPES = 10; // A small pool is often full at a few in a row.
  private static final double EXACT_COMPLETIONS = 200; // These give utilisation to about a tenth.
  private static final double LONG_QUEUE = 40; // At 75% busy, one reading in 100,000.
  private static final double LONG_QUEUE_SIZES = 3; // A pool that copes rarely queues so many.
  private static final int LEAK_SCRAPES = 6; // Earlier readings, to average out a gauge's noise.
  private static final double LEAK_SPAN_HOLDS = 10; // A timer lags too far behind longer holds.
  private static final double TRUNCATED_SECONDS = 0.0005; // Lost in a cut to whole milliseconds.

  static Optional<ReplicaPool> of(
      PoolInfo pool, Observations.Replica replica, TopologyHints hints, boolean lifetime) {
    List<Interval> intervals =
        replica.intervals().stream().filter(one -> one.pools().containsKey(pool.name())).toList();
    double[] sizes =
        intervals.stream().mapToDouble(one -> one.pool(pool.name()).get(Measure.SIZE)).toArray();
    double size = Double.NaN;
    for (double reported : sizes) {
      size = reported > 0 ? reported : size;
    }
    int from = intervals.size();
    Usage usage = Usage.NONE;
    while (from > 0 && usage.seconds() < ServiceInterval.NEARLY * PoolStatus.LATELY_SECONDS) {
      // An interval that began at another size says nothing of the pool as it is.
      if (usage.seconds() > 0 && Math.rint(Math.abs(sizes[Math.max(0, from - 2)] - size)) > 0) {
        break;
      }
      Interval one = intervals.get(--from);
      usage = usage.plus(Usage.ofPool(one.pool(pool.name()), one.seconds()).withinSlots());
    }
    Integer said = hints.sizes().get(pool.name());
    size = said == null ? size : said;
    // A lifetime's totals say nothing of how things stand now.
    return Optional.of(
            new ReplicaPool(pool, intervals, from, size, lifetime ? usage.gaugesOnly() : usage))
        .filter(unused -> !intervals.isEmpty());
  }

  Readings last() {
    return at(intervals.size() - 1);
  }

  /** The timer is exact but misses holds that have not ended; the gauge is noisy but sees all. */
  double busy() {
    double byGauge = usage.busySeconds() / usage.seconds();
    double byTimer = timerBusy(usage);
    double noise =
        PoolStatus.RARE_SIGMAS * Math.sqrt((Math.min(byGauge, byTimer) + 1) / usage.scrapes());
    return !usage.timed()
            || Math.abs(byGauge - byTimer) > noise + 1
            || (byGauge >= size && longQueue())
        ? byGauge
        : byTimer;
  }

  /** Whether it is full and its queue does not clear. With no queue gauge, no slot is ever free. */
  boolean backedUp() {
    boolean exact = usage.timed() && usage.completions() >= EXACT_COMPLETIONS;
    int scrapes = exact ? LASTING_SCRAPES : NOISY_SCRAPES;
    boolean lasting = intervals.size() >= scrapes;
    for (int i = Math.max(0, intervals.size() - scrapes); i < intervals.size(); i++) {
      lasting &= queued(at(i));
    }
    return busy() >= Usage.FULL_RATIO * size && (lasting || longQueue() || usage.rejections() > 0);
  }

  /** Tomcat reports no queue, but each queued request keeps a socket open. */
  double growthPerSecond() {
    WeightedRegression line = new WeightedRegression();
    for (int i = Math.max(0, from - 1); i < intervals.size(); i++) {
      double seconds = (intervals.get(i).endMillis() - intervals.get(0).endMillis()) / 1000.0;
      line.add(seconds, at(i).getOr(Measure.WAITING, ofRequests(i, Measure.SOCKETS)), 1);
    }
    boolean clear = line.points() < LASTING_SCRAPES || line.slopeScore() > PoolStatus.CLEAR_SIGMAS;
    return clear ? Math.max(0, line.slope()) : 0;
  }

  double leakedSlots() {
    if (pool.role() != PoolInfo.Role.BORROWED
        || pool.isCall()
        || intervals.size() < LASTING_SCRAPES) {
      return 0;
    }
    int start = Math.max(0, Math.min(from, intervals.size() - LASTING_SCRAPES) - LEAK_SCRAPES);
    Usage longer = Usage.NONE;
    double leastBusy = Double.POSITIVE_INFINITY;
    double highestSeconds = 0;
    for (int i = start; i < intervals.size(); i++) {
      Usage one = Usage.ofPool(at(i), intervals.get(i).seconds());
      longer = longer.plus(one);
      leastBusy = Math.min(leastBusy, one.gauge());
      highestSeconds = Math.max(highestSeconds, (one.gauge() - timerBusy(one)) * one.seconds());
    }
    double excess = longer.gauge() - timerBusy(longer);
    // A burst that began just before one scrape is in that gauge reading, and not yet in the timer.
    double inOthers = (excess - highestSeconds / longer.seconds()) / (1 - 1 / longer.scrapes());
    // A leak only grows, so the recent excess is the truer, within what the gauge ever fell to.
    double lately = usage.busySeconds() / usage.seconds() - timerBusy(usage);
    boolean clear =
        Math.rint(
                    inOthers
                        - PoolStatus.RARE_SIGMAS * Math.sqrt(timerBusy(longer) / longer.scrapes()))
                >= 1
            && Math.min(leastBusy, Math.rint(lately)) >= 1
            && !(longer.holdSeconds() * LEAK_SPAN_HOLDS > longer.completions() * longer.seconds());
    return clear ? Math.min(Math.rint(Math.max(excess, lately - 1)), last().get(Measure.BUSY)) : 0;
  }

  private Readings at(int index) {
    return intervals.get(index).pool(pool.name());
  }

  private boolean queued(Readings at) {
    return at.has(Measure.WAITING) ? at.get(Measure.WAITING) > 0 : !(at.get(Measure.BUSY) < size);
  }

  private boolean longQueue() {
    return last().get(Measure.WAITING) > Math.max(LONG_QUEUE, LONG_QUEUE_SIZES * size);
  }

  private double ofRequests(int index, Measure measure) {
    boolean serves = pool.role() == PoolInfo.Role.REQUEST;
    return serves ? intervals.get(index).replica().get(measure) : Double.NaN;
  }

  private double timerBusy(Usage of) {
    boolean cut = pool.holdTruncated() && of.timed() && of.completions() > 0;
    return of.busy() + (cut ? of.perSecond() * TRUNCATED_SECONDS : 0);
  }
}

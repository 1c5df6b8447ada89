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
import org.jspecify.annotations.Nullable;

/**
 * How one pool stands now, read from its latest scrapes without any model.
 *
 * @param size the smallest among the live replicas; infinite if unbounded, NaN if unknown
 * @param utilisation mean over replicas
 * @param waiting at the last scrape, over all replicas
 * @param growthPerSecond how fast the queue has clearly been growing, over all replicas; else 0
 * @param fullReplicas replicas in which it has been full throughout
 * @param stalledReplicas replicas in which it is full, callers wait and nothing completes
 * @param starvedOpen where callers wait and the pool does not grow, the slots it has open; else NaN
 * @param leakedSlots in the worst replica, slots that stay busy beyond what completions explain
 */
public record PoolStatus(
    double size,
    double maxSize,
    double queueCapacity,
    double utilisation,
    double busy,
    double waiting,
    double growthPerSecond,
    int fullReplicas,
    int stalledReplicas,
    double starvedOpen,
    double leakedSlots) {

  /** Long enough to tell a queue from a burst, short enough to follow an incident. */
  public static final double LATELY_SECONDS = 30;

  public static PoolStatus of(
      PoolInfo pool, List<Observations.Replica> live, TopologyHints declared, boolean lifetime) {
    double size = Double.NaN;
    double maxSize = Double.NaN;
    double queueCapacity = Double.NaN;
    double waiting = Double.NaN;
    double starvedOpen = Double.NaN;
    double busy = 0;
    double growth = 0;
    double leaked = 0;
    int counted = 0;
    int full = 0;
    int stalled = 0;
    for (Observations.Replica replica : live) {
      Recent recent = Recent.of(pool, replica, declared, lifetime);
      if (recent == null) {
        continue;
      }
      Readings last = recent.last();
      if (!(recent.size >= size)) {
        size = Double.isNaN(recent.size) ? size : recent.size;
        maxSize = last.get(Measure.MAX_SIZE);
        queueCapacity = last.get(Measure.QUEUE_CAPACITY);
      }
      if (last.has(Measure.WAITING)) {
        waiting = (Double.isNaN(waiting) ? 0 : waiting) + last.get(Measure.WAITING);
      }
      if (!Double.isNaN(recent.busy())) {
        busy += recent.busy();
        counted++;
      }
      if (recent.full()) {
        full++;
        growth += recent.growthPerSecond();
      }
      stalled += recent.stalled() ? 1 : 0;
      starvedOpen = recent.starved() ? last.get(Measure.OPEN) : starvedOpen;
      leaked = Math.max(leaked, recent.leakedSlots());
    }
    busy /= counted;
    return new PoolStatus(
        size,
        maxSize,
        queueCapacity,
        Double.isFinite(size) ? Math.min(1, busy / size) : Double.NaN,
        busy,
        waiting,
        growth,
        full,
        stalled,
        starvedOpen,
        leaked);
  }

  /** Whether its queue cannot be draining. */
  public boolean overwhelmed() {
    return fullReplicas > 0 || stuck();
  }

  /** Whether it is stalled, or cannot open its slots. */
  public boolean stuck() {
    return stalledReplicas > 0 || !Double.isNaN(starvedOpen);
  }

  /** One replica's intervals that report the pool, and where the last half minute starts. */
  private record Recent(
      PoolInfo pool, List<Interval> intervals, int from, double size, Usage usage) {

    static @Nullable Recent of(
        PoolInfo pool, Observations.Replica replica, TopologyHints declared, boolean lifetime) {
      List<Interval> intervals =
          replica.intervals().stream()
              .filter(interval -> interval.pools().containsKey(pool.name()))
              .toList();
      if (intervals.isEmpty()) {
        return null;
      }
      double reported = Double.NaN;
      for (int i = intervals.size() - 1; i >= 0 && Double.isNaN(reported); i--) {
        reported = intervals.get(i).pool(pool.name()).get(Measure.SIZE);
      }
      int from = intervals.size();
      Usage usage = Usage.NONE;
      // What happened before a resize says nothing of the pool as it is.
      while (from > 0
          && usage.seconds() < ServiceInterval.NEARLY * LATELY_SECONDS
          && (usage.seconds() == 0
              || !(Math.abs(intervals.get(from - 1).pool(pool.name()).get(Measure.SIZE) - reported)
                  > 0.5))) {
        if (usage.seconds() > 0
            && from > 1
            && Math.abs(intervals.get(from - 2).pool(pool.name()).get(Measure.SIZE) - reported)
                > 0.5) {
          break; // The resize fell within this interval, so part of it ran at the old size.
        }
        Interval interval = intervals.get(--from);
        usage =
            usage.plus(Usage.ofPool(interval.pool(pool.name()), interval.seconds()).withinSlots());
      }
      if (lifetime) {
        usage = usage.gaugesOnly(); // A lifetime's totals say nothing of how things stand now.
      }
      Integer said = declared.sizes().get(pool.name());
      double size =
          Double.isFinite(reported) && reported > 0
              ? reported
              : said != null ? said : reported > 0 ? reported : Double.NaN;
      return new Recent(pool, intervals, from, size, usage);
    }

    Readings at(int index) {
      return intervals.get(index).pool(pool.name());
    }

    Readings last() {
      return at(intervals.size() - 1);
    }

    /** The timer is exact but misses holds that have not ended; the gauge is noisy but sees all. */
    double busy() {
      double byGauge = usage.busySeconds() / usage.seconds();
      if (!usage.timed()) {
        return byGauge;
      }
      double byTimer = timerBusy(usage);
      return byGauge > byTimer + 3 * Math.sqrt((byTimer + 1) / usage.scrapes()) + 1
              || (byGauge >= size && last().get(Measure.WAITING) > 3 * size)
          ? byGauge
          : Math.min(byTimer, Double.isNaN(byGauge) ? byTimer : 2 * byGauge + 3);
    }

    boolean full() {
      double waiting = last().get(Measure.WAITING);
      if (Double.isNaN(waiting)) {
        // A thread is also busy a little outside its timer, which the gauge does see.
        boolean everyReading =
            usage.scrapes() >= 5 && usage.busySeconds() >= 0.999 * size * usage.seconds();
        return busy() >= (everyReading ? 0.93 : 0.97) * size
            && (usage.timed() || usage.scrapes() > 2);
      }
      double least = usage.timed() || usage.scrapes() > 2 ? 0 : 3 * size;
      return busy() >= 0.96 * size && (waiting > least || usage.rejections() > 0);
    }

    /** Tomcat reports no queue, but each queued request keeps a socket open. */
    double growthPerSecond() {
      WeightedRegression line = new WeightedRegression();
      for (int i = Math.max(0, from - 1); i < intervals.size(); i++) {
        Interval interval = intervals.get(i);
        double sockets =
            pool.role() == PoolInfo.Role.REQUEST
                ? interval.replica().get(Measure.SOCKETS)
                : Double.NaN;
        line.add(
            (interval.endMillis() - intervals.get(0).endMillis()) / 1000.0,
            at(i).getOr(Measure.WAITING, sockets),
            1);
      }
      return line.points() < 3 || line.slopeScore() > 2 ? Math.max(0, line.slope()) : 0;
    }

    boolean stalled() {
      Readings last = last();
      boolean queued = last.has(Measure.WAITING) ? last.get(Measure.WAITING) > 0 : size > 1;
      if (!(last.get(Measure.BUSY) >= size
          && queued
          && intervals.get(intervals.size() - 1).seconds() >= 1)) {
        return false;
      }
      // Silence from a pool of slow tasks is no stall: several should have ended by now.
      double silentSeconds = 0;
      int i = intervals.size() - 1;
      for (; i >= 0 && completions(i) == 0; i--) {
        silentSeconds += intervals.get(i).seconds();
      }
      double completed = 0;
      double held = 0;
      for (; i >= 0; i--) {
        completed += completions(i);
        held +=
            at(i)
                .getOr(
                    Measure.HOLD_SECONDS,
                    at(i).getOr(Measure.BUSY, 0) * intervals.get(i).seconds());
      }
      return silentSeconds > 0 && !(silentSeconds * size < 5 * held / completed);
    }

    boolean starved() {
      for (int i = Math.max(0, intervals.size() - 2); i < intervals.size(); i++) {
        Readings readings = at(i);
        double open = readings.get(Measure.OPEN);
        if (!(pool.role() == PoolInfo.Role.BORROWED
            && readings.get(Measure.WAITING) >= Math.max(2, open)
            && open <= 0.75 * size
            && open >= last().get(Measure.OPEN))) {
          return false;
        }
      }
      return Double.isFinite(size);
    }

    double leakedSlots() {
      if (pool.role() != PoolInfo.Role.BORROWED
          || !usage.timed()
          || intervals.size() < 3
          || stalled()) {
        return 0;
      }
      int start = Math.max(0, Math.min(from, intervals.size() - 3) - 6);
      Usage longer = Usage.NONE;
      double leastBusy = Double.POSITIVE_INFINITY;
      for (int i = start; i < intervals.size(); i++) {
        longer = longer.plus(Usage.ofPool(at(i), intervals.get(i).seconds()));
        leastBusy = Math.min(leastBusy, at(i).get(Measure.BUSY));
      }
      double explained = timerBusy(longer);
      double excess = longer.busySeconds() / longer.seconds() - explained;
      boolean clear =
          excess > 0.8 + 4 * Math.sqrt(explained / longer.scrapes())
              && leastBusy >= 1
              && !(longer.holdSeconds() > longer.completions() * longer.seconds() / 10);
      // A leak only grows, so the recent excess is the truer, within what the gauge ever fell to.
      double lately = usage.busySeconds() / usage.seconds() - timerBusy(usage);
      return clear && lately > 0.5
          ? Math.min(Math.rint(Math.max(excess, lately - 1)), last().get(Measure.BUSY))
          : 0;
    }

    private double completions(int index) {
      Readings replica = intervals.get(index).replica();
      return at(index)
          .getOr(
              Measure.COMPLETIONS,
              pool.role() == PoolInfo.Role.REQUEST ? replica.get(Measure.REQUESTS) : Double.NaN);
    }

    private double timerBusy(Usage of) {
      return of.busy()
          + (pool.holdTruncated() && of.completions() > 0 ? of.perSecond() * 0.0005 : 0);
    }
  }
}

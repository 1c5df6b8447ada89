package dev.poolsight.analyzer.internal.series;

import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * A fitting window, cut into intervals of the whole service.
 *
 * @param intervals oldest first
 * @param live the replicas that are still reporting
 * @param skipsWarmUp whether intervals from a process's first seconds are left out
 * @param cold by replica, for those that have one in the window
 * @param warmIntervals the intervals without what replicas did while they were cold
 */
public record ServiceSeries(
    List<ServiceInterval> intervals,
    List<Observations.Replica> live,
    boolean skipsWarmUp,
    Map<String, ColdPeriod> cold,
    List<ServiceInterval> warmIntervals) {
  /** A JVM this young is still loading and compiling, and says nothing of its later speed. */
  private static final double WARM_UP_SECONDS = 20;

  /** How early a scrape may come and still count as on time, as a share of the interval. */
  private static final double JITTER = 0.1;

  /** Delivery may add this to a scrape that is on time, and this to one that is overdue. */
  private static final long DELIVERY_MILLIS = 1000;

  private static final long SLOW_DELIVERY_MILLIS = 5000;

  /** A replica whose first interval began within this many steps has at most two intervals. */
  private static final double NEWCOMER_STEPS = 2.5;

  /** This many replicas are enough to tell the scrape interval. */
  private static final int REPLICAS_SAMPLED = 50;

  public static ServiceSeries of(Observations observations) {
    List<Observations.Replica> replicas =
        observations.replicas().stream().filter(replica -> !replica.intervals().isEmpty()).toList();
    if (replicas.isEmpty()) {
      return new ServiceSeries(List.of(), List.of(), false, Map.of(), List.of());
    }
    long newest =
        replicas.stream().mapToLong(replica -> lastOf(replica).endMillis()).max().orElseThrow();
    long step = typicalMillis(replicas);
    List<Observations.Replica> live = live(replicas, newest, step);
    Set<String> liveIds = live.stream().map(Observations.Replica::id).collect(Collectors.toSet());
    // With nothing warm yet there is too little to fit anyway, but the pools can still be shown.
    boolean anyWarm =
        !observations.lifetime()
            && replicas.stream().anyMatch(replica -> !warmingUp(lastOf(replica)));

    Map<String, ColdPeriod> cold = new HashMap<>();
    for (Observations.Replica replica : replicas) {
      ColdPeriod period = observations.lifetime() ? null : ColdPeriod.of(replica.intervals());
      if (period != null) {
        cold.put(replica.id(), period);
      }
    }
    List<ServiceInterval> intervals = cut(replicas, liveIds, newest, step, anyWarm, Map.of());
    return new ServiceSeries(
        intervals,
        live,
        anyWarm,
        cold,
        cold.isEmpty() ? intervals : cut(replicas, liveIds, newest, step, anyWarm, cold));
  }

  /** A replica that is left out of an interval still counts as serving in it. */
  private static List<ServiceInterval> cut(
      List<Observations.Replica> replicas,
      Set<String> liveIds,
      long newest,
      long step,
      boolean skipsStart,
      Map<String, ColdPeriod> leftOut) {
    NavigableMap<Long, Bucket> buckets = new TreeMap<>(Comparator.reverseOrder());
    for (Observations.Replica replica : replicas) {
      Bucket previous = null;
      ColdPeriod cold = leftOut.get(replica.id());

      for (Interval interval : replica.intervals()) {
        if ((skipsStart && warmingUp(interval)) || (cold != null && cold.holds(interval))) {
          continue;
        }
        long age = (long) ((newest - interval.endMillis()) / (double) step + JITTER);
        Bucket bucket = buckets.computeIfAbsent(age, unused -> new Bucket());
        bucket.sum.add(ServiceInterval.of(interval));
        bucket.reporting += bucket == previous ? 0 : 1;
        previous = bucket;
      }
    }
    for (Observations.Replica replica : replicas) {
      Interval last = lastOf(replica);
      boolean reporting = liveIds.contains(replica.id());
      // A replica that missed a scrape, or whose newest is still on its way, was serving even so.
      for (Interval interval : replica.intervals()) {
        long end =
            reporting && interval.endMillis() == last.endMillis() ? newest : interval.endMillis();
        long youngest = (long) Math.ceil((newest - end) / (double) step - 0.5);
        long oldest = (long) Math.ceil((newest - interval.startMillis()) / (double) step - 0.5);
        buckets.subMap(oldest, false, youngest, true).values().forEach(bucket -> bucket.serving++);
      }
    }
    return buckets.values().stream().map(Bucket::total).toList();
  }

  /** One process's last seconds, as far as they end after a time and it was warm in them. */
  public ServiceInterval lately(Observations.Replica replica, long afterMillis, double seconds) {
    ColdPeriod period = cold.get(replica.id());
    List<Interval> usable =
        ColdPeriod.sinceLastStart(replica.intervals()).stream()
            .filter(one -> one.endMillis() > afterMillis && !(skipsWarmUp && warmingUp(one)))
            .filter(one -> period == null || !period.holds(one))
            .toList();
    return ServiceInterval.sum(
        ServiceInterval.last(usable, Interval::seconds, seconds).stream()
            .map(ServiceInterval::of)
            .toList());
  }

  /** When the longest-running live replica started, or {@link Long#MIN_VALUE} if unknown. */
  public long oldestStartMillis() {
    return startsMillis().min().orElse(Long.MIN_VALUE);
  }

  /**
   * When each live replica started, or {@link Long#MIN_VALUE} where that is unknown. One that has
   * warmed up counts from then, since only then did its own speed begin to show.
   */
  public LongStream startsMillis() {
    return live.stream().mapToLong(this::startMillis);
  }

  private long startMillis(Observations.Replica replica) {
    ColdPeriod period = cold.get(replica.id());
    Interval last = lastOf(replica);
    if (period != null && !period.ongoing()) {
      return period.untilMillis();
    }
    return last.replica().has(Measure.UPTIME_SECONDS)
        ? last.endMillis() - (long) (1000 * last.replica().get(Measure.UPTIME_SECONDS))
        : Long.MIN_VALUE;
  }

  /** A replica that is one scrape overdue still counts, unless a newcomer has taken its place. */
  private static List<Observations.Replica> live(
      List<Observations.Replica> replicas, long newestMillis, long stepMillis) {
    long newcomers =
        replicas.stream()
            .filter(
                replica ->
                    replica.intervals().get(0).startMillis()
                        >= newestMillis - NEWCOMER_STEPS * stepMillis)
            .count();
    List<Observations.Replica> live = new ArrayList<>();
    for (Observations.Replica replica : replicas) {
      Interval last = lastOf(replica);
      long period = Math.max(stepMillis, last.endMillis() - last.startMillis());
      long age = newestMillis - last.endMillis();
      if (age <= (1 + JITTER) * period + DELIVERY_MILLIS
          || (age <= 2 * period + SLOW_DELIVERY_MILLIS && newcomers-- <= 0)) {
        live.add(replica);
      }
    }
    return live;
  }

  private static boolean warmingUp(Interval interval) {
    return interval.replica().get(Measure.UPTIME_SECONDS) <= WARM_UP_SECONDS;
  }

  public static Interval lastOf(Observations.Replica replica) {
    return replica.intervals().get(replica.intervals().size() - 1);
  }

  private static long typicalMillis(List<Observations.Replica> replicas) {
    long[] lengths =
        replicas.stream()
            .limit(REPLICAS_SAMPLED)
            .flatMap(replica -> replica.intervals().stream())
            .mapToLong(interval -> interval.endMillis() - interval.startMillis())
            .sorted()
            .toArray();
    return lengths[lengths.length / 2];
  }

  private static final class Bucket {
    final ServiceInterval.Sum sum = new ServiceInterval.Sum();
    int reporting;
    int serving;

    ServiceInterval total() {
      return sum.total().across(Math.max(reporting, serving));
    }
  }
}

package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.attribution.Link;
import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Whether a service is in trouble, read from its gauges and counters without any model.
 *
 * <p>In each replica, every pool and the stream of requests is a {@link Flow}. A run of intervals
 * with a {@link Symptom} that counting noise does not explain is an {@link Episode}, and {@link
 * Diagnosis} names its cause.
 *
 * @param troubles those going on now, the likeliest cause first
 * @param suspicions leaks that are too slow to be trouble yet, or that may be streams instead
 * @param outages when work had stopped, within the window, in enough replicas to spoil their sum
 * @param busyFloors for each pool, the highest busy count that one replica has shown twice
 */
public record ServiceHealth(
    List<Trouble> troubles,
    List<Trouble> suspicions,
    List<Period> outages,
    Map<String, Double> busyFloors) {

  public static final ServiceHealth NONE =
      new ServiceHealth(List.of(), List.of(), List.of(), Map.of());

  /** An outage in a smaller share of the replicas hardly moves the service's means. */
  private static final double SPOILING_RATIO = 0.05;

  /** The intervals that end at these two times, and all between. */
  public record Period(long firstMillis, long lastMillis) {}

  public ServiceHealth {
    troubles = List.copyOf(troubles);
    suspicions = List.copyOf(suspicions);
    outages = List.copyOf(outages);
    busyFloors = Map.copyOf(busyFloors);
  }

  /**
   * Judges a window.
   *
   * @param earlier the troubles of an earlier window, which say how one that outlasts it began
   * @param links by pool, which say whose tasks are the work of requests
   */
  public static ServiceHealth of(
      Observations observations,
      List<Observations.Replica> live,
      TopologyHints hints,
      List<Trouble> earlier,
      Map<String, Link> links) {
    Set<String> liveIds = live.stream().map(Observations.Replica::id).collect(Collectors.toSet());
    List<Trouble> troubles = new ArrayList<>();
    List<Trouble> suspicions = new ArrayList<>();
    List<Period> outages = new ArrayList<>();
    Map<String, Double> floors = new HashMap<>();
    for (Observations.Replica replica : observations.replicas()) {
      if (replica.intervals().isEmpty()) {
        continue;
      }
      ReplicaFlows flows =
          ReplicaFlows.of(observations.ownPools(), replica.intervals(), hints, earlier, links);
      ReplicaHealth health = new ReplicaHealth(flows, hints, live.size(), observations.lifetime());
      outages.addAll(covered(health.outages, 1));
      if (liveIds.contains(replica.id())) {
        troubles.addAll(health.troubles);
        suspicions.addAll(health.suspicions);
      }
      // While requests are held up, busy slots are mostly a queue, and say nothing of need.
      List<Interval> flowing =
          replica.intervals().stream()
              .filter(one -> !overlap(health.delays, one.endMillis(), one.endMillis()))
              .toList();
      for (PoolInfo pool : observations.ownPools()) {
        floors.merge(pool.name(), seenTwice(pool, flowing), Math::max);
      }
    }
    floors.values().removeIf(floor -> floor == 0);
    return new ServiceHealth(
        overReplicas(troubles),
        overReplicas(suspicions),
        covered(outages, (int) Math.ceil(SPOILING_RATIO * live.size())),
        floors);
  }

  /** With what is wrong with its listeners, which are judged over all replicas. */
  public ServiceHealth with(Collection<ListenerHealth> listeners) {
    List<Trouble> all = new ArrayList<>(troubles);
    List<Period> spoilt = new ArrayList<>(outages);
    for (ListenerHealth listener : listeners) {
      if (listener.trouble != null) {
        all.add(listener.trouble);
      }
      spoilt.addAll(listener.spoilt);
    }
    return new ServiceHealth(overReplicas(all), suspicions, spoilt, busyFloors);
  }

  public boolean troubled() {
    return !troubles.isEmpty();
  }

  /** Whether callers are held up by something that no pool size would mend. */
  public boolean faulted() {
    return troubles.stream().anyMatch(trouble -> trouble.blocking() && trouble.kind().isFault());
  }

  /** Whether any interval that ends between two times lay in an outage. */
  public boolean faultyBetween(long firstMillis, long lastMillis) {
    return overlap(outages, firstMillis, lastMillis);
  }

  private static boolean overlap(List<Period> periods, long firstMillis, long lastMillis) {
    return periods.stream()
        .anyMatch(period -> lastMillis >= period.firstMillis && firstMillis <= period.lastMillis);
  }

  /** The busy count that keeps being seen in one replica; 0 if there is none. */
  public double busyFloor(String pool) {
    return busyFloors.getOrDefault(pool, 0.0);
  }

  public List<Trouble> in(String pool) {
    return troubles.stream().filter(trouble -> pool.equals(trouble.pool())).toList();
  }

  /** One for each kind and pool, the likeliest cause first. */
  private static List<Trouble> overReplicas(List<Trouble> all) {
    Map<List<@Nullable Object>, Trouble> merged = new LinkedHashMap<>();
    all.forEach(
        one -> merged.merge(Arrays.asList(one.kind(), one.pool()), one, ServiceHealth::both));
    // A replica that is between two deadlocks looks as if something else held its slots.
    all.stream()
        .filter(one -> one.kind() == Trouble.Kind.DEADLOCK)
        .forEach(
            one -> {
              merged.remove(Arrays.asList(Trouble.Kind.SHARED_POOL, one.pool()));
              merged.remove(Arrays.asList(Trouble.Kind.LEAK, one.pool()));
            });
    return merged.values().stream()
        .sorted(Comparator.comparing((Trouble one) -> !one.blocking()).thenComparing(Trouble::kind))
        .toList();
  }

  private static Trouble both(Trouble one, Trouble other) {
    Trouble.Evidence a = one.evidence();
    Trouble.Evidence b = other.evidence();
    return new Trouble(
        one.kind(),
        one.pool(),
        Math.min(one.sinceMillis(), other.sinceMillis()),
        one.replicas() + other.replicas(),
        one.impact().compareTo(other.impact()) <= 0 ? one.impact() : other.impact(),
        b.busy() + b.waiting() > a.busy() + a.waiting() ? b : a);
  }

  /** The times that at least so many of the periods cover. */
  private static List<Period> covered(List<Period> periods, int least) {
    long[] firsts = periods.stream().mapToLong(Period::firstMillis).sorted().toArray();
    long[] lasts = periods.stream().mapToLong(Period::lastMillis).sorted().toArray();
    List<Period> covered = new ArrayList<>();
    int begun = 0;
    long since = 0;
    for (int ended = 0; ended < lasts.length; ended++) {
      for (; begun < firsts.length && firsts[begun] <= lasts[ended]; begun++) {
        since = begun - ended + 1 == least ? firsts[begun] : since;
      }
      if (begun - ended == least) {
        covered.add(new Period(since, lasts[ended]));
      }
    }
    return covered;
  }

  /** The second highest reading; the only one, if there is no other. */
  private static double seenTwice(PoolInfo pool, List<Interval> intervals) {
    double highest = 0;
    double second = 0;
    for (Interval interval : intervals) {
      double busy = interval.pool(pool.name()).getOr(Measure.BUSY, 0);
      second = Math.max(second, Math.min(highest, busy));
      highest = Math.max(highest, busy);
    }
    return intervals.size() == 1 ? highest : second;
  }
}

package dev.poolsight.analyzer.internal.listener;

import dev.poolsight.analyzer.internal.observe.ClassTotals;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A window in which the listeners' records count as requests, so that one fit explains the pools
 * and cores that both use. Batches are restated as if each had been full.
 */
public final class RecordsAsRequests {
  /** With no request timer to name them, a server that does less than this only answers probes. */
  private static final double MOST_PROBES_PER_SECOND = 1.5;

  private final Observations seen;
  private final Map<String, BatchCost> batches;

  /** Those that are counted. One that cannot be timed would spoil the time of any other work. */
  public final List<String> listeners;

  private final List<String> servers;
  private final Map<String, Double> borrowsPerRecord = new HashMap<>();

  public RecordsAsRequests(Observations seen, Map<String, BatchCost> batches) {
    this.seen = seen;
    this.batches = batches;

    double seconds = intervals().mapToDouble(Interval::seconds).sum();
    boolean timed = intervals().anyMatch(one -> one.replica().has(Measure.REQUESTS));
    servers =
        names(PoolInfo.Role.REQUEST).stream()
            .filter(pool -> !timed && completions(pool) > MOST_PROBES_PER_SECOND * seconds)
            .toList();
    List<String> all = names(PoolInfo.Role.CONSUMER);
    List<String> withTimes =
        all.stream()
            .filter(pool -> intervals().anyMatch(one -> one.pool(pool).has(Measure.HOLD_SECONDS)))
            .toList();
    boolean served =
        !servers.isEmpty() || intervals().anyMatch(one -> one.replica().get(Measure.REQUESTS) > 0);
    listeners = served || !withTimes.isEmpty() ? withTimes : all;
    if (!batches.isEmpty()) {
      double records = listeners.stream().mapToDouble(this::completions).sum();
      names(PoolInfo.Role.BORROWED)
          .forEach(pool -> borrowsPerRecord.put(pool, completions(pool) / records));
    }
  }

  /** By the records that were done, or else by those that arrived. */
  public Observations counting(Measure records) {
    return new Observations(
        seen.pools(),
        seen.replicas().stream()
            .map(
                replica ->
                    new Observations.Replica(
                        replica.id(),
                        replica.intervals().stream().map(one -> count(one, records)).toList()))
            .toList(),
        seen.lifetime(),
        seen.lastScrapeMillis(),
        seen.consumers());
  }

  private Interval count(Interval interval, Measure records) {
    Readings replica = interval.replica();
    double requests = replica.getOr(Measure.REQUESTS, 0);
    double seconds = replica.getOr(Measure.REQUEST_SECONDS, 0);
    double failures = replica.getOr(Measure.FAILURES, 0);
    double failureSeconds = replica.getOr(Measure.FAILURE_SECONDS, 0);
    requests += served(interval, Measure.COMPLETIONS);
    seconds += served(interval, Measure.HOLD_SECONDS);
    boolean counted = replica.has(Measure.REQUESTS) || !servers.isEmpty();
    double done = 0;
    double savedSeconds = 0;
    Map<String, Readings> pools = new HashMap<>(interval.pools());
    for (String name : listeners) {
      Readings own = interval.pool(name);
      double completions = own.get(Measure.COMPLETIONS);
      if (Double.isNaN(completions)) {
        continue;
      }
      BatchCost cost = batches.get(name);
      double held = completions == 0 ? 0 : own.get(Measure.HOLD_SECONDS);
      double hold =
          cost == null ? held : held * cost.ratio(completions, own.get(Measure.ACQUISITIONS));
      double count = own.getOr(records, completions);
      counted = true;
      done += completions;
      requests += count;
      seconds += hold;
      savedSeconds += held - hold;
      failures += own.getOr(Measure.FAILURES, 0);
      failureSeconds += own.getOr(Measure.FAILURE_SECONDS, 0);
      pools.put(
          name,
          own.toBuilder()
              .set(Measure.COMPLETIONS, count)
              .set(Measure.HOLD_SECONDS, hold)
              .set(Measure.BUSY, hold / interval.seconds())
              .build());
    }
    if (!counted) {
      return interval;
    }
    if (savedSeconds > 0) {
      double ratio = seconds / (seconds + savedSeconds);
      for (Map.Entry<String, Double> pool : borrowsPerRecord.entrySet()) {
        double borrows = pool.getValue() * done;
        pools.computeIfPresent(pool.getKey(), (name, own) -> restated(own, ratio, borrows));
      }
    }
    Readings all =
        replica.toBuilder()
            .set(Measure.REQUESTS, requests)
            .set(Measure.REQUEST_SECONDS, seconds)
            .set(Measure.REQUEST_SQUARED_SECONDS, Double.NaN)
            .set(Measure.FAILURES, failures)
            .set(Measure.FAILURE_SECONDS, failureSeconds)
            .build();
    return new Interval(
        interval.startMillis(), interval.endMillis(), all, pools, classes(interval, pools));
  }

  /** Each listener is a class beside the endpoints. What neither accounts for is the server's. */
  private ClassTotals classes(Interval interval, Map<String, Readings> pools) {
    ClassTotals requests = interval.classes();
    if (requests.names().isEmpty()) {
      double count =
          interval.replica().getOr(Measure.REQUESTS, 0) + served(interval, Measure.COMPLETIONS);
      double seconds =
          interval.replica().getOr(Measure.REQUEST_SECONDS, 0)
              + served(interval, Measure.HOLD_SECONDS);
      requests =
          new ClassTotals(List.of(ClassTotals.OTHER), new double[] {count}, new double[] {seconds});
    }
    double[] counts = new double[listeners.size()];
    double[] seconds = new double[listeners.size()];
    for (int i = 0; i < counts.length; i++) {
      Readings own = pools.getOrDefault(listeners.get(i), Readings.NONE);
      counts[i] = own.getOr(Measure.COMPLETIONS, 0);
      seconds[i] = own.getOr(Measure.HOLD_SECONDS, 0);
    }
    return requests.plus(new ClassTotals(listeners, counts, seconds));
  }

  private double served(Interval interval, Measure measure) {
    return servers.stream().mapToDouble(pool -> interval.pool(pool).getOr(measure, 0)).sum();
  }

  /** Borrows keep step with records, or holds that grow with the batches would pass for a queue. */
  private static Readings restated(Readings pool, double ratio, double borrows) {
    Readings.Builder restated = pool.toBuilder();
    for (Measure each :
        List.of(Measure.HOLD_SECONDS, Measure.WAIT_SECONDS, Measure.BUSY, Measure.WAITING)) {
      restated.set(each, ratio * pool.get(each));
    }
    return restated
        .set(Measure.COMPLETIONS, pool.has(Measure.COMPLETIONS) ? borrows : Double.NaN)
        .set(Measure.HOLD_SQUARED_SECONDS, Double.NaN)
        .build();
  }

  private List<String> names(PoolInfo.Role role) {
    return seen.pools().stream().filter(pool -> pool.role() == role).map(PoolInfo::name).toList();
  }

  private double completions(String pool) {
    return intervals().mapToDouble(one -> one.pool(pool).getOr(Measure.COMPLETIONS, 0)).sum();
  }

  private Stream<Interval> intervals() {
    return seen.replicas().stream().flatMap(replica -> replica.intervals().stream());
  }
}

package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.health.ListenerHealth;
import dev.poolsight.analyzer.internal.health.ServiceHealth;
import dev.poolsight.analyzer.internal.health.Trouble;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.listener.BatchCost;
import dev.poolsight.analyzer.internal.listener.RecordsAsRequests;
import dev.poolsight.analyzer.internal.observe.ConsumerThread;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.ServiceSeries;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A window as its listeners bear on it. Without any, it is the window as it was seen. */
final class Listeners {
  /** With records counted among the requests. */
  final Observations counted;

  final ServiceSeries series;

  /** The same with the records that arrived in place of those that were done. */
  final List<ServiceInterval> offered;

  /** The replicas that are still reporting, as they were seen. */
  final List<Observations.Replica> live;

  /** The listeners whose records are counted. */
  final List<String> countedNames;

  /** By listener, as are the next two. */
  final Map<String, List<ConsumerThread>> threads;

  final Map<String, BatchCost> batches = new HashMap<>();
  final Map<String, ListenerHealth> health = new TreeMap<>();

  Listeners(Observations seen) {
    if (seen.consumers().isEmpty()) {
      counted = seen;
      series = ServiceSeries.of(seen);
      offered = series.intervals();
      live = series.live();
      threads = Map.of();
      countedNames = List.of();
      return;
    }
    seen.consumers().stream()
        .collect(Collectors.groupingBy(ConsumerThread::pool))
        .forEach(
            (pool, own) -> {
              if (own.stream().anyMatch(ConsumerThread::takesBatches)) {
                batches.put(pool, BatchCost.of(own));
              }
            });
    RecordsAsRequests records = new RecordsAsRequests(seen, batches);
    counted = records.counting(Measure.COMPLETIONS);
    countedNames = records.listeners;
    series = ServiceSeries.of(counted);
    offered = ServiceSeries.of(records.counting(Measure.ARRIVALS)).intervals();
    Set<String> ids =
        series.live().stream().map(Observations.Replica::id).collect(Collectors.toSet());
    live = seen.replicas().stream().filter(replica -> ids.contains(replica.id())).toList();
    threads =
        seen.consumers().stream()
            .filter(thread -> ids.contains(thread.replica()))
            .collect(Collectors.groupingBy(ConsumerThread::pool));
  }

  /** History from before the listeners were seen has their use of the pools, but not their work. */
  LoadHistory comparable(LoadHistory past) {
    return threads.isEmpty()
        ? past
        : past.without(one -> threads.keySet().stream().noneMatch(one.pools()::containsKey));
  }

  /** Judges each listener, and adds what is wrong with them to the rest. */
  ServiceHealth judged(ServiceHealth rest, List<Trouble> earlier) {
    threads.forEach((pool, own) -> health.put(pool, new ListenerHealth(pool, own, earlier)));
    return health.isEmpty() ? rest : rest.with(health.values());
  }
}

package dev.poolsight.agent.window;

import dev.poolsight.agent.config.EntryConfig;
import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.agent.config.PoolLookup;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.agent.recognise.Catalogue;
import dev.poolsight.agent.recognise.Entry;
import dev.poolsight.agent.recognise.Facts;
import dev.poolsight.agent.window.derive.DerivedMeasures;
import dev.poolsight.agent.window.identity.PoolRegistry;
import dev.poolsight.agent.window.table.Replica;
import dev.poolsight.analyzer.internal.observe.Measure;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Collects what a service's replicas showed, and says what is missing. */
final class MissingMetrics {
  /** An unread pool counts if callers waited for it in half of this many of the last scrapes. */
  private static final int RECENT_SCRAPES = 4;

  private final Catalogue catalogue;
  private final Set<String> unreadPools = new TreeSet<>();
  private final List<MissingMetric> gaps = new ArrayList<>();
  private final Set<String> metricsWithoutUnit = new TreeSet<>();

  private int replicas;
  private int mixedReplicas;
  private int replicasWithoutServiceLabel;
  private boolean requests;
  private boolean cpu;
  private boolean cpuSampled;
  private boolean cores;
  private boolean overflowed;
  private boolean pooled;
  private boolean counted;
  boolean ambiguousContainer;
  boolean replicasRefused;
  boolean samplesUnattributed;

  MissingMetrics(Catalogue catalogue) {
    this.catalogue = catalogue;
  }

  void note(Replica replica, boolean mixed) {
    replicas++;
    mixedReplicas += mixed ? 1 : 0;
    replicasWithoutServiceLabel += replica.serviceLabelled ? 0 : 1;
    overflowed |= replica.own.timeline.head().overflowed;
    pooled |= !replica.own.timeline.head().pooledParts.isEmpty();
  }

  void note(DerivedMeasures run) {
    counted = counted || run.replicaKnows(Measure.REQUESTS);
    requests = requests || counted || hasRequestTimer(run);
    cores = cores || run.replicaKnows(Measure.CORES);
    for (DerivedMeasures.Part part : run.others) {
      if (part.knows(Facts.UNREAD_POOL) && queuedLately(part)) {
        unreadPools.add(part.unit().pool);
      }
      boolean estimated = part.knows("cpu_seconds") && part.knows("cpu_share");
      cpuSampled = cpuSampled || estimated;
      cpu = cpu || part.knows("cpu_time_seconds") || (part.knows("cpu_seconds") && !estimated);
      if (!part.unit().metricWithoutUnit.isEmpty()) {
        metricsWithoutUnit.add(part.unit().metricWithoutUnit);
      }
    }
  }

  private static boolean queuedLately(DerivedMeasures.Part part) {
    int scrapes = Math.min(RECENT_SCRAPES, part.facts().length());
    int queued = 0;
    for (int back = 1; back <= scrapes; back++) {
      queued += part.at(Facts.UNREAD_POOL, part.facts().length() - back) > 0 ? 1 : 0;
    }
    return 2 * queued >= scrapes;
  }

  private static boolean hasRequestTimer(DerivedMeasures run) {
    return run.others.stream()
        .anyMatch(
            part ->
                part.unit().entry.slot("requests") >= 0
                    && part.facts().has(part.unit().entry.slot("requests")));
  }

  boolean hasRequests() {
    return requests || mixedReplicas > 0;
  }

  /** The gaps, the blocking ones first. */
  List<MissingMetric> list(ServiceConfig config, PoolRegistry registry) {
    identity(registry);
    if (replicas > mixedReplicas) {
      service(config, registry.pools());
      PoolLookup lookup =
          PoolLookup.of(registry.pools(), pool -> pool.name, pool -> pool.reportedAs.kind());
      registry.pools().forEach(pool -> pool(lookup.config(config, pool.name), pool));
    }
    gaps.sort(Comparator.comparing(gap -> !gap.blocking()));
    return List.copyOf(gaps);
  }

  private void identity(PoolRegistry registry) {
    if (mixedReplicas > 0 || samplesUnattributed) {
      add(
          null,
          "a label that tells its processes apart",
          "Numbers that could be from any of several processes are not used. Give each an"
              + " `instance` label or a `service.instance.id` (in Spring Boot,"
              + " `management.metrics.tags.instance=${HOSTNAME}`; in Vector, `instance_tag`), or"
              + " name the label that differs under `identity.replica_labels`. If it"
              + " only tells two scrapers apart, name it under `identity.scraper_labels`.",
          mixedReplicas > 0);
    }
    if (replicasWithoutServiceLabel > 1) {
      add(
          null,
          "a label that names the service",
          "Its "
              + replicasWithoutServiceLabel
              + " targets are taken for replicas of one service. If they are not, label them (in"
              + " Spring Boot, `management.metrics.tags.application=NAME`), or name the label under"
              + " `identity.service_labels`.",
          false);
    }
    if (replicasRefused) {
      add(null, "some of its replicas", "Raise `limits.replicas_per_service`.", true);
    }
    if (registry.overLimit() > 0) {
      add(null, registry.overLimit() + " of its pools", "Raise `limits.pools_per_service`.", false);
    }
    if (overflowed || (pooled && !counted)) {
      add(
          null,
          "the request timer's totals",
          "It has too many series. Remove the label that has so many values, or raise"
              + " `limits.series_per_replica`.",
          false);
    }
  }

  private void service(ServiceConfig config, List<PoolRegistry.Pool> pools) {
    boolean requestPool = has(pools, EntryConfig.Role.REQUEST);
    boolean countsRequests =
        pools.stream()
            .anyMatch(
                pool ->
                    pool.entry.config().role() == EntryConfig.Role.REQUEST
                        && pool.known.contains("completions"));
    boolean consumes = has(pools, EntryConfig.Role.CONSUMER);
    if (requests && !requestPool && !consumes) {
      add(null, "the request thread pool", remedy("request_pool"), false);
    }
    if (!requests
        && !countsRequests
        && !consumes
        && (requestPool || has(pools, EntryConfig.Role.BORROWED))) {
      add(null, "a request timer", remedy("requests"), requestPool);
    }
    for (String metrics : unreadPools) {
      add(
          null,
          MissingMetric.UNREAD_POOL,
          "Its gauges ("
              + metrics
              + ") show callers waiting, so it may be the real limit, and no other pool is safe to grow. `poolsight doctor` drafts the entry.",
          false);
    }
    metricsWithoutUnit.forEach(metric -> unit(null, metric));
    if (!cpu) {
      add(null, cpuSampled ? "exact CPU time" : "CPU time", remedy("cpu_time_seconds"), false);
    }
    if ((cpu || cpuSampled) && !cores && config.cores() == null) {
      add(null, "the number of cores", remedy("cores"), false);
    }
    if (ambiguousContainer) {
      add(
          null,
          "which of the pod's containers it runs in",
          "Its CPU quota is not used. Give its metrics a `container` label or a"
              + " `k8s.container.name`, or name the container after the service.",
          false);
    }
  }

  private void pool(PoolConfig config, PoolRegistry.Pool pool) {
    boolean readable = pool.known.contains("busy") || pool.known.contains("completions");
    if (!pool.used && readable) {
      return; // Nothing is lost on a pool that does no work.
    }
    EntryConfig entry = pool.entry.config();

    if (!pool.known.contains("size") && config.size() == null) {
      add(
          pool.name,
          "its size",
          entry.missing().getOrDefault("size", "Give the pool's `size` in the config file."),
          true);
    }
    if (pool.entry.isConsumer() && !pool.known.contains("waiting")) {
      add(
          pool.name,
          "its lag",
          entry
              .missing()
              .getOrDefault("waiting", "Keep the lag of each partition in the metrics pipeline."),
          false);
    }
    if (!pool.metricWithoutUnit.isEmpty()) {
      unit(pool.name, pool.metricWithoutUnit);
    }
    if (pool.known.contains("hold_seconds")
        || (entry.role() == EntryConfig.Role.REQUEST && requests)) {
      return;
    }
    boolean littlesLaw =
        pool.known.contains("busy")
            && (pool.known.contains("completions")
                || (entry.role() == EntryConfig.Role.BORROWED && requests));
    add(
        pool.name,
        pool.known.contains("completions") ? "its hold time" : "its throughput and hold time",
        entry.missing().getOrDefault("hold_seconds", "Export a timer of how long slots are held.")
            + (littlesLaw ? " Meanwhile it is estimated from the busy gauge, which is noisy." : ""),
        !littlesLaw);
  }

  private void unit(@Nullable String pool, String metric) {
    add(
        pool,
        "the unit of " + metric,
        "The metric is not used. Send it with its unit, or state one in a `catalogue` entry, as in `"
            + metric
            + " in ms`.",
        false);
  }

  private static boolean has(List<PoolRegistry.Pool> pools, EntryConfig.Role role) {
    return pools.stream().anyMatch(pool -> pool.entry.config().role() == role);
  }

  private String remedy(String fact) {
    for (Entry entry : catalogue.entries()) {
      String remedy = entry.isPool() ? null : entry.config().missing().get(fact);
      if (remedy != null) {
        return remedy;
      }
    }
    return "Add the metric, and a `catalogue` entry for it.";
  }

  private void add(@Nullable String pool, String missing, String remedy, boolean blocking) {
    gaps.add(new MissingMetric(pool, missing, remedy, blocking));
  }
}

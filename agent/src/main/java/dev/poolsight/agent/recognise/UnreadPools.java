package dev.poolsight.agent.recognise;

import dev.poolsight.agent.decode.Sample;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Watches gauges that no entry reads, but that are named like a pool's size, busy count and queue.
 * Nothing of them goes further until they show a full pool with callers waiting.
 */
final class UnreadPools {
  private static final int MAX_NAMES = 20_000;
  private static final int MAX_POOLS = 10_000;

  private record Key(String family, Map<String, String> resource, Map<String, String> labels) {}

  /** The latest readings of one pool. Its gauges may come in any order, and in separate records. */
  private static final class Gauges {
    String sizeMetric = "";
    String busyMetric = "";
    double size = Double.NaN;
    double busy = Double.NaN;
    boolean wasFull;
  }

  private final Map<String, Optional<PoolGauge>> byName = new HashMap<>();
  private final Map<Key, Gauges> pools = new LinkedHashMap<>(16, 0.75f, true);

  boolean wants(String name) {
    return gauge(name) != null;
  }

  private @Nullable PoolGauge gauge(String name) {
    if (byName.size() == MAX_NAMES) {
      byName.clear();
    }
    return byName.computeIfAbsent(name, key -> Optional.ofNullable(PoolGauge.of(key))).orElse(null);
  }

  /** Takes a reading. For the queue of a pool that has been full, returns a sample to be read. */
  @Nullable Sample queue(Sample sample) {
    PoolGauge gauge = gauge(sample.name());
    if (gauge == null) {
      return null;
    }
    Key key = new Key(gauge.family(), sample.resource(), sample.labels());
    Gauges pool = pools.computeIfAbsent(key, unused -> new Gauges());
    if (pools.size() > MAX_POOLS) {
      pools.remove(pools.keySet().iterator().next());
    }
    if (gauge.fact().equals(PoolGauge.WAITING)) {
      boolean queued = pool.size >= 1 && pool.busy >= pool.size && sample.value() > 0;
      pool.wasFull |= queued;
      return pool.wasFull ? asQueue(sample, pool, queued ? sample.value() : 0) : null;
    }
    if (gauge.fact().equals(PoolGauge.BUSY)) {
      pool.busyMetric = sample.name();
      pool.busy = sample.value();
    } else if (sample.name().equals(pool.sizeMetric) || !(sample.value() <= pool.size)) {
      // Of the slots that are open and those that may be, the larger is the bound.
      pool.sizeMetric = sample.name();
      pool.size = sample.value();
    }
    return null;
  }

  private static Sample asQueue(Sample sample, Gauges pool, double waiting) {
    Map<String, String> labels = new HashMap<>(sample.labels());
    labels.put(
        "unread_metrics", String.join(", ", pool.sizeMetric, pool.busyMetric, sample.name()));
    return new Sample(
        "poolsight_unread_pool_waiting",
        sample.resource(),
        labels,
        waiting,
        sample.timeMillis(),
        Sample.NO_TIME,
        false,
        "",
        sample.format());
  }
}

package dev.poolsight.benchmarks.scorecard;

import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.SampleSink;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * The baseline, as a dashboard would have it: capacity is throughput over the busiest pool's
 * utilisation. It reads the samples itself, and shares nothing with the fit.
 */
public final class UtilisationRule implements SampleSink {
  /** Where a kind of pool keeps its figures. Busy is total hold time, or else a gauge. */
  private record Names(String kind, String size, String busy) {}

  private record Key(String name, Map<String, String> labels) {
    String pool() {
      return labels.getOrDefault("pool", labels.getOrDefault("name", ""));
    }
  }

  /** A pool's name and kind, and the share of it in use. */
  record Use(String pool, String kind, double ratio) {}

  private static final Set<Names> KINDS =
      Set.of(
          new Names(
              "tomcat", "tomcat_threads_config_max_threads", "tomcat_global_request_seconds_sum"),
          new Names("hikari", "hikaricp_connections_max", "hikaricp_connections_usage_seconds_sum"),
          new Names("executor", "executor_pool_core_threads", "executor_seconds_sum"),
          new Names(
              "r2dbc", "r2dbc_pool_max_allocated_connections", "r2dbc_pool_acquired_connections"));
  private static final String REQUESTS = "http_server_requests_seconds_count";
  private static final String TASKS = "executor_seconds_count";
  private static final String WAITS = "hikaricp_connections_acquire_seconds_sum";

  private final Map<Key, Series> series = new HashMap<>();

  private static final class Series {
    double last;
    long lastMillis;
    double increase;
    double integral;
    double seconds;

    double rate() {
      return seconds == 0 ? 0 : increase / seconds;
    }
  }

  @Override
  public boolean wants(String name) {
    return name.equals(REQUESTS)
        || name.equals(TASKS)
        || name.equals(WAITS)
        || KINDS.stream().anyMatch(kind -> kind.size.equals(name) || kind.busy.equals(name));
  }

  @Override
  public void accept(Sample sample) {
    Series one = series.computeIfAbsent(new Key(sample.name(), sample.labels()), k -> new Series());
    if (one.lastMillis != 0) {
      double seconds = (double) (sample.timeMillis() - one.lastMillis) / 1000;
      one.seconds += seconds;
      one.increase += sample.value() >= one.last ? sample.value() - one.last : sample.value();
      one.integral += sample.value() * seconds;
    }
    one.last = sample.value();
    one.lastMillis = sample.timeMillis();
  }

  @Override
  public void dropped(String cause, String detail) {
    throw new IllegalStateException("The baseline could not read a scrape: " + detail);
  }

  /** Starts a new period to average over. */
  public void restart() {
    for (Series one : series.values()) {
      one.increase = 0;
      one.integral = 0;
      one.seconds = 0;
    }
  }

  /** Connections in use on average over all replicas, by Little's law. */
  public double busyConnections() {
    return rate(key -> key.name.equals("hikaricp_connections_usage_seconds_sum"));
  }

  /** Callers waiting for a connection on average over all replicas, by Little's law. */
  public double waitingForConnections() {
    return rate(key -> key.name.equals(WAITS));
  }

  double capacityPerSecond(Map<String, Integer> resized) {
    double requests =
        rate(
            k ->
                k.name.equals(REQUESTS)
                    && !k.labels.getOrDefault("uri", "").startsWith("/actuator"));
    if (requests == 0) {
      // Every stage of a pipeline completes each job once.
      long stages =
          series.keySet().stream()
              .filter(k -> k.name.equals(TASKS))
              .map(Key::pool)
              .distinct()
              .count();
      requests = rate(key -> key.name.equals(TASKS)) / (double) stages;
    }
    return requests / busiest(resized).ratio;
  }

  Use busiest(Map<String, Integer> resized) {
    Map<String, Use> uses = new TreeMap<>();
    series.forEach(
        (key, size) -> {
          for (Names kind : KINDS) {
            if (kind.size.equals(key.name) && size.last > 0 && !uses.containsKey(key.pool())) {
              uses.put(key.pool(), use(key.pool(), kind, resized));
            }
          }
        });
    return uses.values().stream()
        .max(Comparator.comparingDouble(Use::ratio))
        .orElse(new Use("", "", 0));
  }

  private Use use(String pool, Names kind, Map<String, Integer> resized) {
    Integer newSize = resized.getOrDefault(pool, resized.get(kind.kind));
    double slots = 0;
    double busy = 0;
    for (Map.Entry<Key, Series> entry : series.entrySet()) {
      Series one = entry.getValue();
      if (!entry.getKey().pool().equals(pool) || one.seconds == 0) {
        continue;
      }
      if (entry.getKey().name.equals(kind.size)) {
        slots += newSize == null ? one.last : (double) newSize;
      } else if (entry.getKey().name.equals(kind.busy)) {
        busy += kind.busy.endsWith("_sum") ? one.rate() : one.integral / one.seconds;
      }
    }
    return new Use(pool, kind.kind, slots == 0 ? 0 : busy / slots);
  }

  private double rate(Predicate<Key> which) {
    return series.entrySet().stream()
        .filter(entry -> which.test(entry.getKey()))
        .mapToDouble(entry -> entry.getValue().rate())
        .sum();
  }
}

package dev.poolsight.agent.assess;

import dev.poolsight.analyzer.internal.health.ConsumerLag;
import dev.poolsight.analyzer.internal.model.Assignment;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.sizing.ListenerSizer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a listener's lag and partitions mean under a question. What is unknown is NaN. */
public record ConsumerOutlook(Assessment service, AssessedPool pool, ConsumerLag lag) {

  /** Returns null for a pool that is no listener. */
  public static @Nullable ConsumerOutlook of(Assessment service, AssessedPool pool) {
    ConsumerLag lag = pool.status().consumer();
    return lag == null ? null : new ConsumerOutlook(service, pool, lag);
  }

  /** Until it has caught up: as is seen, unless the question changes it. Infinite if never. */
  public double drainSeconds() {
    return pool.tree().unchanged() || lag.stuckThreads() > 0
        ? lag.drainSeconds()
        : drainSeconds(Map.of());
  }

  /** The same by the model, with other sizes. */
  public double drainSeconds(Map<String, Integer> sizes) {
    Network network = pool.tree().network();
    Station station = pool.station();
    if (network == null || station == null) {
      return Double.NaN;
    }
    double spare = network.withSizes(sizes).capacityPerSecond() - pool.tree().loadPerSecond();
    double backlog = lag.behindThreads() > 0 ? lag.records() : 0 * lag.records();
    return spare > 0
        ? backlog / (spare * network.visitsPerRequest(station))
        : Double.POSITIVE_INFINITY;
  }

  public @Nullable Assignment assignment() {
    Network network = pool.tree().network();
    return network == null ? null : network.assignments().get(pool.name());
  }

  /** Those of its topics; where some threads are idle, as many as have work. */
  public double partitions() {
    Assignment assignment = assignment();
    return assignment != null && Double.isFinite(assignment.partitions())
        ? assignment.partitions()
        : lag.partitions();
  }

  /** Over all replicas. */
  public double threads() {
    return pool.tree().unchanged() ? lag.threads() : pool.size() * service.replicas();
  }

  /** How many threads with equal shares would carry as much. */
  public double effectiveThreads() {
    Assignment assignment = assignment();
    return assignment == null
        ? Double.NaN
        : assignment.effectiveThreads(pool.size() * service.replicas());
  }

  /** The partitions that carry the peak with headroom, if their records are spread evenly. */
  public double neededPartitions() {
    Network network = pool.tree().network();
    Station station = pool.station();
    return network == null || station == null || pool.need() == null
        ? Double.NaN
        : ListenerSizer.partitions(network, station, pool.tree().goal());
  }

  /** What is wrong with it, for the verdict. */
  String words() {
    String waiting = lag.records() >= 1 ? Formats.fill("%s records", Math.rint(lag.records())) : "";
    if (lag.stuckThreads() > 0) {
      return Formats.fill(
          "%s of the %s threads of %s %s records and %s none%s",
          lag.stuckThreads(),
          lag.threads(),
          pool.name(),
          lag.stuckThreads() == 1 ? "has" : "have",
          lag.stuckThreads() == 1 ? "finishes" : "finish",
          waiting.isEmpty() ? "" : ", with about " + waiting + " waiting");
    } else if (waiting.isEmpty()) {
      return Formats.fill(
          "%s of the %s threads of %s never wait for a record",
          lag.behindThreads(), lag.threads(), pool.name());
    } else if (Double.isFinite(lag.drainSeconds())) {
      return Formats.fill(
          "%s is %s behind, and will catch up in about %s",
          pool.name(), waiting, Formats.duration(Math.ceil(lag.drainSeconds())));
    }
    return Formats.fill(
        "%s is %s behind, and %s",
        pool.name(),
        waiting,
        lag.growthPerSecond() >= 1
            ? Formats.fill("falls behind by %s more a second", Math.rint(lag.growthPerSecond()))
            : "is not catching up");
  }
}

package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * How one pool stands now, read from its latest scrapes without any model.
 *
 * @param size the smallest among the live replicas; infinite if unbounded, NaN if unknown
 * @param utilisation mean over replicas
 * @param waiting at the last scrape, over all replicas
 * @param growthPerSecond how fast the queue has clearly been growing, over all replicas; else 0
 * @param fullReplicas replicas in which it has been full throughout
 * @param stalledReplicas replicas in which callers are held up by a stall, a deadlock or a leak
 * @param starvedOpen where callers wait and the pool does not grow, the slots it has open; else NaN
 * @param leakedSlots in the worst replica, slots that stay busy beyond what completions explain
 * @param consumer for a listener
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
    double leakedSlots,
    @Nullable ConsumerLag consumer) {

  /** Long enough to tell a queue from a burst, short enough to follow an incident. */
  public static final double LATELY_SECONDS = 30;

  /** A difference of this many standard errors is more than chance, in a test that is made once. */
  static final double CLEAR_SIGMAS = 2;

  /** The same for a test that is made at every scrape, where chance must be rare. */
  static final double RARE_SIGMAS = 4;

  public static PoolStatus of(
      PoolInfo pool,
      List<Observations.Replica> live,
      TopologyHints hints,
      boolean lifetime,
      ServiceHealth health) {
    List<ReplicaPool> all =
        live.stream().flatMap(one -> ReplicaPool.of(pool, one, hints, lifetime).stream()).toList();
    List<ReplicaPool> full = all.stream().filter(ReplicaPool::backedUp).toList();
    Readings settings =
        all.stream()
            .min(Comparator.comparingDouble(ReplicaPool::size))
            .map(ReplicaPool::last)
            .orElse(Readings.NONE);
    double size = known(all, ReplicaPool::size).min().orElse(Double.NaN);
    double busy = known(all, ReplicaPool::busy).average().orElse(Double.NaN);
    // Just after an outage, the timer covers only part of the time that the gauge stands for.
    boolean resumed =
        !health.outages().isEmpty()
            && health.in(pool.name()).stream().noneMatch(one -> one.kind() == Trouble.Kind.LEAK);
    double leaked = resumed ? 0 : known(all, ReplicaPool::leakedSlots).max().orElse(0);
    int fullReplicas = full.size();
    int stalled = 0;
    double starvedOpen = Double.NaN;
    for (Trouble trouble : health.in(pool.name())) {
      Trouble.Evidence seen = trouble.evidence();
      if (trouble.kind() == Trouble.Kind.CANNOT_CREATE) {
        starvedOpen = seen.open();
      } else if (trouble.isOutage()) {
        stalled += trouble.replicas();
      } else if (trouble.kind().isFault()) {
        leaked = seen.lostSlots() > leaked ? seen.lostSlots() : leaked;
      } else if (trouble.blocking()) {
        fullReplicas = Math.max(fullReplicas, trouble.replicas());
        // A pool that reports no size has shown it, by staying at one figure while callers wait.
        size = Double.isNaN(size) && seen.size() >= 1 ? Math.rint(seen.size()) : size;
      }
    }
    return new PoolStatus(
        size,
        settings.get(Measure.MAX_SIZE),
        settings.get(Measure.QUEUE_CAPACITY),
        Double.isFinite(size) ? Math.min(1, busy / size) : Double.NaN,
        busy > size ? size : busy, // A timer can overshoot, and a gauge can after a resize.
        known(all, one -> one.last().get(Measure.WAITING)).reduce(Double::sum).orElse(Double.NaN),
        known(
                full.isEmpty() && fullReplicas + stalled > 0 ? all : full,
                ReplicaPool::growthPerSecond)
            .sum(),
        fullReplicas,
        stalled,
        starvedOpen,
        stalled > 0 ? 0 : leaked,
        null);
  }

  /** A listener is full only if it falls behind. Its lag's growth is already in its arrivals. */
  public PoolStatus with(ListenerHealth listener) {
    Trouble trouble = listener.trouble;
    int full = trouble != null && trouble.kind() == Trouble.Kind.OVERLOAD ? trouble.replicas() : 0;
    return new PoolStatus(
        size,
        maxSize,
        queueCapacity,
        utilisation,
        busy,
        waiting,
        0,
        full,
        stalledReplicas,
        starvedOpen,
        0,
        listener.lag);
  }

  /** The same pool, if it can never open more slots than this. */
  public PoolStatus heldTo(int slots) {
    return new PoolStatus(
        slots,
        maxSize,
        queueCapacity,
        Math.min(1, busy / slots),
        Math.min(busy, slots),
        waiting,
        growthPerSecond,
        fullReplicas,
        stalledReplicas,
        starvedOpen,
        leakedSlots,
        consumer);
  }

  /** Whether its queue cannot be draining. */
  public boolean overwhelmed() {
    return fullReplicas > 0 || stuck();
  }

  /** Whether it is stalled, or cannot open its slots. */
  public boolean stuck() {
    return stalledReplicas > 0 || !Double.isNaN(starvedOpen);
  }

  private static DoubleStream known(List<ReplicaPool> all, ToDoubleFunction<ReplicaPool> value) {
    return all.stream().mapToDouble(value).filter(each -> !Double.isNaN(each));
  }

  /** A bound that the metrics neither show in force nor rule out, or NaN. */
  public double possibleSize() {
    return size == Double.POSITIVE_INFINITY && Double.isFinite(maxSize) ? maxSize : Double.NaN;
  }
}

package dev.poolsight.analyzer.internal.sizing;

import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.nested.NestedPools;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntToDoubleFunction;

/**
 * Sizes a network with listeners. Their capacity rises in steps, each time that the busiest thread
 * loses a partition, and stops at one partition a thread. A search that adds one thread at a time
 * would stop on the first step.
 */
public final class ListenerSizer {
  /** The last step towards a capacity is not worth a thread, so this share of it counts as all. */
  private static final double REACHED_RATIO = 0.985;

  /** With the partitions unknown, uneven shares are allowed this many times the even need. */
  private static final int MOST_UNEVEN_FACTOR = 4;

  private ListenerSizer() {}

  static Sizes of(Network network, Goal goal, boolean cpuFull) {
    Map<String, Goal.Bounds> bounds = new HashMap<>(goal.bounds());
    network
        .assignments()
        .forEach(
            (pool, assignment) -> {
              Goal.Bounds own = goal.boundsOf(pool);
              int most = (int) Math.min(own.max(), assignment.mostUsefulSize(network.replicas()));
              bounds.put(pool, new Goal.Bounds(own.min(), Math.max(own.min(), most), 1, 0));
            });
    Goal capped = new Goal(goal.demandPerSecond(), goal.utilisation(), goal.waitSeconds(), bounds);
    Network even = network.withEvenShares();
    Sizes evenly = new TreeSizer(even, capped).size(cpuFull);
    Map<String, Sizes.Size> pools = new LinkedHashMap<>(evenly.pools());
    Network sized = even.withSizes(Sizes.needed(pools));
    double target = Math.min(goal.capacityPerSecond(), evenly.capacityPerSecond());
    network
        .assignments()
        .forEach(
            (pool, assignment) ->
                pools.computeIfPresent(
                    pool,
                    (unused, need) ->
                        size(sized.withAssignment(pool, assignment), pool, need, capped, target)));
    return new Sizes(
        pools, evenly.ceiling(), network.withSizes(Sizes.needed(pools)).capacityPerSecond());
  }

  /** The replicas that carry the demand with today's sizes, or as much of it as any number can. */
  static int replicas(Network network, Goal goal) {
    int evenly = TreeSizer.replicas(network.withEvenShares(), goal);
    return fewest(
        Math.min(NestedPools.MAX_SIZE, MOST_UNEVEN_FACTOR * evenly),
        goal.capacityPerSecond(),
        count -> network.withReplicas(count).capacityPerSecond());
  }

  /** The partitions that give a listener one for each thread of the goal, in every replica. */
  public static int partitions(Network network, Station listener, Goal goal) {
    double threads =
        goal.capacityPerSecond()
            * network.visitsPerRequest(listener)
            * network.holdSeconds(listener);
    double each = Math.min(NestedPools.MAX_SIZE, REACHED_RATIO * threads / network.replicas());
    return (int) Math.ceil(each) * network.replicas();
  }

  private static Sizes.Size size(
      Network network, String pool, Sizes.Size evenly, Goal goal, double target) {
    IntToDoubleFunction capacity =
        size -> network.withSizes(Map.of(pool, size)).capacityPerSecond();
    boolean heldBack =
        evenly.reason() == Sizes.Reason.CPU || evenly.reason() == Sizes.Reason.DOWNSTREAM;
    int most =
        heldBack
            ? evenly.needed()
            : Math.min(goal.boundsOf(pool).max(), MOST_UNEVEN_FACTOR * evenly.needed());
    int needed = fewest(most, target, capacity);
    double alone = network.boundPerSecond(network.pool(pool).withServers(most));
    Sizes.Reason reason =
        heldBack
            ? evenly.reason()
            : goal.metBy(alone) ? Sizes.Reason.HEADROOM : Sizes.Reason.MAXIMUM;
    Sizes.Size range = Sizes.Size.withRange(needed, reason, goal, pool, 1);
    int low = fewest(needed, target * range.low() / range.needed(), capacity);
    return new Sizes.Size(
        range.needed(), Math.max(low, range.floor()), range.high(), range.floor(), range.reason());
  }

  /** By bisection, the lowest count that reaches a target, or all that the highest does. */
  private static int fewest(int most, double target, IntToDoubleFunction capacity) {
    double aim = REACHED_RATIO * Math.min(target, capacity.applyAsDouble(most));
    int tooFew = 0;
    int enough = most;
    while (enough - tooFew > 1) {
      int middle = (tooFew + enough) / 2;
      if (capacity.applyAsDouble(middle) >= aim) {
        enough = middle;
      } else {
        tooFew = middle;
      }
    }
    return enough;
  }
}

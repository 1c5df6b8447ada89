package dev.poolsight.analyzer.internal.sizing;

import dev.poolsight.analyzer.nested.NestedPools;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What sizes must achieve.
 *
 * @param waitSeconds the longest mean wait for a slot; null for half the pool's own hold time
 * @param bounds by pool
 */
public record Goal(
    double demandPerSecond,
    double utilisation,
    @Nullable Double waitSeconds,
    Map<String, Bounds> bounds) {

  /** Sizes that come this close to the goal have met it, and must not ask for another replica. */
  private static final double CLOSE_ENOUGH = 0.97;

  /**
   * The constraints on one pool.
   *
   * @param seenBusy slots that keep being seen in use: bursts that no mean shows need them
   */
  public record Bounds(int min, int max, int heldAtOnce, int seenBusy) {
    static final Bounds NONE = new Bounds(1, NestedPools.MAX_SIZE, 1, 0);
  }

  /** Callers that each hold several slots deadlock unless one of them can always finish. */
  public static int deadlockFloor(int callers, int heldAtOnce) {
    return (int) Math.min(NestedPools.MAX_SIZE, (long) callers * (heldAtOnce - 1) + 1);
  }

  public double capacityPerSecond() {
    return demandPerSecond / utilisation;
  }

  public boolean metBy(double reachedPerSecond) {
    return reachedPerSecond >= CLOSE_ENOUGH * capacityPerSecond();
  }

  /** The replicas that meet the goal, when each can complete this much. */
  public int replicas(double eachPerSecond) {
    return replicas(eachPerSecond, Double.POSITIVE_INFINITY);
  }

  /** The same, but no more than it takes to reach a limit that they all share. */
  int replicas(double eachPerSecond, double sharedPerSecond) {
    double wanted = Math.min(CLOSE_ENOUGH * capacityPerSecond(), sharedPerSecond);
    return (int)
        Math.max(1, Math.min(NestedPools.MAX_SIZE, Math.ceil(wanted / eachPerSecond - 1e-9)));
  }

  public Bounds boundsOf(String pool) {
    return bounds.getOrDefault(pool, Bounds.NONE);
  }

  double waitSeconds(double holdSeconds) {
    return waitSeconds == null ? holdSeconds / 2 : waitSeconds;
  }
}

package dev.poolsight.analyzer.internal.health;

import org.jspecify.annotations.Nullable;

/**
 * Something that is seen to be wrong with a service.
 *
 * @param pool null for the requests as a whole, or the cores
 * @param sinceMillis the end of the first interval that showed it; for a lone dump, its time
 * @param replicas how many have it
 * @param blocking whether callers are being held up; otherwise it is a risk, or they fail at once
 * @param evidence from the replica that has it worst
 */
public record Trouble(
    Kind kind,
    @Nullable String pool,
    long sinceMillis,
    int replicas,
    boolean blocking,
    Evidence evidence) {

  /** In order of precedence: an earlier kind can be the cause of a later one. */
  public enum Kind {
    /** Callers wait or time out while the pool has few of its slots open. */
    CANNOT_CREATE,
    /** Those who hold the slots are themselves waiting for one. */
    DEADLOCK,
    /** Work is held and does not complete. */
    STALLED,
    /** Slots are taken and never come back. */
    LEAK,
    /** Work other than requests fills a pool that requests wait for. */
    SHARED_POOL,
    /** Tasks wait for an executor that stays below its maximum until its queue is full. */
    CORE_SIZE,
    CORES_FULL,
    /** Work completes, but its queue does not clear. */
    OVERLOAD,
    /** Many requests end in an error. */
    FAILING;

    /** Whether no pool size would mend it. */
    public boolean isFault() {
      return this == CANNOT_CREATE || this == DEADLOCK || this == STALLED || this == LEAK;
    }
  }

  /**
   * The figures of one replica. What is unknown is NaN.
   *
   * @param busy slots in use at the last scrape; requests in flight; or cores in use
   * @param size the pool's size, or the figure at which its busy count is pinned
   * @param waiting callers queued at the last scrape, by the pool's gauge or by the rise in sockets
   * @param lostSlots slots that are taken beyond what completed work explains
   * @param growthPerSecond how fast the queue, or for a leak the lost slots, have grown
   * @param perSecond successes lately
   * @param failuresPerSecond errors or timeouts lately
   * @param requestsInFlight in the whole replica
   * @param baseline how it was before
   */
  public record Evidence(
      double busy,
      double size,
      double open,
      double waiting,
      double lostSlots,
      double growthPerSecond,
      double perSecond,
      double failuresPerSecond,
      double requestsInFlight,
      Baseline baseline) {}

  /** How a pool or the requests of one replica behaved before a trouble. What is unknown is NaN. */
  public record Baseline(double perSecond, double holdSeconds, double busy, double sockets) {
    public static final Baseline UNKNOWN =
        new Baseline(Double.NaN, Double.NaN, Double.NaN, Double.NaN);
  }

  /** Whether work has stopped for a reason that says nothing of the service's capacity. */
  public boolean isOutage() {
    return blocking && kind.isFault();
  }
}

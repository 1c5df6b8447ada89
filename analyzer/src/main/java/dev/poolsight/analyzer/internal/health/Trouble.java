package dev.poolsight.analyzer.internal.health;

import org.jspecify.annotations.Nullable;

/**
 * Something that is seen to be wrong with a service.
 *
 * @param pool null for the requests as a whole, or the cores
 * @param sinceMillis the end of the first interval that showed it; for a lone dump, its time
 * @param replicas how many have it
 * @param evidence from the replica that has it worst
 */
public record Trouble(
    Kind kind,
    @Nullable String pool,
    long sinceMillis,
    int replicas,
    Impact impact,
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
    /** Requests take several times as long as before, though no queue is seen. */
    SLOW,
    /** Many requests end in an error. */
    FAILING,
    /** A trouble has ended, and requests are still delayed by its backlog. */
    RECOVERING;

    /** Whether no pool size would mend it. */
    public boolean isFault() {
      return compareTo(SHARED_POOL) <= 0;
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
   * @param holdSeconds the mean time of what ended lately
   * @param requestsInFlight in the whole replica
   * @param baseline how the pool, or the requests, behaved before
   * @param requestsBaseline how the replica's requests behaved before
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
      double holdSeconds,
      double requestsInFlight,
      Baseline baseline,
      Baseline requestsBaseline) {}

  /** How a pool or the requests of one replica behaved before a trouble. What is unknown is NaN. */
  public record Baseline(
      double perSecond, double holdSeconds, double busy, double waiting, double sockets) {}

  /** What it does to callers, the worst first. */
  public enum Impact {
    /** Next to nothing completes, so the figures of this time say nothing of capacity. */
    STOPPED,
    /** Work completes, but callers queue or some hang. */
    DELAYED,
    /** Nobody waits yet, or callers fail without waiting. */
    RISK
  }

  /** Whether callers are being held up. */
  public boolean blocking() {
    return impact != Impact.RISK;
  }

  public boolean isOutage() {
    return impact == Impact.STOPPED;
  }
}

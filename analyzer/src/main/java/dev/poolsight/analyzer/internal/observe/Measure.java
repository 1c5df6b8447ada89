package dev.poolsight.analyzer.internal.observe;

/**
 * One thing that can be read of a pool or a replica. A level is its value at the end of an
 * interval; any other measure is its increase over the interval.
 */
public enum Measure {
  /** Slots that can really serve at once. Infinite when there is no bound (virtual threads). */
  SIZE(true),
  /** The configured maximum, where it can differ from {@link #SIZE}, as in a JDK executor. */
  MAX_SIZE(true),
  /** The slots that a pool keeps to until its bounded queue is full, if it can then add more. */
  CORE_SIZE(true),
  /** Places in the queue. Infinite when unbounded, 0 when callers are turned away at once. */
  QUEUE_CAPACITY(true),
  /** Threads or connections that exist, busy or not. */
  OPEN(true),
  BUSY(true),
  WAITING(true),
  /** Slots that the pool counts as open, yet as neither busy nor idle. */
  LOST_SLOTS(true),
  /** Slots given back. For a request pool this includes probes and failures. */
  COMPLETIONS(false),
  /** Total time that the {@link #COMPLETIONS} held their slots, as reported. */
  HOLD_SECONDS(false),
  /** Sum of the squared hold times, estimated from a histogram's buckets. */
  HOLD_SQUARED_SECONDS(false),
  /** Attempts to take a slot, timed-out ones included. */
  ACQUISITIONS(false),
  WAIT_SECONDS(false),
  /** Attempts that timed out or were turned away. */
  REJECTIONS(false),
  /** Records written to the partitions that a listener reads. */
  ARRIVALS(false),

  /** Requests that completed without a server error. Probes are not among them. */
  REQUESTS(false),
  REQUEST_SECONDS(false),
  /** Sum of the squared times of the {@link #REQUESTS}, estimated from a histogram's buckets. */
  REQUEST_SQUARED_SECONDS(false),
  /** Requests that ended in a server error or were shed (status 429). */
  FAILURES(false),
  FAILURE_SECONDS(false),
  /** Health checks and scrapes. */
  PROBES(false),
  PROBE_SECONDS(false),
  IN_FLIGHT(true),
  /** Open client sockets: the only sign of the queue in front of Tomcat. */
  SOCKETS(true),
  CPU_SECONDS(false),
  /** The container's quota where it is known, otherwise the processors that the process sees. */
  CORES(true),
  CPU_PERIODS(false),
  THROTTLED_PERIODS(false),
  GC_PAUSES(false),
  GC_PAUSE_SECONDS(false),
  /** Elapsed time of the just-in-time compiler's threads, their waits for a core included. */
  COMPILATION_SECONDS(false),
  /** Seconds since the process started. */
  UPTIME_SECONDS(true);

  private final boolean level;

  Measure(boolean level) {
    this.level = level;
  }

  public boolean isLevel() {
    return level;
  }
}

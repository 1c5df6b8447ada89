package dev.poolsight.benchmarks.scorecard.incident;

/**
 * A calm stretch, a fault, and the time after it.
 *
 * @param timers whether its connection pool has them, or only gauges
 * @param tomcatGauges whether it reports request threads and sockets
 * @param capacityPerSecond by a load test, without the fault
 */
record Incident(
    String name,
    Kind kind,
    boolean timers,
    boolean tomcatGauges,
    int faultSecond,
    int recoverySecond,
    double capacityPerSecond,
    Script script,
    String description) {
  private static final int LEAST_GRACE_SECONDS = 30;
  private static final int GRACE_SCRAPES = 3;

  /** How long after users are first hurt the agent must have noticed. */
  static int graceSeconds(int scrapeSeconds) {
    return Math.max(LEAST_GRACE_SECONDS, GRACE_SCRAPES * scrapeSeconds);
  }
}

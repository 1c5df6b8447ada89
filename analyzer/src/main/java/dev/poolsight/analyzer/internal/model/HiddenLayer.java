package dev.poolsight.analyzer.internal.model;

/**
 * Servers beneath a pool that no metric shows, such as a database lock. All replicas share them.
 *
 * @param serviceSeconds the part of each borrow that is spent there, uncongested
 * @param contention how much each queued caller slows the servers, as a share of their speed
 * @param waitRatio its queue over that of exponential service
 * @param lowRatio with highRatio, the 90% interval of its capacity over the estimate
 */
public record HiddenLayer(
    String pool,
    int servers,
    double serviceSeconds,
    double contention,
    double waitRatio,
    double lowRatio,
    double highRatio) {

  /** Borrows a second, before contention. */
  public double capacityPerSecond() {
    return servers / serviceSeconds;
  }

  /** Mean callers queued there at a rate of borrows, when the pools have room for only so many. */
  public double queued(double borrowsPerSecond, double room) {
    return Queues.length(servers, borrowsPerSecond / capacityPerSecond(), waitRatio, room);
  }

  HiddenLayer slowedBy(double factor) {
    return new HiddenLayer(
        pool, servers, serviceSeconds * factor, contention, waitRatio, lowRatio, highRatio);
  }

  HiddenLayer doubled() {
    return new HiddenLayer(pool, 2 * servers, serviceSeconds, 0, waitRatio, lowRatio, highRatio);
  }
}

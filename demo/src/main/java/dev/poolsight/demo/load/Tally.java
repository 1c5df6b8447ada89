package dev.poolsight.demo.load;

/**
 * What a load generator counted over some time.
 *
 * @param shed arrivals that were not sent because too many requests were already open
 * @param latencySumSeconds over completed requests, from arrival to response
 */
public record Tally(
    double seconds,
    long arrived,
    long completed,
    long failed,
    long shed,
    double latencySumSeconds) {

  public Tally since(Tally earlier) {
    return new Tally(
        seconds - earlier.seconds,
        arrived - earlier.arrived,
        completed - earlier.completed,
        failed - earlier.failed,
        shed - earlier.shed,
        latencySumSeconds - earlier.latencySumSeconds);
  }

  public double offeredPerSecond() {
    return arrived / seconds;
  }

  public double completedPerSecond() {
    return completed / seconds;
  }

  /** Completions over arrivals. A queue that drains meanwhile does not take it past 1. */
  public double completedShare() {
    return Math.min(1, (double) completed / arrived);
  }

  /** NaN when nothing completed. */
  public double meanLatencySeconds() {
    return latencySumSeconds / completed;
  }
}

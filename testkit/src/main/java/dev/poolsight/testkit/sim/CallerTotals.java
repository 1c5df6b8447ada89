package dev.poolsight.testkit.sim;

/**
 * What the callers of a whole service have lived through, exactly, whatever its metrics say.
 *
 * @param failed errors, and requests that found no socket or lost their replica
 * @param waitedSeconds all callers' time so far: queueing for a thread and unanswered requests too
 */
public record CallerTotals(long sent, long succeeded, long failed, double waitedSeconds) {
  public CallerTotals since(CallerTotals earlier) {
    return new CallerTotals(
        sent - earlier.sent,
        succeeded - earlier.succeeded,
        failed - earlier.failed,
        waitedSeconds - earlier.waitedSeconds);
  }

  /** By Little's law, so that it rises during a hang, when no request ends to be timed. */
  public double meanLatencySeconds() {
    return waitedSeconds / (double) Math.max(1, sent);
  }
}

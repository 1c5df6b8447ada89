package dev.poolsight.agent.fleet;

import dev.poolsight.agent.store.CheckpointV1;

/**
 * Judges how current a service's data is. Old timestamps mean old data, unless they keep step with
 * our clock: then the data is live and its clock is wrong. A replay or a backlog runs faster than
 * our clock, and a failing pipeline slower.
 */
public final class Freshness {
  private static final long IN_STEP_FOR_MILLIS = 120_000;
  private static final long STEP_TOLERANCE_MILLIS = 20_000;
  private static final long MIN_GAP_MILLIS = 2_000;
  private static final long MAX_STRETCH_MILLIS = 3_600_000;

  private long heardAtMillis;
  private long stampMillis;
  private long currentAtMillis;
  private long offsetMillis;
  private long inStepSinceMillis;
  private long lastGapMillis;
  private long intervalMillis;

  /**
   * Notes that something arrived.
   *
   * @param newestMillis the time of the service's newest data, no later than its arrival
   * @param backlog whether the agent was behind, which makes anything look late
   */
  public void heard(long newestMillis, long nowMillis, boolean backlog) {
    heardAtMillis = nowMillis;
    if (newestMillis <= 0 || newestMillis == stampMillis) {
      return;
    }
    long gap = newestMillis - stampMillis;
    if (stampMillis > 0 && gap >= MIN_GAP_MILLIS) {
      // The shorter of two gaps, so that one outage does not pass for the scrape interval.
      intervalMillis = Math.min(gap, lastGapMillis);
      lastGapMillis = gap;
    }
    stampMillis = newestMillis;
    long offset = nowMillis - newestMillis;
    if (backlog
        || inStepSinceMillis == 0
        || Math.abs(offset - offsetMillis) > STEP_TOLERANCE_MILLIS) {
      offsetMillis = offset;
      inStepSinceMillis = nowMillis;
    }
    currentAtMillis = Math.max(currentAtMillis, isInStep() ? nowMillis : newestMillis);
  }

  public long heardAtMillis() {
    return heardAtMillis;
  }

  public long stampMillis() {
    return stampMillis;
  }

  /** With slow scrapes, this stretches to let one go missing. */
  public long currentUntilMillis(long staleAfterMillis) {
    long stretched = Math.min(MAX_STRETCH_MILLIS, intervalMillis * 5 / 2);
    return (stampMillis == 0 ? heardAtMillis : currentAtMillis)
        + Math.max(staleAfterMillis, stretched);
  }

  /** How far behind ours the clock of live data is, or 0 when that is not known. */
  public long clockBehindMillis() {
    return isInStep() ? offsetMillis : 0;
  }

  public CheckpointV1 checkpoint(long generation) {
    return new CheckpointV1(
        generation,
        heardAtMillis,
        stampMillis,
        currentAtMillis,
        offsetMillis,
        inStepSinceMillis,
        lastGapMillis,
        intervalMillis);
  }

  public void restore(CheckpointV1 stored) {
    heardAtMillis = stored.heardAtMillis();
    stampMillis = stored.stampMillis();
    currentAtMillis = stored.currentAtMillis();
    offsetMillis = stored.offsetMillis();
    inStepSinceMillis = stored.inStepSinceMillis();
    lastGapMillis = stored.lastGapMillis();
    intervalMillis = stored.intervalMillis();
  }

  private boolean isInStep() {
    return inStepSinceMillis > 0
        && stampMillis + offsetMillis - inStepSinceMillis >= IN_STEP_FOR_MILLIS;
  }
}

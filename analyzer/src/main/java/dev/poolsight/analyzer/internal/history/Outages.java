package dev.poolsight.analyzer.internal.history;

import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;

/**
 * How often replicas pause and restart, and for how long.
 *
 * @param upSeconds replica-seconds observed
 */
public record Outages(
    double upSeconds, double pauses, double pauseSeconds, double restarts, double downSeconds) {
  public static final Outages NONE = new Outages(0, 0, 0, 0, 0);

  /** Older time fades, so that the rates follow a change within about a day. */
  private static final double REMEMBERED_SECONDS_PER_REPLICA = 86_400;

  /**
   * A restart is dated back by up to this, to be counted while both its sides are in the window.
   */
  private static final long BACKDATED_MILLIS = 100_000;

  /** These, and those of the intervals that end after one time and no later than another. */
  public Outages plus(Observations observations, long afterMillis, long untilMillis) {
    double keep =
        Math.min(
            1,
            REMEMBERED_SECONDS_PER_REPLICA
                * observations.replicas().size()
                / Math.max(1, upSeconds));
    double up = upSeconds * keep;
    double pauseCount = pauses * keep;
    double paused = pauseSeconds * keep;
    double restartCount = restarts * keep;
    double down = downSeconds * keep;
    for (Observations.Replica replica : observations.replicas()) {
      Interval previous = null;
      for (Interval interval : replica.intervals()) {
        if (interval.endMillis() > afterMillis && interval.endMillis() <= untilMillis) {
          up += interval.seconds();
          pauseCount += interval.replica().getOr(Measure.GC_PAUSES, 0);
          paused += interval.replica().getOr(Measure.GC_PAUSE_SECONDS, 0);
        }
        double uptime = interval.replica().get(Measure.UPTIME_SECONDS);
        if (previous != null && uptime < (interval.endMillis() - previous.endMillis()) / 1000.0) {
          long at = Math.max(previous.endMillis(), interval.endMillis() - BACKDATED_MILLIS);
          if (at > afterMillis && at <= untilMillis) {
            // It stopped, and came back, somewhere within a scrape interval of each end of the gap.
            double gap = (interval.startMillis() - previous.endMillis()) / 1000.0;
            restartCount++;
            down += Math.max(gap / 2, gap - interval.seconds());
          }
        }
        previous = interval;
      }
    }
    return new Outages(up, pauseCount, paused, restartCount, down);
  }
}

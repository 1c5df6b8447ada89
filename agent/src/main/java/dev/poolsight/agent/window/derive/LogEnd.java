package dev.poolsight.agent.window.derive;

import java.util.Arrays;

/**
 * The rate at which records arrive for one thread, from how the end of its log is seen to move.
 *
 * <p>A client learns of the end only when it fetches, and tells of a partition's only when it polls
 * that partition. While it is behind, the end therefore moves in steps, between which the lag falls
 * whether or not the true one grows. Each step is spread over the time since the one before.
 */
final class LogEnd {
  /** A step that outruns the thread, at this many times the rate before it, is a burst. */
  private static final double BURST_FACTOR = 2;

  /** Until the next step, the rate is taken to be that of the steps of about this long. */
  private static final double RECENT_SECONDS = 30;

  /** A rate that outruns the thread is believed for this many times as long as a step took. */
  private static final double PATIENCE_STEPS = 3;

  private final double[] seconds;
  private final double[] perSecond;
  private final boolean[] between;

  /** The first span since the last step. */
  private int open;

  private double lastStepSeconds;
  private boolean hadBurst;

  /** The fetches that the present burst may still take. */
  private int burstFetches;

  /** Whether it is known when the end last moved. If not, the next step gives no rate. */
  private boolean anchored = true;

  LogEnd(double[] seconds) {
    this.seconds = seconds;
    perSecond = new double[seconds.length];
    Arrays.fill(perSecond, Double.NaN);
    between = new boolean[seconds.length];
  }

  /** A span at whose end the thread had caught up. */
  void moved(int span, double records) {
    step(span, burstFetches > 0 || !anchored ? Double.NaN : records);
    hadBurst = false;
    burstFetches = 0;
  }

  /** A span in which it worked on a backlog, and the end cannot be compared with the one before. */
  void unseen(int span) {
    step(span, Double.NaN);
    anchored = false;
  }

  /**
   * A span at whose end it was behind. The first burst is a backlog, and no rate. Its part in other
   * partitions shows only as their turn comes, so it lasts until a fetch is used up: the second, if
   * the first had only the beginning of it.
   */
  void movedBehind(int span, double records, double done, boolean fetchUsedUp) {
    double recent = recentPerSecond();
    double pace = done / seconds[span];
    double openSeconds = Arrays.stream(seconds, open, span + 1).sum();
    if (!(records > 0)) {
      boolean doubtful =
          recent > pace && pace > 0 && openSeconds > PATIENCE_STEPS * lastStepSeconds;
      Arrays.fill(perSecond, open, span + 1, doubtful ? pace : recent);
      between[span] = true;
      return;
    }
    double rate = records / openSeconds;
    boolean burst = anchored && rate > pace && rate > BURST_FACTOR * recent;
    boolean known = anchored && burstFetches == 0 && (hadBurst || !burst);
    if (burst && !hadBurst) {
      hadBurst = true;
      burstFetches = 2;
    } else if (fetchUsedUp) {
      burstFetches = burst ? Math.max(0, burstFetches - 1) : 0;
    }
    step(span, known ? records : Double.NaN);
  }

  /** By span, those of these arrivals that came since the last step, and that no lag shows yet. */
  double[] unreported(double[] arrivals) {
    double[] records = new double[arrivals.length];
    for (int span = 1; span < records.length; span++) {
      records[span] = between[span] ? records[span - 1] + arrivals[span] : 0;
    }
    return records;
  }

  /** By span. A backlog from before the first step arrived at the rate after it, or else at 0. */
  double[] arrivals() {
    double[] records = new double[seconds.length];
    double later = 0;
    for (int span = records.length - 1; span >= 0; span--) {
      later = Double.isNaN(perSecond[span]) ? later : perSecond[span];
      records[span] = later * seconds[span];
    }
    return records;
  }

  /** Unknown records arrived at the recent rate. */
  private void step(int span, double records) {
    lastStepSeconds = Arrays.stream(seconds, open, span + 1).sum();
    double rate =
        Double.isNaN(records) ? recentPerSecond() : Math.max(0, records) / lastStepSeconds;
    Arrays.fill(perSecond, open, span + 1, rate);
    open = span + 1;
    anchored = true;
  }

  private double recentPerSecond() {
    double records = 0;
    double covered = 0;
    for (int span = open - 1; span >= 0 && covered < RECENT_SECONDS; span--) {
      if (perSecond[span] >= 0) {
        records += perSecond[span] * seconds[span];
        covered += seconds[span];
      }
    }
    return records / covered;
  }
}

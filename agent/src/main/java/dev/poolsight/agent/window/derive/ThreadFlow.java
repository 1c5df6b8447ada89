package dev.poolsight.agent.window.derive;

import dev.poolsight.agent.window.derive.DerivedMeasures.Part;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The records that reach one consumer thread, wait, and are done, span by span.
 *
 * <p>A client that is behind reports in lumps. It polls hundreds of records at a time, and each
 * poll is spread over the time that it stands for.
 */
final class ThreadFlow {
  /** A thread that worked for this share of a span never waited for records. */
  private static final double FLAT_OUT_RATIO = 0.95;

  /** A span that polls this many times what the thread usually does cannot have done it all. */
  private static final double LUMP_FACTOR = 1.5;

  /** A lump is overdue once this many times as long has passed as the last one took. */
  private static final double OVERDUE_FACTOR = 3;

  /** Transaction markers leave a lag of one or two on a partition that has nothing to read. */
  private static final double MARKERS_PER_PARTITION = 2;

  final double[] calls;
  final double[] failures;
  final double[] failureSeconds;
  final double[] done;
  final double[] busySeconds;
  final double[] arrivals;
  final double[] lag;
  final double[] partitions;
  final double[] stillSeconds;

  private final double[] seconds;
  private final double[] polled;
  private final double[] working;
  private final boolean[] overdue;

  ThreadFlow(ThreadPairing.Pair thread, double[] seconds, boolean batches) {
    this.seconds = seconds;
    Part timer = thread.timer();
    Part client = thread.client();
    calls = column(timer, "completions");
    failures = column(timer, "failures");
    failureSeconds = column(timer, "failure_seconds");
    polled = column(client, "polled");
    working = column(client, "working_seconds");
    partitions = column(client, "partitions");
    lag = column(client, "lag");
    // The lag of a partition that it has lost can linger in the metrics.
    Arrays.setAll(lag, span -> partitions[span] == 0 && lag[span] > 0 ? 0 : lag[span]);
    overdue = new boolean[seconds.length];
    busySeconds = timer == null ? workedSeconds() : column(timer, "hold_seconds");
    done = timer == null ? spreadPolls() : batches ? batchedRecords() : calls;
    LogEnd end = logEnd(column(client, "fetched"));
    arrivals = end.arrivals();
    stillSeconds = stillSeconds(timer, client);
    completeLag(end.unreported(arrivals), batches);
  }

  private double[] column(@Nullable Part part, String fact) {
    double[] column = new double[seconds.length];
    Arrays.setAll(column, span -> part == null ? Double.NaN : part.at(fact, span));
    return column;
  }

  /** A wait is counted when it ends, so one that straddles a scrape is owed to the span before. */
  private double[] workedSeconds() {
    double[] worked = working.clone();
    boolean reads = Arrays.stream(polled).anyMatch(count -> count > 0);
    for (int span = worked.length - 1; span >= 0; span--) {
      if (span > 0 && worked[span] < 0) {
        worked[span - 1] += worked[span];
      }
      worked[span] = reads ? Math.max(0, worked[span]) : 0;
    }
    return worked;
  }

  private boolean flatOut(int span) {
    return working[span] >= FLAT_OUT_RATIO * seconds[span]
        || busySeconds[span] >= FLAT_OUT_RATIO * seconds[span];
  }

  /** The records of a batch are done when a call next ends. */
  private double[] batchedRecords() {
    double[] records = polled.clone();
    for (int span = 0; span < records.length; span++) {
      if (calls[span] == 0) {
        if (span + 1 < records.length && records[span] > 0 && !(failures[span] > 0)) {
          records[span + 1] += records[span];
        }
        records[span] = 0;
      }
    }
    return records;
  }

  /** A poll's records are done over the time until the next. The last are done at the old pace. */
  private double[] spreadPolls() {
    double[] spread = polled.clone();
    double perSecond = Double.NaN;
    double records = 0;
    double worked = 0;
    for (int from = 0, to; from < spread.length; from = to) {
      double length = seconds[from];
      for (to = from + 1; to < spread.length && polled[to] == 0 && flatOut(to); to++) {
        length += seconds[to];
      }
      boolean lump = to > from + 1 || polled[from] > LUMP_FACTOR * perSecond * seconds[from];
      boolean open = to == spread.length && flatOut(to - 1) && perSecond > 0 && lump;
      double left = polled[from];
      double elapsed = 0;
      for (int span = from; span < to && (open || to > from + 1); span++) {
        spread[span] = Math.min(left, (open ? perSecond : polled[from] / length) * seconds[span]);
        left -= spread[span];
        overdue[span] = open && elapsed > OVERDUE_FACTOR * polled[from] / perSecond;
        // As with a timer, time counts only once it has finished something.
        busySeconds[span] = open && spread[span] == 0 ? 0 : busySeconds[span];
        elapsed += seconds[span];
      }
      for (int span = from; span < to; span++) {
        if (spread[span] >= 0 && busySeconds[span] >= 0) {
          records += spread[span];
          worked += busySeconds[span];
        }
        overdue[span] |= records == 0;
      }
      perSecond = records / worked;
    }
    return spread;
  }

  /** How far the end of the log has moved: what was polled, and the growth of the lag. */
  private LogEnd logEnd(double[] fetched) {
    LogEnd end = new LogEnd(seconds);
    for (int span = 0; span < seconds.length; span++) {
      boolean comparable =
          span > 0 && lag[span] + lag[span - 1] + polled[span] >= 0 && !rebalanced(span);
      if (comparable) {
        double moved = polled[span] + lag[span] - lag[span - 1];
        if (lagging(span) || flatOut(span)) {
          end.movedBehind(span, moved, done[span], fetched[span] > 0);
        } else {
          end.moved(span, moved);
        }
      } else if (lagging(span)) {
        end.unseen(span);
      } else {
        end.moved(span, done[span]);
      }
    }
    return end;
  }

  private boolean rebalanced(int span) {
    return Math.abs(partitions[span] - partitions[span - 1]) > 0;
  }

  /** Whether more waits than a batch that is about to be polled. */
  boolean backlogged(int span) {
    return lagging(span) && !(lag[span] < done[span] / seconds[span]);
  }

  private boolean lagging(int span) {
    return lag[span] > MARKERS_PER_PARTITION * (partitions[span] > 1 ? partitions[span] : 1);
  }

  /** It has work if it is inside the listener, has not come back to poll, or is paused with lag. */
  private double[] stillSeconds(@Nullable Part timer, @Nullable Part client) {
    double[] active = column(timer, "busy");
    double[] sincePoll = column(client, "seconds_since_poll");
    double[] still = new double[seconds.length];
    for (int span = 0; span < still.length; span++) {
      boolean away = sincePoll[span] >= FLAT_OUT_RATIO * seconds[span];
      boolean paused = lagging(span) && polled[span] == 0 && !away && !flatOut(span);
      boolean finished =
          timer == null ? !overdue[span] && !paused : calls[span] > 0 || failures[span] > 0;
      if (!finished && (away || paused || active[span] > 0)) {
        still[span] =
            away && (span == 0 || timer == null)
                ? sincePoll[span]
                : seconds[span] + (span > 0 ? still[span - 1] : 0);
      }
    }
    return still;
  }

  /** The client's lag leaves out what came since it last looked, and what it has already polled. */
  private void completeLag(double[] unreported, boolean batches) {
    double inHand = 0;
    for (int span = 0; span < lag.length; span++) {
      double change = polled[span] - done[span] - (failures[span] > 0 ? failures[span] : 0);
      double worked =
          Double.isNaN(working[span]) && done[span] > 0 ? busySeconds[span] : working[span];
      boolean caughtUp = batches || worked < seconds[span] / 2;
      inHand = caughtUp ? 0 : Math.max(0, inHand + (Double.isNaN(change) ? 0 : change));
      // The record that it is working on is not waiting.
      lag[span] += Math.rint(Math.max(0, inHand - 1) + unreported[span]);
    }
  }
}

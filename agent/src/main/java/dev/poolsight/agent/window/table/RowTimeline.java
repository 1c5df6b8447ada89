package dev.poolsight.agent.window.table;

import dev.poolsight.agent.recognise.Facts;
import dev.poolsight.agent.window.derive.Scrapes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A replica's rows in the order of its own clock, trimmed to the window by that clock alone. */
public final class RowTimeline {
  /** Points this close together are of one scrape. {@link Scrapes} joins rows a little further. */
  private static final long SAME_ROW_MILLIS = 200;

  public static final long SPLIT_SCRAPE_MILLIS = 1500;

  /** With slow scrapes the window stretches to hold this many intervals. */
  public static final int MIN_INTERVALS = 5;

  private static final int MAX_ROWS = 1000;
  private static final int MAX_UNTRUSTED_ROWS = 2;
  private static final int ROWS_FOR_A_RHYTHM = 3;

  public final List<Row> rows = new ArrayList<>();
  private final SeriesColumns layout;
  private final long windowMillis;

  /** Rows from here on lie far ahead of the rest with nothing to confirm them: wild timestamps. */
  private int trusted;

  private long stepMillis;
  private long horizonMillis = Long.MIN_VALUE;

  RowTimeline(SeriesColumns layout, long windowMillis) {
    this.layout = layout;
    this.windowMillis = windowMillis;
  }

  public List<Row> trustedRows() {
    return rows.subList(0, trusted);
  }

  public boolean isEmpty() {
    return trusted == 0;
  }

  public Row head() {
    return rows.get(trusted - 1);
  }

  /** The usual time between scrapes, or 0 until there are two. */
  public long stepMillis() {
    return stepMillis;
  }

  public long keepMillis() {
    return Math.max(windowMillis, MIN_INTERVALS * stepMillis);
  }

  boolean isTooOld(long timeMillis) {
    return timeMillis + SPLIT_SCRAPE_MILLIS < horizonMillis;
  }

  /** The row for a point of this time, or null when there is none yet. */
  public @Nullable Row find(long timeMillis) {
    int after = firstAfter(timeMillis);
    long back = after > 0 ? timeMillis - rows.get(after - 1).timeMillis : Long.MAX_VALUE;
    long ahead = after < rows.size() ? rows.get(after).timeMillis - timeMillis : Long.MAX_VALUE;
    return Math.min(back, ahead) > SAME_ROW_MILLIS
        ? null
        : rows.get(back <= SAME_ROW_MILLIS ? after - 1 : after);
  }

  /** Adds a row. Call {@link #trim} once its points are in. */
  Row insert(long timeMillis, long arrivalMillis) {
    Row row = new Row(timeMillis, arrivalMillis, layout.size());
    int at = firstAfter(timeMillis);
    rows.add(at, row);
    trusted += at < trusted ? 1 : 0;
    return row;
  }

  private int firstAfter(long timeMillis) {
    int at = rows.size();
    while (at > 0 && rows.get(at - 1).timeMillis > timeMillis) {
      at--;
    }
    return at;
  }

  /** Gives up the rows, because the clock that stamped them has been set back. */
  public void clear() {
    rows.clear();
    trim(null);
  }

  /** Decides which rows to trust, and drops those that have left the window. */
  public void trim(@Nullable Row newest) {
    int before = rows.size();
    trusted = rows.size();
    stepMillis = medianGap();
    while (trusted > 1 && isWild(trusted - 1)) {
      trusted--;
    }
    if (rows.size() - trusted > MAX_UNTRUSTED_ROWS) {
      rows.subList(trusted, rows.size()).removeIf(row -> !row.equals(newest));
    }
    horizonMillis = Long.MIN_VALUE;
    if (trusted > ROWS_FOR_A_RHYTHM) {
      // The row before the window opens its first interval, unless a long silence lies between.
      long horizon = head().timeMillis - keepMillis() - stepMillis;
      int old = Math.max(0, trusted - MAX_ROWS);
      while (old < trusted - 2 && rows.get(old).timeMillis < horizon) {
        old++;
      }
      rows.subList(0, old).clear();
      trusted -= old;
      // While rows are still sparse, older ones may yet show that the scrapes are slow.
      horizonMillis = trusted > MIN_INTERVALS ? horizon : Long.MIN_VALUE;
    }
    if (rows.size() < before || rows.isEmpty()) {
      layout.retainUsed(rows);
    }
  }

  private boolean isWild(int index) {
    Row row = rows.get(index);
    Row below = rows.get(index - 1);
    long gap = row.timeMillis - below.timeMillis;
    if (gap < SPLIT_SCRAPE_MILLIS && index > ROWS_FOR_A_RHYTHM) {
      return gap < SAME_ROW_MILLIS * 3 && isFar(index - 1);
    }
    return isFar(index);
  }

  private boolean isFar(int index) {
    Row row = rows.get(index);
    Row below = rows.get(index - 1);
    long gap = row.timeMillis - below.timeMillis;
    if (gap <= windowMillis || timeHasPassed(below, row)) {
      return false;
    }
    // With no rhythm to judge by yet, only the process's own uptime can contradict a timestamp.
    return index >= ROWS_FOR_A_RHYTHM
        ? gap > 10 * stepMillis
        : layout.processFact(row, Facts.START_TIME) == layout.processFact(below, Facts.START_TIME)
            && !Double.isNaN(
                layout.processFact(row, Facts.UPTIME) - layout.processFact(below, Facts.UPTIME));
  }

  /** Whether something other than the timestamps shows that about this much time lies between. */
  public boolean timeHasPassed(Row earlier, Row later) {
    double halfGap = (later.timeMillis - earlier.timeMillis) / 2.0;
    double uptimeSeconds =
        layout.processFact(later, Facts.UPTIME) - layout.processFact(earlier, Facts.UPTIME);
    return later.arrivalMillis - earlier.arrivalMillis > halfGap || uptimeSeconds * 1000 > halfGap;
  }

  private long medianGap() {
    long[] gaps = new long[rows.size()];
    int count = 0;
    int close = 0;
    for (int i = 1; i < rows.size(); i++) {
      long gap = rows.get(i).timeMillis - rows.get(i - 1).timeMillis;
      if (gap > SPLIT_SCRAPE_MILLIS) {
        gaps[count++] = gap;
      } else {
        close++;
      }
    }
    if (close > 4 * count) {
      return close > 2 ? 1000 : 0;
    }
    Arrays.sort(gaps, 0, count);
    return count == 0 ? 0 : gaps[(count - 1) / 2];
  }
}

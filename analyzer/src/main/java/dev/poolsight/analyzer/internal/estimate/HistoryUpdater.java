package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.ServiceSeries;
import java.util.List;
import java.util.stream.LongStream;

/**
 * Decides when intervals move from the window into the long history.
 *
 * <p>They move in batches, when the oldest nears the end of the window. The newest stay out, since
 * late samples may still complete them. So does whatever follows a change, until that has either
 * lasted or passed.
 */
public final class HistoryUpdater {
  /** The share of the window that stays out of the history. */
  private static final double FRESH_FRACTION = 0.4;

  /** The share of the window for which a change must last before the history follows it. */
  private static final double LASTING_FRACTION = 0.7;

  /** Intervals this far through the window must move, or the next check may be too late. */
  private static final double ARCHIVE_AT_FRACTION = 0.75;

  /** The share of the window between two checks. */
  private static final double CHECK_EVERY_FRACTION = 0.15;

  /** A history that ends this long before it was last added to has had something left out. */
  private static final long LEAST_GAP_MILLIS = 30_000;

  /** Old replicas serve on for up to this long after the start of those that replace them. */
  private static final long OVERLAP_MILLIS = 120_000;

  private HistoryUpdater() {}

  /**
   * Whether to call {@link ServiceFitter#remember} now that the data has advanced from one time to
   * another. The moments are fixed, so a replay remembers just as the first run did.
   *
   * @param sinceMillis the time of the first data, or any earlier one
   */
  public static boolean isTimeToRemember(
      LoadHistory history, long sinceMillis, long fromMillis, long toMillis, long windowMillis) {
    long every = (long) (CHECK_EVERY_FRACTION * windowMillis);
    long folded = history.foldedUntilMillis();
    return Math.floorDiv(toMillis, every) > Math.floorDiv(fromMillis, every)
        && (toMillis < folded || isDue(Math.max(sinceMillis, folded), toMillis, windowMillis));
  }

  /**
   * When each live replica started, as the history sees it. A warm-up is not kept, so a replica
   * that has left nothing in the history is still new to it, however long ago it started.
   */
  static long[] startsMillis(ServiceSeries series, LoadHistory history) {
    long folded = history.foldedUntilMillis();
    long kept =
        history.history().stream().mapToLong(ServiceInterval::endMillis).max().orElse(folded);
    long since = kept < folded - LEAST_GAP_MILLIS ? kept - OVERLAP_MILLIS : kept;
    return series.startsMillis().map(at -> at > since ? Math.max(at, folded + 1) : at).toArray();
  }

  /** The end of the last interval that may move now, or {@link Long#MIN_VALUE}. */
  static long foldableUntilMillis(
      ServiceSeries series, LoadHistory history, long changedMillis, long windowMillis) {
    List<ServiceInterval> intervals = series.intervals();
    long newest = intervals.get(intervals.size() - 1).endMillis();
    if (history.foldedUntilMillis() == Long.MIN_VALUE
        && !isDue(intervals.get(0).endMillis(), newest, windowMillis)) {
      return Long.MIN_VALUE;
    }
    // A young replica may be the first of a deploy, which shows only once the old ones have gone.
    long limit =
        LongStream.concat(series.startsMillis(), LongStream.of(changedMillis))
            .filter(at -> at > newest - (long) (LASTING_FRACTION * windowMillis))
            .map(at -> at - 1)
            .reduce(newest - (long) (FRESH_FRACTION * windowMillis), Math::min);
    return intervals.stream()
        .mapToLong(ServiceInterval::endMillis)
        .filter(end -> end <= limit)
        .reduce(Long.MIN_VALUE, Math::max);
  }

  /**
   * The end of an incident whose start is now leaving the window, or {@link Long#MIN_VALUE}. Its
   * tail alone would look like overload, so it must be ruled out while it can still be recognised.
   *
   * @param kept the intervals that are no part of any incident
   */
  static long incidentEndMillis(
      List<ServiceInterval> window,
      List<ServiceInterval> kept,
      long untilMillis,
      long windowMillis) {
    List<ServiceInterval> left = Regime.after(window, untilMillis);
    List<ServiceInterval> later = Regime.after(kept, untilMillis);
    if (left.isEmpty() || later.contains(left.get(0))) {
      return Long.MIN_VALUE;
    }
    return later.isEmpty()
        ? left.get(left.size() - 1).endMillis() + (long) (CHECK_EVERY_FRACTION * windowMillis)
        : later.get(0).endMillis() - 1;
  }

  private static boolean isDue(long oldestMillis, long newestMillis, long windowMillis) {
    return oldestMillis < newestMillis - (long) (ARCHIVE_AT_FRACTION * windowMillis);
  }
}

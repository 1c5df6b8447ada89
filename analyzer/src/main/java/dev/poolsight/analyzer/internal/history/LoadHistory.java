package dev.poolsight.analyzer.internal.history;

import dev.poolsight.analyzer.internal.attribution.Link;
import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.health.Trouble;
import dev.poolsight.analyzer.internal.observe.ClassTotals;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What outlives the fitting window.
 *
 * @param firstMillis when the first slice was folded in
 * @param foldedUntilMillis slices up to here are in the levels; later ones are read from the window
 * @param sinceMillis slices up to here describe an older service and are ignored
 * @param levels the long history, summed by level of load
 * @param shelved the levels from before a slowdown that goes on, kept for its recovery
 * @param peaks the highest demand of each recent hour
 * @param troubles those going on when it was last brought up to date, which may outlast the window
 * @param links by pool, how executors were then found to be tied to the requests
 */
public record LoadHistory(
    long firstMillis,
    long foldedUntilMillis,
    long sinceMillis,
    List<Level> levels,
    List<Level> shelved,
    List<Peak> peaks,
    Outages outages,
    @Nullable Change change,
    List<Trouble> troubles,
    Map<String, Link> links) {

  public static final LoadHistory EMPTY =
      new LoadHistory(
          Long.MAX_VALUE,
          Long.MIN_VALUE,
          Long.MIN_VALUE,
          List.of(),
          List.of(),
          List.of(),
          Outages.NONE,
          null,
          List.of(),
          Map.of());

  private static final long HOUR_MILLIS = 3_600_000;
  private static final int PEAK_HOURS = 25;
  private static final long LEVEL_LIFE_MILLIS = 8 * 24 * HOUR_MILLIS;

  /** A slowdown that has lasted a day is how the service now is. */
  private static final long SHELF_LIFE_MILLIS = 24 * HOUR_MILLIS;

  public LoadHistory {
    levels = List.copyOf(levels);
    shelved = List.copyOf(shelved);
    peaks = List.copyOf(peaks);
    troubles = List.copyOf(troubles);
    links = Map.copyOf(links);
  }

  public LoadHistory with(List<Trouble> now) {
    return now.equals(troubles)
        ? this
        : new LoadHistory(
            firstMillis,
            foldedUntilMillis,
            sinceMillis,
            levels,
            shelved,
            peaks,
            outages,
            change,
            now,
            links);
  }

  public LoadHistory withLinks(Map<String, Link> found) {
    return found.equals(links)
        ? this
        : new LoadHistory(
            firstMillis,
            foldedUntilMillis,
            sinceMillis,
            levels,
            shelved,
            peaks,
            outages,
            change,
            troubles,
            found);
  }

  /** The sum of the slices that share a load, a mix, pool sizes, and being congested or not. */
  public record Level(int load, int shape, ServiceInterval slice) {}

  /** The highest sustained demand in one hour since the epoch, as requests of some mix. */
  public record Peak(long hour, double perSecond, ClassTotals mix) {
    /** One whose mix is unknown. */
    public Peak(long hour, double perSecond) {
      this(hour, perSecond, ClassTotals.NONE);
    }

    public Peak of(ClassTotals otherMix) {
      return new Peak(hour, perSecond, otherMix);
    }
  }

  /**
   * A deploy or a shift.
   *
   * @param pool the layer whose time changed most, if any did
   * @param timeRatio that layer's new time over its old
   * @param capacityRatio capacity after it over capacity before; NaN if either is unknown
   */
  public record Change(
      long atMillis,
      boolean deploy,
      @Nullable String pool,
      double timeRatio,
      double capacityRatio) {}

  public List<ServiceInterval> history() {
    return intervals(levels);
  }

  public List<ServiceInterval> shelvedIntervals() {
    return intervals(shelved);
  }

  private static List<ServiceInterval> intervals(List<Level> levels) {
    return levels.stream()
        .map(Level::slice)
        .sorted(Comparator.comparingLong(ServiceInterval::endMillis))
        .toList();
  }

  public double peakPerSecond(long nowMillis) {
    return peaks.stream()
        .filter(peak -> peak.hour > nowMillis / HOUR_MILLIS - PEAK_HOURS)
        .mapToDouble(Peak::perSecond)
        .max()
        .orElse(0);
  }

  /**
   * Takes note of a change.
   *
   * @param forgetUntilMillis where the service's times settled; {@link Long#MIN_VALUE} if they
   *     never moved
   */
  public LoadHistory after(@Nullable Change newChange, long forgetUntilMillis, List<Level> shelf) {
    List<Level> kept = forgetUntilMillis == Long.MIN_VALUE ? levels : List.of();
    return new LoadHistory(
        firstMillis,
        foldedUntilMillis,
        Math.max(sinceMillis, forgetUntilMillis),
        kept,
        shelf,
        peaks,
        outages,
        newChange,
        troubles,
        links);
  }

  /** Rules out the window's intervals up to a time, if there are levels to go by meanwhile. */
  public LoadHistory ignoringUntil(long millis) {
    return millis <= sinceMillis || (levels.isEmpty() && shelved.isEmpty())
        ? this
        : new LoadHistory(
            firstMillis,
            foldedUntilMillis,
            millis,
            levels,
            shelved,
            peaks,
            outages,
            change,
            troubles,
            links);
  }

  public LoadHistory without(Predicate<ServiceInterval> spoiled) {
    List<Level> kept = levels.stream().filter(level -> !spoiled.test(level.slice)).toList();
    return new LoadHistory(
        firstMillis,
        foldedUntilMillis,
        sinceMillis,
        kept,
        shelved,
        peaks,
        outages,
        change,
        troubles,
        links);
  }

  /** With every level, then every shelved one, then every peak put in other terms. */
  public LoadHistory mapped(UnaryOperator<ServiceInterval> slice, UnaryOperator<Peak> peak) {
    return new LoadHistory(
        firstMillis,
        foldedUntilMillis,
        sinceMillis,
        mapped(levels, slice),
        mapped(shelved, slice),
        peaks.stream().map(peak).toList(),
        outages,
        change,
        troubles,
        links);
  }

  private static List<Level> mapped(List<Level> levels, UnaryOperator<ServiceInterval> slice) {
    return levels.stream()
        .map(level -> new Level(level.load, level.shape, slice.apply(level.slice)))
        .toList();
  }

  /** As it was before the slowdown. */
  public LoadHistory recovered() {
    return new LoadHistory(
        firstMillis,
        foldedUntilMillis,
        sinceMillis,
        shelved,
        List.of(),
        peaks,
        outages,
        null,
        troubles,
        links);
  }

  /** The levels, with these intervals added, all as they were measured. */
  public List<Level> levelsWith(TimeAttribution times, List<ServiceInterval> intervals) {
    return Levels.folded(mapped(levels, ServiceInterval::measured), times, intervals, sinceMillis);
  }

  public LoadHistory folding(
      TimeAttribution accounts,
      List<ServiceInterval> slices,
      long untilMillis,
      double demandPerSecond,
      Outages newOutages) {
    List<Level> next = levelsWith(accounts, slices);
    next.removeIf(level -> level.slice.endMillis() < untilMillis - LEVEL_LIFE_MILLIS);
    long hour = untilMillis / HOUR_MILLIS;
    List<Peak> newPeaks = new ArrayList<>();
    double highest = Double.isFinite(demandPerSecond) ? demandPerSecond : 0;
    for (Peak peak : peaks) {
      if (peak.hour == hour) {
        highest = Math.max(highest, peak.perSecond);
      } else if (peak.hour > hour - PEAK_HOURS && peak.hour < hour) {
        newPeaks.add(peak);
      }
    }
    newPeaks.add(new Peak(hour, highest));
    return new LoadHistory(
        Math.min(firstMillis, untilMillis),
        untilMillis,
        sinceMillis,
        next,
        change != null && untilMillis - change.atMillis < SHELF_LIFE_MILLIS ? shelved : List.of(),
        newPeaks,
        newOutages,
        change,
        troubles,
        links);
  }
}

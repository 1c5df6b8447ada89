package dev.poolsight.agent.window.table;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.config.LimitsConfig;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.recognise.Catalogue;
import dev.poolsight.agent.recognise.Fact;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.recognise.Facts;
import dev.poolsight.agent.recognise.MetricMapping;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The raw points of one replica, or of its container, as a table of series by time. Adding a point
 * sets a cell, so duplicates, replays and any order within the window come to the same table.
 */
public final class SeriesTable {
  /** Two scrapers can read one counter a moment apart; a larger difference is another process. */
  private static final double SAME_COUNTER_SHARE = 0.01;

  private static final double SAME_COUNTER_SLACK = 2;

  private static final long SILENCE_MILLIS = 60_000;

  /** What the tracks of a service have in common. */
  public record Context(Catalogue catalogue, LimitsConfig limits, long windowMillis, Drops drops) {}

  public final SeriesColumns layout = new SeriesColumns();
  public final RowTimeline timeline;
  private final Context context;
  private final boolean container;

  // The first sign of a clock that was set back: the head at the time, and the time it claimed.
  private @Nullable Row setBackFrom;
  private long setBackMillis;

  public SeriesTable(Context context, boolean container) {
    this.context = context;
    this.container = container;
    this.timeline = new RowTimeline(layout, context.windowMillis());
  }

  /** Takes the batch's facts that are of this track's sort. Returns whether anything changed. */
  public boolean add(FactBatch batch) {
    boolean changed = false;
    boolean late = false;
    Row inserted = null;
    Row row = null;
    long rowFoundFor = 0;
    Map<Row, Crowd> crowds = new LinkedHashMap<>(0);
    List<Fact> facts = batch.facts(); // Indexed for speed: this runs for every fact.
    for (int i = 0; i < facts.size(); i++) {
      Fact fact = facts.get(i);
      int column = layout.find(fact.seriesKey());
      MetricMapping source =
          column >= 0 ? layout.get(column).source() : context.catalogue().source(fact.source());
      if (source == null) {
        context.drops().dropped("unknown_fact", "Another agent has a different catalogue");
        continue;
      }
      if (source.entry().isScrapedApart() != container) {
        continue;
      }
      if (row == null || fact.timeMillis() != rowFoundFor) {
        rowFoundFor = fact.timeMillis();
        row = timeline.find(rowFoundFor);
        if (row == null) {
          if (inserted != null) {
            timeline.trim(inserted);
          }
          row = insert(rowFoundFor, batch, late);
          late |= row == null;
          inserted = row;
          column = layout.find(fact.seriesKey()); // Trimming may have moved the columns.
        } else if (!row.pooledParts.isEmpty()
            && row.pooledParts.contains(Crowd.fingerprint(batch))) {
          return changed; // It has been added whole, and sums must not be added again.
        }
      }
      if (row != null && column < 0 && isCrowdedOut(fact, source)) {
        crowds.computeIfAbsent(row, unused -> new Crowd()).add(fact, source);
        noteTimes(row, fact);
        changed = true;
      } else if (row != null) {
        column = column >= 0 ? column : admit(fact, source, batch);
        changed |= column >= 0 && put(row, column, fact);
      }
    }
    crowds.forEach((at, crowd) -> settle(crowd, at, batch));
    if (inserted != null) {
      timeline.trim(inserted);
    }
    layout.name(batch.endpoints());
    if (late) {
      context.drops().dropped("late_sample", describe(batch) + " is older than the window");
    }
    return changed;
  }

  private @Nullable Row insert(long timeMillis, FactBatch batch, boolean knownToBeLate) {
    if (timeline.isTooOld(timeMillis)) {
      if (knownToBeLate || !clockWasSetBack(batch)) {
        return null;
      }
      timeline.clear();
    }
    return timeline.insert(timeMillis, batch.arrivalMillis());
  }

  /** One scrape from the past may be a wild timestamp, so it takes two in a row. */
  private boolean clockWasSetBack(FactBatch batch) {
    Row head = timeline.head();
    if (!isLaterThan(head, batch)) {
      return false;
    }
    long since = batch.newestMillis() - setBackMillis;
    if (head.equals(setBackFrom) && since >= 0 && since <= timeline.keepMillis()) {
      return since > RowTimeline.SPLIT_SCRAPE_MILLIS;
    }
    setBackFrom = head;
    setBackMillis = batch.newestMillis();
    return false;
  }

  /** Whether a batch was measured after a row, whatever its timestamps say. */
  private boolean isLaterThan(Row head, FactBatch batch) {
    long silence = batch.arrivalMillis() - head.arrivalMillis;
    if (silence > Math.max(SILENCE_MILLIS, 3 * timeline.stepMillis())) {
      return true;
    }
    return processFact(batch, Facts.START_TIME) == layout.processFact(head, Facts.START_TIME)
        && processFact(batch, Facts.UPTIME) > layout.processFact(head, Facts.UPTIME);
  }

  private double processFact(FactBatch batch, String name) {
    for (Fact fact : batch.facts()) {
      int column = layout.find(fact.seriesKey());
      if (column >= 0 && SeriesColumns.isProcessFact(layout.get(column), name)) {
        return fact.value();
      }
    }
    return Double.NaN;
  }

  /**
   * The request timer is where labels explode. It must not crowd out the pools. The same goes for
   * calls, which must leave room for the request timer too.
   */
  private boolean lacksRoom(Fact fact, MetricMapping source) {
    int room = context.limits().seriesPerReplica();
    // So it does for consumers, which have series for each partition.
    if (source.entry().isConsumer()) {
      return layout.size() >= room - room / 8;
    }
    if (source.entry().isCall()) {
      return layout.size() >= room - room / 4
          || (layout.size() >= room / 4 && layout.callSeries() >= room / 4);
    }
    return layout.size() >= room - room / 4
        && (layout.size() >= room
            || (fact.pool().isEmpty()
                && isRequestTimer(source)
                // A count and its sum stay together.
                && layout.find(
                        Fact.seriesKey(source.partnerId(), fact.variant(), "", fact.labels()))
                    < 0));
  }

  private boolean isCrowdedOut(Fact fact, MetricMapping source) {
    return lacksRoom(fact, source)
        && fact.pool().isEmpty()
        && isRequestTimer(source)
        && source.type() == MetricMapping.Type.COUNTER;
  }

  private void settle(Crowd crowd, Row row, FactBatch batch) {
    int room = context.limits().seriesPerReplica();
    String detail =
        describe(batch) + " exceeds limits.series_per_replica, so its cheapest paths are pooled";
    crowd.settle(
        layout,
        row,
        Crowd.fingerprint(batch),
        room - room / 8,
        () -> context.drops().dropped("too_many_series", detail));
  }

  /** Gives a new series its column, or -1 when there is no room. */
  private int admit(Fact fact, MetricMapping source, FactBatch batch) {
    if (lacksRoom(fact, source)) {
      context
          .drops()
          .dropped("too_many_series", describe(batch) + " exceeds limits.series_per_replica");
      return -1;
    }
    String pool = layout.knownPool(source, fact.pool());
    if (pool == null
        && !source.entry().isCall()
        && !fact.pool().isEmpty()
        && layout.size() >= context.limits().poolsPerService()
        && layout.poolCount() >= context.limits().poolsPerService()) {
      context
          .drops()
          .dropped("too_many_pools", describe(batch) + " exceeds limits.pools_per_service");
      return -1;
    }
    return layout.add(
        Series.of(source, fact.variant(), pool == null ? fact.pool() : pool, fact.labels()));
  }

  public static boolean isRequestTimer(MetricMapping source) {
    int group = source.group();
    return group == source.entry().slot("requests")
        || group == source.entry().slot("request_seconds")
        || source.type() == MetricMapping.Type.MOMENT;
  }

  private boolean put(Row row, int column, Fact fact) {
    double old = row.get(column);
    if (old == fact.value()) {
      return false;
    }
    noteTimes(row, fact);
    if (Double.isNaN(old)) {
      row.set(column, fact.value());
      return true;
    }
    Series series = layout.get(column);
    boolean contradiction =
        series.isCounter()
            ? Math.abs(old - fact.value()) > SAME_COUNTER_SHARE * old + SAME_COUNTER_SLACK
            : SeriesColumns.isProcessFact(series, Facts.START_TIME);
    boolean changed = fact.value() > old || (contradiction && !row.contradictory);
    row.contradictory |= contradiction;
    row.set(column, Math.max(old, fact.value())); // The larger, so that order does not matter.
    return changed;
  }

  private static void noteTimes(Row row, Fact fact) {
    row.timeMillis = Math.min(row.timeMillis, fact.timeMillis());
    if (fact.startMillis() != Sample.NO_TIME && fact.startMillis() < fact.timeMillis()) {
      // A series that is younger than the step states a later start, and lost nothing by it.
      row.deltaStartMillis =
          row.deltaStartMillis == Sample.NO_TIME
              ? fact.startMillis()
              : Math.min(row.deltaStartMillis, fact.startMillis());
    }
  }

  private static String describe(FactBatch batch) {
    return "Replica " + batch.replica() + " of " + batch.service();
  }
}

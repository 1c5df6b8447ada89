package dev.poolsight.agent.window.derive;

import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.window.table.Presence;
import dev.poolsight.agent.window.table.Replica;
import dev.poolsight.agent.window.table.Row;
import dev.poolsight.agent.window.table.RowTimeline;
import dev.poolsight.agent.window.table.Series;
import dev.poolsight.agent.window.table.SeriesColumns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/** A replica's rows put together into scrapes, and cut into runs at each restart. */
public final class Scrapes {
  /** Counters read closer together than this, as by two jobs, make no interval of their own. */
  private static final long SHORTEST_INTERVAL_MILLIS = 700;

  public final SeriesColumns layout;
  final List<PoolSeries> units;
  final boolean whole;

  /** The columns that speak for a fact. */
  final int[] columns;

  final ProcessFacts process;
  final boolean deltas;

  /** Whether the uptime is read at the same moment as the counters. */
  boolean uptimeInStep = true;

  /** The scrapes of each process that the replica has been, oldest first. */
  public final List<List<Row>> runs;

  /** Several processes report as this one replica, so its numbers are worthless. */
  public final boolean mixed;

  public Scrapes(Replica replica) {
    layout = replica.own.layout;
    whole = replica.wholeScrapes;
    List<Row> rows = join(replica.own.timeline.trustedRows());
    units = PoolSeries.of(layout, rows);
    columns = columnsOf(units);
    process = new ProcessFacts(this);
    int[] cumulative = select(Series::isCumulative);
    int[] counters = select(Series::isCounter);
    deltas = counters.length > 0 && 2 * cumulative.length <= counters.length;
    int before = rows.size();
    rows.removeIf(row -> row.contradictory);
    int contradictions = before - rows.size();
    List<Row> scrapes = pick(rows, counters.length > 0 ? counters : columns);
    borrowLevels(scrapes, rows);
    Restarts restarts = new Restarts(scrapes, cumulative, process, uptimeInStep);
    runs = restarts.runs;
    mixed =
        (contradictions > 0 && 3 * contradictions >= before)
            || restarts.areImplausible()
            || process.areDoubled(rows);
  }

  private static int[] columnsOf(List<PoolSeries> units) {
    int total = 0;
    for (PoolSeries unit : units) {
      total += unit.size();
    }
    int[] all = new int[total];
    for (PoolSeries unit : units) {
      for (int i = 0; i < unit.size(); i++) {
        all[--total] = unit.column(i);
      }
    }
    return all;
  }

  int[] select(Predicate<Series> test) {
    int[] selected = new int[columns.length];
    int count = 0;
    for (int column : columns) {
      if (test.test(layout.get(column))) {
        selected[count++] = column;
      }
    }
    return Arrays.copyOf(selected, count);
  }

  /** Joins neighbours that are parts of one scrape, as when a whole second falls inside it. */
  private static List<Row> join(List<Row> rows) {
    List<Row> joined = new ArrayList<>(rows.size());
    for (Row row : rows) {
      Row last = joined.isEmpty() ? null : joined.get(joined.size() - 1);
      if (last == null
          || row.timeMillis - last.timeMillis > RowTimeline.SPLIT_SCRAPE_MILLIS
          || !complement(last, row)) {
        joined.add(row);
        continue;
      }
      Row both = last.copy();
      for (int column = 0; column < row.values.length; column++) {
        if (row.has(column)) {
          both.set(column, row.get(column));
        }
      }
      both.contradictory |= row.contradictory;
      both.overflowed |= row.overflowed;
      if (both.deltaStartMillis == Sample.NO_TIME && row.deltaStartMillis != Sample.NO_TIME) {
        both.deltaStartMillis = row.deltaStartMillis;
        both.timeMillis = row.timeMillis;
      }
      joined.set(joined.size() - 1, both);
    }
    return joined;
  }

  /** Parts of one scrape share no series, but for the odd duplicate. */
  private static boolean complement(Row one, Row other) {
    int shared = 0;
    int all = 0;
    for (int column = 0; column < Math.max(one.values.length, other.values.length); column++) {
      if (one.has(column) && other.has(column)) {
        if (one.get(column) != other.get(column)) {
          return false;
        }
        shared++;
      }
      all += one.has(column) || other.has(column) ? 1 : 0;
    }
    return shared < all;
  }

  /** The rows that hold any of the leading series, or if those keep two rhythms, the commonest. */
  private List<Row> pick(List<Row> rows, int[] leading) {
    List<Row> picked = new ArrayList<>(rows.size());
    int[] counts = new int[leading.length];
    for (Row row : rows) {
      boolean any = false;
      for (int i = 0; i < leading.length; i++) {
        if (row.has(leading[i])) {
          counts[i]++;
          any = true;
        }
      }
      if (any) {
        picked.add(row);
      }
    }
    int commonest = 0;
    for (int i = 1; i < counts.length; i++) {
      commonest = counts[i] > counts[commonest] ? i : commonest;
    }
    if (!deltas && leading.length > 0 && counts[commonest] < picked.size()) {
      int column = leading[commonest];
      if (!Presence.of(picked, column).isRegular()) {
        picked.removeIf(row -> !row.has(column));
      }
    }
    for (int i = 1; !deltas && i < picked.size(); i++) {
      if (picked.get(i).timeMillis - picked.get(i - 1).timeMillis < SHORTEST_INTERVAL_MILLIS) {
        picked.remove(i--);
      }
    }
    return picked;
  }

  /**
   * Gives each scrape the nearest reading of the levels that are stamped at other times, as when
   * Micrometer stamps deltas at the end of their step and gauges when it publishes.
   */
  private void borrowLevels(List<Row> scrapes, List<Row> rows) {
    if (scrapes.size() == rows.size()) {
      return;
    }
    List<Row> own = List.copyOf(scrapes);
    for (int column : select(Series::isLevel)) {
      int within = Presence.of(scrapes, column).count();
      if (within >= Presence.of(rows, column).count() - within || hasTwinIn(own, column)) {
        continue;
      }
      uptimeInStep &= !process.isUptime(column);
      List<Row> readings = rows.stream().filter(row -> row.has(column)).toList();
      int nearest = 0;
      for (int i = 0; i < scrapes.size(); i++) {
        Row scrape = scrapes.get(i);
        while (nearest + 1 < readings.size()
            && distance(readings.get(nearest + 1), scrape)
                <= distance(readings.get(nearest), scrape)) {
          nearest++;
        }
        long reach =
            scrapes.size() == 1
                ? Long.MAX_VALUE
                : distance(scrapes.get(i == 0 ? 1 : i - 1), scrape);
        if (distance(readings.get(nearest), scrape) <= reach) {
          Row filled = scrape.copy();
          filled.set(column, readings.get(nearest).get(column));
          scrapes.set(i, filled);
        }
      }
    }
  }

  /**
   * Whether the scrapes have the same fact under other labels, so that this is a second scraper.
   */
  private boolean hasTwinIn(List<Row> scrapes, int column) {
    Series series = layout.get(column);
    for (int other : columns) {
      if (other != column
          && layout.get(other).source().equals(series.source())
          && layout.get(other).pool().equals(series.pool())
          && 2 * Presence.of(scrapes, other).count() > scrapes.size()) {
        return true;
      }
    }
    return false;
  }

  private static long distance(Row one, Row other) {
    return Math.abs(one.timeMillis - other.timeMillis);
  }
}

package dev.poolsight.agent.window.derive;

import dev.poolsight.agent.recognise.Entry;
import dev.poolsight.agent.window.table.Presence;
import dev.poolsight.agent.window.table.Row;
import dev.poolsight.agent.window.table.Series;
import dev.poolsight.agent.window.table.SeriesColumns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * One pool of one replica, or one entry's view of its process, and the series that speak for it.
 */
public final class PoolSeries {
  /** A better spelling that has been absent for this many rows gives way to one that is there. */
  private static final int RECENT_ROWS = 6;

  private static final int ABSENT_PENALTY = 1 << 28;

  public final Entry entry;
  public final String pool;
  private final int[] bestRank;
  private int[] columns = new int[12];
  private int size;

  /** The stem of a metric that would have been of use had its unit been known, or empty. */
  public String metricWithoutUnit = "";

  PoolSeries(Entry entry, String pool) {
    this.entry = entry;
    this.pool = pool;
    this.bestRank = new int[entry.slots()];
    Arrays.fill(bestRank, Integer.MAX_VALUE);
  }

  int size() {
    return size;
  }

  int column(int index) {
    return columns[index];
  }

  /** Groups a track's series, in catalogue order. A fact under several names is taken once. */
  static List<PoolSeries> of(SeriesColumns layout, List<Row> rows) {
    List<PoolSeries> units = new ArrayList<>();
    PoolSeries[] owners = new PoolSeries[layout.size()];
    int[] ranks = new int[layout.size()];
    for (int column = 0; column < layout.size(); column++) {
      Series series = layout.get(column);
      int last = Presence.last(rows, column);
      if (last >= 0) {
        PoolSeries unit = find(units, series);
        int group = series.source().group();
        int rank = series.rank() + (last < rows.size() - RECENT_ROWS ? ABSENT_PENALTY : 0);
        if (!series.lacksUnit()) {
          unit.bestRank[group] = Math.min(unit.bestRank[group], rank);
        }
        owners[column] = unit;
        ranks[column] = series.rank();
      }
    }
    for (int column = 0; column < layout.size(); column++) {
      PoolSeries unit = owners[column];
      if (unit != null) {
        int best = unit.bestRank[layout.get(column).source().group()];
        if (best == Integer.MAX_VALUE) {
          unit.metricWithoutUnit = layout.get(column).source().metric();
        } else if (ranks[column] == best % ABSENT_PENALTY) {
          unit.add(column);
        }
      }
    }
    units.sort(
        Comparator.<PoolSeries>comparingInt(unit -> unit.entry.order())
            .thenComparing(unit -> unit.pool));
    return units;
  }

  private static PoolSeries find(List<PoolSeries> units, Series series) {
    for (int i = units.size() - 1; i >= 0; i--) {
      PoolSeries unit = units.get(i);
      if (unit.entry.equals(series.source().entry()) && unit.pool.equals(series.pool())) {
        return unit;
      }
    }
    PoolSeries unit = new PoolSeries(series.source().entry(), series.pool());
    units.add(unit);
    return unit;
  }

  private void add(int column) {
    columns = size == columns.length ? Arrays.copyOf(columns, 2 * size) : columns;
    columns[size++] = column;
  }
}

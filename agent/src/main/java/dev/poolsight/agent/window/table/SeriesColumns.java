package dev.poolsight.agent.window.table;

import dev.poolsight.agent.recognise.Facts;
import dev.poolsight.agent.recognise.MetricMapping;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The series of one replica, in the order of their columns. */
public final class SeriesColumns {
  /** A search among more series than this goes by an index. */
  private static final int MAX_SEARCHED = 200;

  private final List<Series> series = new ArrayList<>();

  /** Scrapes list their series in the same order each time, so a search starts after the last. */
  private int hint;

  /** The columns by key, in a table too wide to search; null until needed, and after a change. */
  private @Nullable Map<Long, Integer> index;

  public int size() {
    return series.size();
  }

  public Series get(int column) {
    return series.get(column);
  }

  public int find(long key) {
    int size = series.size();
    if (size > MAX_SEARCHED && (hint >= size || series.get(hint).key() != key)) {
      int column = index().getOrDefault(key, -1);
      hint = column + 1;
      return column;
    }
    for (int tried = 0, column = hint; tried < size; tried++, column++) {
      column = column >= size ? 0 : column;
      if (series.get(column).key() == key) {
        hint = column + 1;
        return column;
      }
    }
    return -1;
  }

  private Map<Long, Integer> index() {
    if (index == null) {
      index = new HashMap<>();
      for (int column = 0; column < series.size(); column++) {
        index.put(series.get(column).key(), column);
      }
    }
    return index;
  }

  public int add(Series added) {
    if (index != null) {
      index.put(added.key(), series.size());
    }
    series.add(added);
    hint = 0;
    return series.size() - 1;
  }

  /** The same name as an earlier series holds, so that a replica keeps one copy; or null if new. */
  @Nullable String knownPool(MetricMapping source, String pool) {
    for (Series each : series) {
      if (each.source().entry().equals(source.entry()) && each.pool().equals(pool)) {
        return each.pool();
      }
    }
    return null;
  }

  /** Replicas of a service have mostly the same series, and need only one copy of each. */
  public void shareWith(SeriesColumns other) {
    for (int column = 0; column < series.size(); column++) {
      int same = other.find(series.get(column).key());
      if (same >= 0 && other.get(same).endpoint().equals(series.get(column).endpoint())) {
        series.set(column, other.get(same));
      }
    }
  }

  /** Gives the request timer's sums these names, by the hash of their labels. */
  public void name(Map<Integer, String> endpoints) {
    for (int column = 0; column < series.size() && !endpoints.isEmpty(); column++) {
      Series each = series.get(column);
      if (each.endpoint().isEmpty() && each.source().fact().equals("request_seconds")) {
        String name = endpoints.get(each.labels());
        series.set(column, name == null ? each : each.named(name));
      }
    }
  }

  public Map<Integer, String> endpoints() {
    Map<Integer, String> names = new HashMap<>();
    for (Series each : series) {
      if (!each.endpoint().isEmpty()) {
        names.put(each.labels(), each.endpoint());
      }
    }
    return names;
  }

  long callSeries() {
    return series.stream().filter(each -> each.source().entry().isCall()).count();
  }

  long poolCount() {
    return series.stream()
        .filter(each -> !each.pool().isEmpty() && !each.source().entry().isCall())
        .filter(each -> !each.source().entry().isConsumer())
        .map(each -> List.of(each.source().entry(), each.pool()))
        .distinct()
        .count();
  }

  /** The value in a row of a fact of the process, such as {@link Facts#UPTIME}, or NaN. */
  public double processFact(Row row, String fact) {
    for (int column = 0; column < series.size(); column++) {
      Series each = series.get(column);
      if (row.has(column) && isProcessFact(each, fact)) {
        return row.get(column);
      }
    }
    return Double.NaN;
  }

  public static boolean isProcessFact(Series series, String fact) {
    return series.pool().isEmpty() && series.source().fact().equals(fact) && !series.lacksUnit();
  }

  /** Forgets the series that no row has any more, and closes up the rows. */
  void retainUsed(List<Row> rows) {
    int[] kept = new int[series.size()];
    int count = 0;
    for (int column = 0; column < series.size(); column++) {
      if (Presence.last(rows, column) >= 0) {
        kept[count++] = column;
      }
    }
    if (count == series.size()) {
      return;
    }
    for (Row row : rows) {
      double[] values = new double[count];
      for (int column = 0; column < count; column++) {
        values[column] = row.get(kept[column]);
      }
      row.values = values;
    }
    for (int column = 0; column < count; column++) {
      series.set(column, series.get(kept[column]));
    }
    series.subList(count, series.size()).clear();
    index = null;
  }
}

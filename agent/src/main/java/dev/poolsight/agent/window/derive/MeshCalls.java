package dev.poolsight.agent.window.derive;

import dev.poolsight.agent.window.table.Row;
import dev.poolsight.agent.window.table.Series;
import dev.poolsight.agent.window.table.SeriesTable;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The calls that proxies or collectors saw a service make. They are scraped at other times than the
 * service and may not tell its replicas apart, so each increase is shared out over the replicas'
 * intervals: the calls by their requests, and the calls' time by their requests' time.
 */
public final class MeshCalls {
  /** The window is cut into this many slots, about as many as it has scrapes at the fastest. */
  private static final int SLOTS = 64;

  /** The first and the last increase also stand for this many of their lengths beyond them. */
  private static final double REACH_LENGTHS = 2;

  /** Scrapes of one round are stamped a moment apart. */
  private static final long SLACK_MILLIS = 500;

  private static final List<Measure> MEASURES =
      List.of(Measure.COMPLETIONS, Measure.HOLD_SECONDS, Measure.REJECTIONS);

  private record Increase(long fromMillis, long toMillis, double ratio) {}

  private final long firstMillis;
  private final long lastMillis;
  private final RequestTotals requests;
  private final RequestTotals requestSeconds;

  /** By target and measure, the amount for each request or second of requests, in each slot. */
  private final Map<String, Map<Measure, double[]>> ratios = new TreeMap<>();

  /** There must be at least one interval. */
  public MeshCalls(List<SeriesTable> tables, List<Interval> intervals) {
    firstMillis = intervals.stream().mapToLong(Interval::startMillis).min().orElseThrow();
    lastMillis = intervals.stream().mapToLong(Interval::endMillis).max().orElseThrow();
    requests = new RequestTotals(intervals, one -> weight(one, Measure.COMPLETIONS));
    requestSeconds = new RequestTotals(intervals, one -> weight(one, Measure.HOLD_SECONDS));
    // A mesh and a collector would each count the same calls.
    int best = Integer.MAX_VALUE;
    for (SeriesTable table : tables) {
      List<Row> rows = table.timeline.trustedRows();
      for (PoolSeries unit : PoolSeries.of(table.layout, rows)) {
        if (unit.entry.isMesh() && unit.entry.order() <= best) {
          if (unit.entry.order() < best) {
            ratios.clear();
            best = unit.entry.order();
          }
          for (int i = 0; i < unit.size(); i++) {
            add(unit.pool, table.layout.get(unit.column(i)), unit.column(i), rows);
          }
        }
      }
    }
  }

  /** The calls of one interval, by target. */
  public Map<String, Readings> in(Interval interval) {
    long middle = (interval.startMillis() + interval.endMillis()) / 2;
    int slot = (int) ((middle - firstMillis) * SLOTS / (lastMillis - firstMillis));
    Map<String, Readings> calls = new TreeMap<>();
    Readings.Builder builder = Readings.builder();
    ratios.forEach(
        (target, measures) -> {
          measures.forEach((of, slots) -> builder.set(of, slots[slot] * weight(interval, of)));
          Readings readings = builder.set(Measure.SIZE, Double.POSITIVE_INFINITY).build();
          if (readings.has(Measure.COMPLETIONS)) {
            calls.put(target, readings);
          }
        });
    return calls;
  }

  private void add(String target, Series series, int column, List<Row> rows) {
    Measure measure =
        MEASURES.stream()
            .filter(each -> each.name().equalsIgnoreCase(series.source().fact()))
            .findFirst()
            .orElse(null);
    List<Increase> increases =
        measure == null ? List.of() : increases(series, column, rows, measure);
    if (measure == null || increases.isEmpty()) {
      return;
    }
    double[] slots =
        ratios
            .computeIfAbsent(target, unused -> new TreeMap<>())
            .computeIfAbsent(measure, unused -> unknownSlots());
    int at = 0;
    for (int slot = 0; slot < SLOTS; slot++) {
      double millis = firstMillis + (slot + 0.5) * (lastMillis - firstMillis) / SLOTS;
      while (at < increases.size() - 1 && increases.get(at).toMillis < millis) {
        at++;
      }
      Increase near = increases.get(at);
      double reach = REACH_LENGTHS * (near.toMillis - near.fromMillis);
      if (millis >= near.fromMillis - reach && millis <= near.toMillis + reach) {
        slots[slot] = Double.isNaN(slots[slot]) ? near.ratio : slots[slot] + near.ratio;
      }
    }
  }

  private List<Increase> increases(Series series, int column, List<Row> rows, Measure measure) {
    RequestTotals totals = measure == Measure.HOLD_SECONDS ? requestSeconds : requests;
    List<Row> points =
        rows.stream()
            .filter(row -> row.has(column))
            .filter(row -> row.timeMillis >= firstMillis - SLACK_MILLIS)
            .filter(row -> row.timeMillis <= lastMillis + SLACK_MILLIS)
            .toList();
    List<Increase> increases = new ArrayList<>();
    for (int i = 1; i < points.size(); i++) {
      Row from = points.get(i - 1);
      Row to = points.get(i);
      double amount = to.get(column) - (series.isDelta() ? 0 : from.get(column));
      double among = totals.between(from.timeMillis, to.timeMillis);
      // A counter that fell was restarted, and what it lost is unknown.
      if (amount >= 0 && among > 0) {
        increases.add(new Increase(from.timeMillis, to.timeMillis, amount / among));
      }
    }
    return increases;
  }

  /** A service with no request timer has only the time to go by. */
  private static double weight(Interval interval, Measure of) {
    Readings replica = interval.replica();
    if (!replica.has(Measure.REQUESTS)) {
      return interval.seconds();
    }
    return of == Measure.HOLD_SECONDS
        ? replica.getOr(Measure.REQUEST_SECONDS, 0) + replica.getOr(Measure.FAILURE_SECONDS, 0)
        : replica.get(Measure.REQUESTS) + replica.getOr(Measure.FAILURES, 0);
  }

  private static double[] unknownSlots() {
    double[] slots = new double[SLOTS];
    Arrays.fill(slots, Double.NaN);
    return slots;
  }
}

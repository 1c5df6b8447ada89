package dev.poolsight.agent.window.derive;

import dev.poolsight.agent.recognise.Columns;
import dev.poolsight.agent.recognise.MetricMapping;
import dev.poolsight.agent.window.derive.ProcessLifetime.Span;
import dev.poolsight.agent.window.table.Presence;
import dev.poolsight.agent.window.table.Row;
import dev.poolsight.agent.window.table.Series;
import dev.poolsight.agent.window.table.SeriesColumns;
import dev.poolsight.agent.window.table.SeriesTable;
import java.util.List;

/**
 * Sums a unit's series into its facts, span by span. Each series is differenced on its own, and one
 * that is missing without a reason makes the whole fact unknown.
 */
final class CounterDeltas {
  private final ProcessLifetime run;
  private final SeriesColumns layout;
  private final List<Row> rows;
  private final Span[] spans;
  private final double[] seconds;

  CounterDeltas(ProcessLifetime run) {
    this.run = run;
    this.layout = run.scrapes.layout;
    this.rows = run.rows;
    this.spans = run.spans.toArray(new Span[0]);
    this.seconds = new double[spans.length];
    for (int i = 0; i < spans.length; i++) {
      seconds[i] = spans[i].millis() > 0 ? spans[i].millis() / 1000.0 : Double.NaN;
    }
  }

  double[] seconds() {
    return seconds;
  }

  Columns of(PoolSeries unit) {
    int slots = unit.entry.slots();
    Columns facts = new Columns(slots, seconds);
    // By group: where some series was really read, so that the absence of its fellows means 0.
    boolean[][] read = new boolean[slots][];
    for (int i = 0; i < unit.size(); i++) {
      int column = unit.column(i);
      if (run.presence(column).count() == 0) {
        continue;
      }
      MetricMapping source = layout.get(column).source();
      if (!facts.has(source.slot())) {
        facts.set(source.slot(), new double[spans.length]);
      }
      if (read[source.group()] == null) {
        read[source.group()] = new boolean[spans.length];
      }
      facts.countSeries(source.slot());
      double[] sums = facts.get(source.slot());
      double before = knownTotal(sums);
      add(column, sums, read[source.group()]);
      facts.noteSeriesTotal(source.slot(), knownTotal(sums) - before);
    }
    for (int slot = 0; slot < slots; slot++) {
      boolean[] known = read[unit.entry.group(slot)];
      if (known != null) {
        double[] sums = facts.has(slot) ? facts.get(slot) : new double[spans.length];
        for (int i = 0; i < spans.length; i++) {
          sums[i] = known[i] ? sums[i] : Double.NaN;
        }
        facts.set(slot, sums);
      }
    }
    return facts;
  }

  private static double knownTotal(double[] sums) {
    double total = 0;
    for (double sum : sums) {
      total += sum > 0 ? sum : 0;
    }
    return total;
  }

  /** Adds what one series rose by in each span. */
  void add(int column, double[] sums) {
    if (run.presence(column).count() > 0) {
      add(column, sums, new boolean[spans.length]);
    }
  }

  private void add(int column, double[] sums, boolean[] read) {
    Series series = layout.get(column);
    Presence seen = run.presence(column);
    boolean level = series.isLevel();
    boolean delta = series.isDelta();
    boolean bounded =
        !level && series.pool().isEmpty() && SeriesTable.isRequestTimer(series.source());
    // What it adds before it first appears, and after it is last seen.
    double beforeFirst = seen.first() == 0 || isNew(column) ? 0 : Double.NaN;
    double afterLast = seen.last() == rows.size() - 1 || wasIdle(column) ? 0 : Double.NaN;
    for (int i = 0; i < spans.length; i++) {
      int from = spans[i].from();
      int to = spans[i].to();
      double value = rows.get(to).get(column);
      if (bounded && (rows.get(to).overflowed || (from >= 0 && rows.get(from).overflowed))) {
        sums[i] = Double.NaN;
      } else if (Double.isNaN(value) && delta && run.scrapes.whole) {
        read[i] = true; // OpenTelemetry leaves out a delta of 0.
      } else if (Double.isNaN(value)) {
        sums[i] += to < seen.first() ? beforeFirst : to > seen.last() ? afterLast : Double.NaN;
      } else if (level || from == ProcessLifetime.ORIGIN) {
        sums[i] += value;
        read[i] = true;
      } else if (delta) {
        sums[i] += from == ProcessLifetime.NOWHERE || from == to - 1 ? value : Double.NaN;
        read[i] = true;
      } else if (from == ProcessLifetime.NOWHERE) {
        sums[i] = Double.NaN;
      } else if (from < seen.first()) {
        // If the fact's other series are new too, it may be the scraper that has changed, and the
        // value a lifetime's total. In a young process that makes little difference.
        sums[i] += value + beforeFirst;
        read[i] |= run.scrapes.process.uptimeSeconds(rows.get(from)) < seconds[i];
      } else {
        double increase = value - rows.get(from).get(column);
        sums[i] += increase >= 0 ? increase : Double.NaN;
        read[i] = true;
      }
    }
  }

  /**
   * Whether a series began with its first point, as opposed to its earlier points being missing.
   */
  private boolean isNew(int column) {
    int first = run.presence(column).first();
    if (!run.cameWithPartner(column)) {
      return false;
    }
    int witnesses = run.scrapes.whole ? 1 : 2;
    for (int i = first - 1; i >= 0 && witnesses > 0; i--) {
      witnesses -= hasLevelsOf(rows.get(i), rows.get(first), column) ? 1 : 0;
    }
    return witnesses == 0;
  }

  private boolean hasLevelsOf(Row witness, Row row, int except) {
    for (int column : run.scrapes.columns) {
      if (column != except
          && row.has(column)
          && !witness.has(column)
          && layout.get(column).isLevel()
          && (!run.scrapes.whole || run.presence(column).first() == 0 || isOfProcess(column))) {
        return false;
      }
    }
    return true;
  }

  private boolean isOfProcess(int column) {
    return run.scrapes.process.isUptime(column) || run.scrapes.process.isStart(column);
  }

  /** Whether a series that has gone was adding nothing when last seen, as an expired meter is. */
  private boolean wasIdle(int column) {
    Series series = layout.get(column);
    int last = run.presence(column).last();
    double value = rows.get(last).get(column);
    if (series.isLevel()) {
      return run.scrapes.whole && last < rows.size() - 2;
    }
    return series.isDelta() ? value == 0 : last > 0 && rows.get(last - 1).get(column) == value;
  }
}

package dev.poolsight.agent.window.derive;

import dev.poolsight.agent.recognise.Facts;
import dev.poolsight.agent.window.table.Row;
import dev.poolsight.agent.window.table.SeriesColumns;
import java.util.Arrays;
import java.util.List;

/**
 * The facts of which a process has exactly one. Each may still fill several columns, as when a
 * version label changes with a deploy.
 */
final class ProcessFacts {
  private final int[] uptimes;
  private final int[] starts;
  private final int[] cores;

  ProcessFacts(Scrapes scrapes) {
    uptimes = scrapes.select(series -> SeriesColumns.isProcessFact(series, Facts.UPTIME));
    starts = scrapes.select(series -> SeriesColumns.isProcessFact(series, Facts.START_TIME));
    cores = scrapes.select(series -> SeriesColumns.isProcessFact(series, "cores"));
  }

  double uptimeSeconds(Row row) {
    return first(row, uptimes);
  }

  double startSeconds(Row row) {
    return first(row, starts);
  }

  boolean isUptime(int column) {
    return Arrays.stream(uptimes).anyMatch(each -> each == column);
  }

  boolean isStart(int column) {
    return Arrays.stream(starts).anyMatch(each -> each == column);
  }

  private static double first(Row row, int[] columns) {
    for (int column : columns) {
      if (row.has(column)) {
        return row.get(column);
      }
    }
    return Double.NaN;
  }

  /** Whether a label that the config does not know of tells processes, or scrapers, apart. */
  boolean areDoubled(List<Row> rows) {
    if (uptimes.length < 2 && starts.length < 2 && cores.length < 2) {
      return false;
    }
    long doubled =
        rows.stream()
            .filter(row -> twice(row, uptimes) || twice(row, starts) || twice(row, cores))
            .count();
    return (doubled > 0 && 3 * doubled >= rows.size()) || startsInterleave(rows);
  }

  private static boolean twice(Row row, int[] columns) {
    return Arrays.stream(columns).filter(row::has).count() > 1;
  }

  /** Whether the start time goes back, under another label, to that of an earlier process. */
  private boolean startsInterleave(List<Row> rows) {
    double latest = Double.NEGATIVE_INFINITY;
    int returns = 0;
    for (Row row : starts.length < 2 ? List.<Row>of() : rows) {
      double start = startSeconds(row);
      returns += start < latest - Restarts.START_SLIP_SECONDS ? 1 : 0;
      latest = start > latest ? start : latest;
    }
    return returns > 1 && 6 * returns >= rows.size();
  }
}

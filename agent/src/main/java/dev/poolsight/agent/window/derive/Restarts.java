package dev.poolsight.agent.window.derive;

import dev.poolsight.agent.window.table.Presence;
import dev.poolsight.agent.window.table.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts a replica's scrapes into runs, across whose ends no counter can be compared. */
final class Restarts {
  static final double START_SLIP_SECONDS = 1.5;
  private static final double STAMP_SLACK_SECONDS = 2;
  private static final double SLOW_SCRAPE_SECONDS = 30;

  /** The scrapes of each run, oldest first. */
  final List<List<Row>> runs = new ArrayList<>();

  private final int scrapeCount;
  private final ProcessFacts process;
  private final boolean uptimeInStep;
  private final int[] cumulative;

  // What the current run showed last.
  private final double[] counts;
  private @Nullable Row withUptime;
  private double startSeconds = Double.NaN;

  /** How often the counters fell with no young process to explain it. */
  private int unexplained;

  Restarts(List<Row> scrapes, int[] cumulative, ProcessFacts process, boolean uptimeInStep) {
    this.scrapeCount = scrapes.size();
    this.process = process;
    this.uptimeInStep = uptimeInStep;
    this.cumulative = cumulative;
    this.counts = new double[cumulative.length];
    boolean[] relabelled = relabellings(scrapes);
    int from = 0;
    for (int i = 0; i < scrapes.size(); i++) {
      Row row = scrapes.get(i);
      if (restartsAt(row) || relabelled[i]) {
        runs.add(scrapes.subList(from, i));
        from = i;
        Arrays.fill(counts, 0);
        withUptime = null;
        startSeconds = Double.NaN;
      }
      remember(row);
    }
    if (from < scrapes.size()) {
      runs.add(scrapes.subList(from, scrapes.size()));
    }
  }

  /** No one process does this: the scrapes come from several in turn. */
  boolean areImplausible() {
    return unexplained >= 2 && 6 * unexplained >= scrapeCount;
  }

  /** The scrapes at which every series is replaced, as when a pod gets another label. */
  private boolean[] relabellings(List<Row> scrapes) {
    boolean[] relabelled = new boolean[scrapes.size()];
    if (cumulative.length == 0 || scrapes.size() < 2 || spansAll(scrapes)) {
      return relabelled;
    }
    Arrays.fill(relabelled, 1, relabelled.length, true);
    for (int column : cumulative) {
      Presence seen = Presence.of(scrapes, column);
      Arrays.fill(relabelled, seen.first() + 1, seen.last() + 1, false);
    }
    return relabelled;
  }

  private boolean spansAll(List<Row> scrapes) {
    for (int column : cumulative) {
      if (scrapes.get(0).has(column) && scrapes.get(scrapes.size() - 1).has(column)) {
        return true;
      }
    }
    return false;
  }

  /** The start time and the uptime decide where they are known; otherwise any fall does. */
  private boolean restartsAt(Row row) {
    int fell = 0;
    int rose = 0;
    for (int c = 0; c < cumulative.length; c++) {
      double value = row.get(cumulative[c]);
      fell += value < counts[c] ? 1 : 0;
      rose += value > counts[c] ? 1 : 0;
    }
    double startShift = Math.abs(process.startSeconds(row) - startSeconds);
    double uptime = process.uptimeSeconds(row);
    boolean restarted = Double.isNaN(startShift) ? fell > 0 : startShift > START_SLIP_SECONDS;
    boolean young = false;
    if (withUptime != null && !Double.isNaN(uptime)) {
      double seconds = (row.timeMillis - withUptime.timeMillis) / 1000.0;
      double before = process.uptimeSeconds(withUptime);
      boolean youngerThanTheGap =
          uptimeInStep && uptime > before && uptime < seconds - STAMP_SLACK_SECONDS;
      restarted = uptime < before || (Double.isNaN(startShift) ? youngerThanTheGap : restarted);
      young = uptime <= seconds + SLOW_SCRAPE_SECONDS;
    }
    unexplained += (restarted || (fell > 1 && 2 * fell >= rose)) && !young ? 1 : 0;
    return restarted;
  }

  private void remember(Row row) {
    for (int c = 0; c < cumulative.length; c++) {
      counts[c] = row.has(cumulative[c]) ? row.get(cumulative[c]) : counts[c];
    }
    withUptime = Double.isNaN(process.uptimeSeconds(row)) ? withUptime : row;
    double start = process.startSeconds(row);
    startSeconds = Double.isNaN(start) ? startSeconds : start;
  }
}

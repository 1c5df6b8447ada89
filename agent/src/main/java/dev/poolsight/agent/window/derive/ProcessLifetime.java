package dev.poolsight.agent.window.derive;

import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.window.table.Presence;
import dev.poolsight.agent.window.table.Row;
import dev.poolsight.agent.window.table.Series;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The scrapes of one process, and the spans between them that can be measured. */
public final class ProcessLifetime {
  /** As a span's first scrape: the start of the process, when every counter was 0. */
  static final int ORIGIN = -2;

  /** As a span's first scrape: there is none, so only deltas can be read. */
  static final int NOWHERE = -1;

  /** How many of the newest scrapes may still be coming in, when they come sample by sample. */
  private static final int UNSETTLED_SCRAPES = 3;

  private static final long WHOLE_SECOND_SLIP_MILLIS = 1100;
  private static final long SLOWEST_SCRAPE_MILLIS = 60_000;

  /**
   * An interval, by the places of its scrapes.
   *
   * @param millis its length, 0 when unknown
   */
  public record Span(int from, int to, long millis) {}

  public final Scrapes scrapes;
  public final List<Row> rows;
  public final List<Span> spans = new ArrayList<>();
  private final Presence[] presence;

  private ProcessLifetime(Scrapes scrapes, List<Row> rows) {
    this.scrapes = scrapes;
    this.rows = new ArrayList<>(rows);
    this.presence = new Presence[scrapes.layout.size()];
    for (int column : scrapes.columns) {
      presence[column] = Presence.of(this.rows, column);
    }
  }

  /**
   * The intervals of a run that end after a time. The newest run may have scrapes still to come.
   */
  public static ProcessLifetime between(
      Scrapes scrapes, List<Row> rows, boolean newest, long afterMillis) {
    ProcessLifetime run = new ProcessLifetime(scrapes, rows);
    int last = newest ? run.lastComplete() : rows.size() - 1;
    if (scrapes.deltas) {
      run.spanDeltas(last);
    } else {
      run.spanCounters(last);
    }
    run.spans.removeIf(span -> rows.get(span.to()).timeMillis <= afterMillis);
    return run;
  }

  /** One span from the start of the process to its newest complete scrape. */
  public static ProcessLifetime lifetime(Scrapes scrapes, List<Row> rows) {
    ProcessLifetime run = new ProcessLifetime(scrapes, rows);
    int last = run.lastComplete();
    double uptime = scrapes.deltas ? 0 : scrapes.process.uptimeSeconds(rows.get(last));
    run.spans.add(
        new Span(ORIGIN, last, uptime > 0 && uptime < 1e10 ? Math.round(uptime * 1000) : 0));
    return run;
  }

  Presence presence(int column) {
    return presence[column];
  }

  /** The newest scrape that has all that the ones before it had. */
  private int lastComplete() {
    int newest = rows.size() - 1;
    int settled = newest - (scrapes.whole ? 1 : UNSETTLED_SCRAPES);
    int last = newest;
    for (int column : scrapes.columns) {
      Presence seen = presence[column];
      Series series = scrapes.layout.get(column);
      if (!seen.isRegular() || !(series.isLevel() || series.isCounter())) {
        continue;
      }
      if (seen.last() >= settled) {
        last = Math.min(last, seen.last());
      }
      if (seen.first() > Math.max(0, settled) && !cameWithPartner(column)) {
        last = Math.min(last, seen.first() - 1);
      }
    }
    // Two dumps are all that there will be, and what the second lacks reads as unknown.
    return scrapes.whole && newest == 1 ? newest : last;
  }

  /** A timer's new series must bring its count and its sum at once, if its fellows have both. */
  boolean cameWithPartner(int column) {
    Series series = scrapes.layout.get(column);
    if (series.source().partnerId() == 0) {
      return true;
    }
    int partner = scrapes.layout.find(series.partnerKey());
    if (partner >= 0) {
      return presence[partner] != null && presence[partner].first() == presence[column].first();
    }
    for (int other : scrapes.columns) {
      Series fellow = scrapes.layout.get(other);
      if (fellow.source().entry().equals(series.source().entry())
          && fellow.source().group() != series.source().group()
          && fellow.source().metric().equals(series.source().metric())
          && fellow.isCounter()) {
        return false;
      }
    }
    return true;
  }

  /** A scrape that lacks a counter is passed over, which widens the interval. */
  private void spanCounters(int last) {
    boolean[] holed = new boolean[rows.size()];
    for (int column : scrapes.columns) {
      Presence seen = presence[column];
      if (seen.hasHoles() && seen.isRegular() && scrapes.layout.get(column).isCumulative()) {
        for (int i = seen.first(); i < seen.last(); i++) {
          holed[i] |= !rows.get(i).has(column);
        }
      }
    }
    boolean wholeSeconds = true;
    for (Row row : rows) {
      wholeSeconds &= row.timeMillis % 1000 == 0;
    }
    double step = wholeSeconds ? stepMillis() : 0;
    int from = NOWHERE;
    for (int to = 0; to <= last; to++) {
      if (!holed[to]) {
        if (from != NOWHERE) {
          spans.add(new Span(from, to, length(rows.get(from), rows.get(to), step)));
        }
        from = to;
      }
    }
  }

  /**
   * The uptime is read with the counters; a timestamp may be cut short, or taken seconds before.
   */
  private long length(Row from, Row to, double stepMillis) {
    long stamped = to.timeMillis - from.timeMillis;
    double before = scrapes.process.uptimeSeconds(from);
    double after = scrapes.process.uptimeSeconds(to);
    long ran = Math.round((after - before) * 1000);
    boolean coarse =
        before == Math.rint(before) && after == Math.rint(after) && Math.abs(ran - stamped) <= 1000;
    if (scrapes.uptimeInStep && ran > 0 && ran <= stamped + SLOWEST_SCRAPE_MILLIS && !coarse) {
      return ran;
    }
    long regular = stepMillis > 0 ? Math.round(Math.rint(stamped / stepMillis) * stepMillis) : 0;
    boolean uptimeAgrees = ran == stamped;
    return regular > 0 && !uptimeAgrees && Math.abs(regular - stamped) < WHOLE_SECOND_SLIP_MILLIS
        ? regular
        : stamped;
  }

  /** A delta covers one step, however long ago the one before it was sent. */
  private void spanDeltas(int last) {
    long step = Math.round(stepMillis());
    for (int to = 0; to <= last; to++) {
      Row row = rows.get(to);
      long gap = to == 0 ? 0 : row.timeMillis - rows.get(to - 1).timeMillis;
      boolean stated = row.deltaStartMillis != Sample.NO_TIME;
      long millis = stated ? row.timeMillis - row.deltaStartMillis : step;
      // A series that sat some steps out may state an old start. Those steps are already counted.
      millis = stated && to > 0 ? Math.min(millis, gap) : millis;
      long slack = slack(millis);
      // A process lives through only a part of its first step and of its last.
      boolean partial =
          scrapes.process.uptimeSeconds(row) * 1000 < millis || (!stated && gap < millis - slack);
      if (millis > 0 && !partial && (stated || to > 0)) {
        spans.add(
            new Span(to > 0 && Math.abs(gap - millis) <= slack ? to - 1 : NOWHERE, to, millis));
      }
    }
  }

  private static long slack(long stepMillis) {
    return Math.max(stepMillis / 4, Math.min(WHOLE_SECOND_SLIP_MILLIS, stepMillis / 2));
  }

  /** The mean of the usual gaps, which averages out jitter and leaves out lost scrapes. */
  private double stepMillis() {
    if (rows.size() < 2) {
      return 0;
    }
    long[] gaps = new long[rows.size() - 1];
    Arrays.setAll(gaps, i -> rows.get(i + 1).timeMillis - rows.get(i).timeMillis);
    Arrays.sort(gaps);
    double step = gaps[gaps.length / 3];
    for (int pass = 0; pass < 2; pass++) {
      double sum = 0;
      int count = 0;
      for (long gap : gaps) {
        if (Math.abs(gap - step) <= slack(Math.round(step)) * 1.5) {
          sum += gap;
          count++;
        }
      }
      step = count == 0 ? step : sum / count;
    }
    return step;
  }
}

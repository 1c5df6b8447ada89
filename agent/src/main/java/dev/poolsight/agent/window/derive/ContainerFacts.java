package dev.poolsight.agent.window.derive;

import dev.poolsight.agent.recognise.Columns;
import dev.poolsight.agent.window.table.Presence;
import dev.poolsight.agent.window.table.Row;
import dev.poolsight.agent.window.table.Series;
import dev.poolsight.agent.window.table.SeriesTable;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a replica's container, which is scraped at other times, over the replica's intervals. */
public final class ContainerFacts {
  /** cAdvisor's samples lag. A rate this close to an interval still stands for it. */
  private static final long REACH_MILLIS = 60_000;

  private static final Pattern SIDECAR =
      Pattern.compile(
          "POD|istio-.*|linkerd-.*|envoy.*|.*-proxy|.*sidecar.*|vault-agent.*|fluent.*|.*-exporter"
              + "|exporter|metrics|otc-container|config-reloader");

  private final SeriesTable track;
  private final List<Row> rows;

  /** The container that the replica runs in; null when the pod has several and it could be any. */
  final @Nullable PoolSeries unit;

  public final boolean ambiguous;

  public ContainerFacts(SeriesTable track, String service) {
    this.track = track;
    this.rows = track.timeline.trustedRows();
    List<PoolSeries> all = PoolSeries.of(track.layout, rows);
    List<PoolSeries> choices =
        all.stream()
            .filter(each -> service.equals(each.pool) || service.endsWith("/" + each.pool))
            .toList();
    if (choices.isEmpty()) {
      choices = all.stream().filter(each -> !SIDECAR.matcher(each.pool).matches()).toList();
    }
    this.ambiguous = choices.stream().map(each -> each.pool).distinct().count() > 1;
    this.unit = ambiguous || choices.isEmpty() ? null : choices.get(0);
  }

  Columns over(PoolSeries container, ProcessLifetime run, double[] seconds) {
    Columns facts = new Columns(container.entry.slots(), seconds);
    int[] newest = new int[container.entry.slots()];
    for (int i = 0; i < container.size(); i++) {
      int column = container.column(i);
      Series series = track.layout.get(column);
      int slot = series.source().slot();
      // A restarted container's old series linger beside its new ones.
      int last = Presence.last(rows, column);
      if (series.isDelta() || (facts.has(slot) && last <= newest[slot])) {
        continue;
      }
      newest[slot] = last;
      List<Row> points = rows.stream().filter(row -> row.has(column)).toList();
      double[] values = new double[seconds.length];
      for (int s = 0; s < values.length; s++) {
        ProcessLifetime.Span span = run.spans.get(s);
        long end = run.rows.get(span.to()).timeMillis;
        Row before = points.get(Math.max(0, lastUpTo(points, end)));
        values[s] =
            series.isLevel() || span.from() == ProcessLifetime.ORIGIN
                ? before.get(column)
                : rate(points, column, end - span.millis(), end) * seconds[s];
      }
      facts.set(slot, values);
    }
    return facts;
  }

  /** The counter's rate a second between the points around a stretch of time, or NaN. */
  private static double rate(List<Row> points, int column, long startMillis, long endMillis) {
    if (points.size() < 2) {
      return Double.NaN;
    }
    int from = Math.min(points.size() - 2, Math.max(0, lastUpTo(points, startMillis)));
    int to = Math.max(from + 1, Math.min(points.size() - 1, lastUpTo(points, endMillis - 1) + 1));
    Row first = points.get(from);
    Row last = points.get(to);
    double increase = last.get(column) - first.get(column);
    boolean near =
        first.timeMillis - REACH_MILLIS < endMillis && last.timeMillis + REACH_MILLIS > startMillis;
    return near && increase >= 0
        ? increase * 1000 / (last.timeMillis - first.timeMillis)
        : Double.NaN;
  }

  private static int lastUpTo(List<Row> points, long timeMillis) {
    int index = points.size() - 1;
    while (index >= 0 && points.get(index).timeMillis > timeMillis) {
      index--;
    }
    return index;
  }
}

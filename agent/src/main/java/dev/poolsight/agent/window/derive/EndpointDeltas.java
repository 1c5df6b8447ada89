package dev.poolsight.agent.window.derive;

import dev.poolsight.agent.window.table.Series;
import dev.poolsight.agent.window.table.SeriesColumns;
import dev.poolsight.analyzer.internal.observe.ClassTotals;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The successful requests of one run of a replica, and their time, by endpoint and span. */
public final class EndpointDeltas {
  /** The counts, then the times. */
  private final Map<String, double[][]> byEndpoint = new HashMap<>();

  private final double[] requests;
  private final double[] requestSeconds;

  EndpointDeltas(SeriesColumns layout, DerivedMeasures.Part timer, CounterDeltas deltas) {
    PoolSeries unit = timer.unit();
    int countSlot = unit.entry.slot("requests");
    requests = timer.facts().get(countSlot);
    requestSeconds = timer.facts().get(unit.entry.slot("request_seconds"));
    Map<Integer, double[][]> byLabels = new HashMap<>();
    for (int i = 0; i < unit.size(); i++) {
      Series series = layout.get(unit.column(i));
      if (!series.endpoint().isEmpty()) {
        double[][] sums =
            byEndpoint.computeIfAbsent(series.endpoint(), unused -> new double[2][requests.length]);
        byLabels.put(series.labels(), sums);
        deltas.add(unit.column(i), sums[1]);
      }
    }
    for (int i = 0; i < unit.size(); i++) {
      Series series = layout.get(unit.column(i));
      double[][] sums = series.source().slot() == countSlot ? byLabels.get(series.labels()) : null;
      if (sums != null) {
        deltas.add(unit.column(i), sums[0]);
      }
    }
  }

  /** Adds each endpoint's time over the whole run to a tally. */
  public void tally(Map<String, Double> seconds) {
    byEndpoint.forEach(
        (name, sums) -> {
          double total = 0;
          for (int span = 0; span < requests.length; span++) {
            total += isKnown(span) ? sums[1][span] : 0;
          }
          seconds.merge(name, total, Double::sum);
        });
  }

  /** One span's totals under these names, as {@link ClassTotals#costliest} gives them. */
  public ClassTotals over(int span, List<String> names) {
    if (names.size() < 2 || !isKnown(span)) {
      return ClassTotals.NONE;
    }
    double[] counts = new double[names.size()];
    double[] times = new double[names.size()];
    double otherCount = requests[span];
    double otherSeconds = requestSeconds[span];
    for (int i = 0; i < counts.length; i++) {
      double[][] sums = byEndpoint.get(names.get(i));
      if (sums != null) {
        counts[i] = sums[0][span];
        times[i] = sums[1][span];
        otherCount -= counts[i];
        otherSeconds -= times[i];
      }
    }
    if (!(otherCount >= 0)) {
      return ClassTotals.NONE;
    }
    int other = names.indexOf(ClassTotals.OTHER);
    counts[other] = otherCount;
    times[other] = otherCount > 0 ? Math.max(0, otherSeconds) : 0;
    return new ClassTotals(names, counts, times);
  }

  private boolean isKnown(int span) {
    return requests[span] + requestSeconds[span] >= 0;
  }
}

package dev.poolsight.agent.http;

import dev.poolsight.agent.report.SeriesPoint;
import dev.poolsight.agent.report.SeriesPoint.PoolPoint;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.WindowTrace;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns the compact trace of a window into the points that the API serves. */
final class TimeSeries {
  private TimeSeries() {}

  static List<SeriesPoint> all(@Nullable WindowTrace trace) {
    return trace == null
        ? List.of()
        : IntStream.range(0, trace.ageSeconds().length).mapToObj(i -> of(trace, i)).toList();
  }

  private static SeriesPoint of(WindowTrace trace, int i) {
    PoolPoint requests = new PoolPoint(PoolInfo.UNSEEN, null, null, null);
    List<PoolPoint> pools = new ArrayList<>();
    for (WindowTrace.Layer layer : trace.layers()) {
      PoolPoint pool =
          new PoolPoint(
              layer.pool(),
              at(layer.holdSeconds(), i),
              at(layer.busy(), i),
              at(layer.waiting(), i));
      if (layer.pool().equals(PoolInfo.UNSEEN)) {
        requests = pool;
      } else {
        pools.add(pool);
      }
    }
    long epochSeconds =
        Math.floorDiv(trace.endMillis() - Math.round(1000.0 * trace.ageSeconds()[i]), 1000);
    return new SeriesPoint(
        epochSeconds,
        at(trace.arrivals(), i),
        at(trace.completions(), i),
        at(trace.failures(), i),
        requests.holdSeconds(),
        requests.busy(),
        pools);
  }

  private static @Nullable Float at(float[] line, int i) {
    return i < line.length && Float.isFinite(line[i]) ? line[i] : null;
  }
}

package dev.poolsight.agent.window.derive;

import dev.poolsight.analyzer.internal.observe.Interval;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/** A service's requests, or their time, as a running total that can be read between scrapes. */
final class RequestTotals {
  /** The total at a time, and how fast it grows from then on. */
  private record Point(double total, double perMilli) {}

  private final NavigableMap<Long, Point> points = new TreeMap<>();

  RequestTotals(List<Interval> intervals, ToDoubleFunction<Interval> amount) {
    Map<Long, Double> steps = new TreeMap<>();
    for (Interval interval : intervals) {
      double perMilli = amount.applyAsDouble(interval) / (1000 * interval.seconds());
      steps.merge(interval.startMillis(), perMilli, Double::sum);
      steps.merge(interval.endMillis(), -perMilli, Double::sum);
    }
    double perMilli = 0;
    for (Map.Entry<Long, Double> step : steps.entrySet()) {
      perMilli += step.getValue();
      points.put(step.getKey(), new Point(at(step.getKey()), perMilli));
    }
  }

  double between(long fromMillis, long toMillis) {
    return at(toMillis) - at(fromMillis);
  }

  private double at(long millis) {
    Map.Entry<Long, Point> last = points.floorEntry(millis);
    return last == null
        ? 0
        : last.getValue().total + last.getValue().perMilli * (millis - last.getKey());
  }
}

package dev.poolsight.analyzer.internal.series;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Events counted over a span of time, taken to be a Poisson count. */
public record RollingRate(double count, double seconds) {
  /** For each interval, the span that ends with it. Intervals whose rate is NaN are passed over. */
  public static List<RollingRate> trailing(
      List<ServiceInterval> intervals, ToDoubleFunction<ServiceInterval> perSecond, double span) {
    double[] rates = intervals.stream().mapToDouble(perSecond).toArray();
    List<RollingRate> spans = new ArrayList<>(rates.length);
    for (int end = 0; end < rates.length; end++) {
      double count = 0;
      double seconds = 0;
      for (int i = end; i >= 0 && seconds < ServiceInterval.NEARLY * span; i--) {
        if (!Double.isNaN(rates[i])) {
          count += rates[i] * intervals.get(i).seconds();
          seconds += intervals.get(i).seconds();
        }
      }
      spans.add(new RollingRate(count, seconds));
    }
    return spans;
  }

  /** The rate, moved by this many standard errors. */
  public double bound(double sigmas) {
    return (count + sigmas * Math.sqrt(count)) / seconds;
  }
}

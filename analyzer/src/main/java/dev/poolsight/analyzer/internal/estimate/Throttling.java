package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.Readings;
import dev.poolsight.analyzer.internal.series.ServiceSeries;

/** How often a CPU quota has held a service back lately. */
final class Throttling {
  /** It comes in bursts, so it is averaged over longer than load is. */
  private static final long THROTTLING_MILLIS = 120_000;

  private Throttling() {}

  /** The share of scheduling periods; NaN if they are not reported. */
  static double ratio(ServiceSeries series, long nowMillis) {
    double periods = 0;
    double throttled = 0;
    for (Observations.Replica replica : series.live()) {
      for (Interval interval : replica.intervals()) {
        Readings readings = interval.replica();
        if (interval.endMillis() > nowMillis - THROTTLING_MILLIS
            && readings.has(Measure.CPU_PERIODS)
            && readings.has(Measure.THROTTLED_PERIODS)) {
          periods += readings.get(Measure.CPU_PERIODS);
          throttled += readings.get(Measure.THROTTLED_PERIODS);
        }
      }
    }
    return throttled / periods;
  }
}

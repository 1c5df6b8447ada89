package dev.poolsight.analyzer.internal.attribution;

import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.List;

/**
 * Takes the luck out of the gauges of an executor that has no timer, and that requests wait for.
 *
 * <p>The requests under way are both timed and read by a gauge, at the same moment as the executor.
 * How far that reading is from the timer says how lucky the moment was: it is a control variate.
 *
 * @param scrape what the reading has over the timer on average: 1 if it counts the scrape, else 0
 * @param busySlope with waitingSlope, what one more request under way adds to that gauge
 */
record GaugeCorrection(String threads, double scrape, double busySlope, double waitingSlope) {
  /** A slope from fewer readings than this adds as much noise as it takes away. */
  private static final int LEAST_READINGS = 6;

  /** Gauges are not read at quite one instant, and counts are not quite Poisson. */
  private static final double LEAST_ERROR = 0.2;

  private static final double DISPERSION_ERROR = 0.4;

  /**
   * Fits the correction.
   *
   * @param oneEach whether each task in the executor is a request of its own
   */
  static GaugeCorrection of(
      String executor, String threads, List<ServiceInterval> intervals, boolean oneEach) {
    WeightedRegression busy = new WeightedRegression();
    WeightedRegression waiting = new WeightedRegression();
    WeightedRegression elsewhere = new WeightedRegression();
    for (ServiceInterval interval : intervals) {
      Usage tasks = interval.pool(executor);
      double reading = Callers.gauge(interval, threads);
      double timed = Callers.timed(interval);
      // A timer lags behind a long queue, which is no luck.
      if (!TaskCounts.backedUp(tasks)) {
        double queued = tasks.waiting() > 0 ? tasks.waiting() : 0;
        busy.add(reading - timed, tasks.gauge(), tasks.scrapes());
        waiting.add(reading - timed, queued, tasks.scrapes());
        elsewhere.add(timed, reading - (oneEach ? tasks.gauge() + queued : 0), tasks.scrapes());
      }
    }
    if (busy.points() < LEAST_READINGS) {
      return new GaugeCorrection(threads, 0, 0, 0);
    }
    // The requests elsewhere are a Poisson count, whose mean is its variance. The scrape adds to
    // the mean alone.
    double variance = elsewhere.scatter();
    double varianceError =
        Math.hypot(
            LEAST_ERROR, variance * Math.hypot(DISPERSION_ERROR, Math.sqrt(2.0 / busy.points())));
    double nats =
        (elsewhere.meanY() - variance - 0.5) / (varianceError * varianceError)
            + (busy.meanX() - 0.5) * busy.weight() / Math.max(LEAST_ERROR, elsewhere.meanX());
    return new GaugeCorrection(
        threads,
        1 / (1 + Math.exp(-nats)),
        Math.max(0, busy.slope()),
        Math.max(0, waiting.slope()));
  }

  double busy(ServiceInterval interval, Usage executor) {
    return executor.gauge() - busySlope * luck(interval, executor);
  }

  double waiting(ServiceInterval interval, Usage executor) {
    return executor.waiting() - waitingSlope * luck(interval, executor);
  }

  private double luck(ServiceInterval interval, Usage executor) {
    double luck = Callers.gauge(interval, threads) - scrape - Callers.timed(interval);
    return Double.isNaN(luck) || TaskCounts.backedUp(executor) ? 0 : luck;
  }
}

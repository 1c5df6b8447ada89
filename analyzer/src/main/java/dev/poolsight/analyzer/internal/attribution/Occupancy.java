package dev.poolsight.analyzer.internal.attribution;

import static dev.poolsight.analyzer.internal.math.Unknown.orZero;

import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * The callers in one place, interval by interval, by its timer and by its gauge. Where one place
 * lies within another, the outer count rises and falls with the inner one.
 */
final class Occupancy {
  /** Times move together, or apart, for other reasons too, so no slope is surer than this. */
  private static final double LEAST_SLOPE_ERROR = 0.08;

  /** Timers of one service disagree by this share, through truncation and work under way. */
  private static final double TIMER_ERROR = 0.03;

  private final List<ServiceInterval> intervals;
  private final double[] timer;
  private final double[] gauge;

  /** Mean callers: by the timer if there is one. */
  final double mean;

  /** The standard error of that mean. */
  final double error;

  /** The share of an inner count that an outer one contains; its error is infinite if unknown. */
  record Slope(double value, double error) {
    double logLikelihood(double share) {
      return -Math.pow((share - value) / error, 2) / 2;
    }
  }

  private Occupancy(
      List<ServiceInterval> intervals, double[] timer, double[] gauge, double mean, double error) {
    this.intervals = intervals;
    this.timer = timer;
    this.gauge = gauge;
    this.mean = mean;
    this.error = error;
  }

  /** Those who hold a slot of a pool. */
  static Occupancy holding(List<ServiceInterval> intervals, String pool) {
    return of(intervals, one -> new double[] {byTimer(one.pool(pool)), one.pool(pool).gauge()});
  }

  /** Those who hold a slot or wait for one. */
  static Occupancy inside(List<ServiceInterval> intervals, String pool) {
    return of(
        intervals,
        one -> {
          Usage usage = one.pool(pool);
          return new double[] {
            byTimer(usage) + orZero(usage.waiting()),
            usage.gauge() + orZero(usage.waitingSeconds() / usage.seconds())
          };
        });
  }

  /** Requests under way, whether or not they have a thread. */
  static Occupancy requests(List<ServiceInterval> intervals, String threads) {
    return of(
        intervals,
        one ->
            new double[] {
              one.requests().timed() ? Callers.timed(one) : byTimer(one.pool(threads)),
              Callers.gauge(one, threads)
            });
  }

  /** Request threads in use, by their gauge, without the one that answers the scrape. */
  static Occupancy threads(List<ServiceInterval> intervals, String threads) {
    double scrape =
        intervals.stream().mapToDouble(one -> one.pool(threads).gauge()).reduce(1, Math::min);
    return of(intervals, one -> new double[] {Double.NaN, one.pool(threads).gauge() - scrape});
  }

  private static Occupancy of(
      List<ServiceInterval> intervals, Function<ServiceInterval, double[]> timerAndGauge) {
    double[] timer = new double[intervals.size()];
    double[] gauge = new double[intervals.size()];
    for (int i = 0; i < timer.length; i++) {
      double[] both = timerAndGauge.apply(intervals.get(i));
      timer[i] = both[0];
      gauge[i] = both[1];
    }
    if (measured(timer)) {
      double mean = mean(intervals, timer);
      return new Occupancy(intervals, timer, gauge, mean, TIMER_ERROR * mean);
    }
    double mean = orZero(mean(intervals, gauge));
    double readings = intervals.stream().mapToDouble(one -> one.requests().scrapes()).sum();
    double error = Math.sqrt((mean + 1.0 / timer.length) / Math.max(timer.length, readings));
    return new Occupancy(intervals, timer, gauge, mean, Math.hypot(error, TIMER_ERROR * mean));
  }

  /** What is left without a share of another count. */
  Occupancy less(double share, Occupancy other) {
    return share == 0
        ? this
        : new Occupancy(
            intervals,
            less(timer, share, other.timer),
            less(gauge, share, other.gauge),
            mean - share * other.mean,
            Math.hypot(error, share * other.error));
  }

  /** The log-likelihood that there are enough callers here to hold a share of those. */
  double logRoomFor(double share, Occupancy inner) {
    double excess = share * inner.mean - Math.max(0, mean);
    return excess > 0 ? -Math.pow(excess / Math.hypot(error, share * inner.error), 2) / 2 : 0;
  }

  /**
   * The regression on an inner count, once what load explains of each is taken off. Gauges are
   * compared only with gauges, which were read at the same moment.
   */
  Slope slopeOn(Occupancy inner, double[] load) {
    boolean timed = measured(timer) && measured(inner.timer);
    double[] x = timed ? inner.timer : inner.gauge;
    double[] y = timed ? timer : gauge;
    double meanLoad = mean(intervals, load);
    double xPerLoad = mean(intervals, x) / meanLoad;
    double yPerLoad = mean(intervals, y) / meanLoad;
    WeightedRegression line = new WeightedRegression();
    for (int i = 0; i < x.length; i++) {
      line.add(x[i] - xPerLoad * load[i], y[i] - yPerLoad * load[i], 1);
    }
    double error = Math.sqrt(line.scatter() / line.spreadX());
    return error >= 0 && line.spreadX() > 1e-9 * inner.mean * inner.mean
        ? new Slope(line.slope(), Math.hypot(error, LEAST_SLOPE_ERROR))
        : new Slope(0, Double.POSITIVE_INFINITY);
  }

  private static double[] less(double[] values, double share, double[] others) {
    double[] left = new double[values.length];
    Arrays.setAll(left, i -> values[i] - share * orZero(others[i]));
    return left;
  }

  private static double mean(List<ServiceInterval> intervals, double[] values) {
    double sum = 0;
    double seconds = 0;
    for (int i = 0; i < values.length; i++) {
      if (Double.isFinite(values[i])) {
        sum += values[i] * intervals.get(i).replicaSeconds();
        seconds += intervals.get(i).replicaSeconds();
      }
    }
    return sum / seconds;
  }

  private static boolean measured(double[] values) {
    return Arrays.stream(values).anyMatch(Double::isFinite);
  }

  private static double byTimer(Usage usage) {
    return usage.holdSeconds() / usage.seconds();
  }
}

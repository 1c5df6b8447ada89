package dev.poolsight.analyzer.internal.series;

import dev.poolsight.analyzer.internal.observe.ClassTotals;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A whole service over some time: about one scrape interval, or many at one level of load.
 *
 * @param replicaSeconds seconds times the replicas that were serving
 * @param requests has the requests in flight as its gauge
 * @param cpu holds processor seconds as its hold time, cores as its slots, and as its completions
 *     the process starts that those seconds include
 * @param restatedFrom what was measured, if this is how it would have been under another mix
 */
public record ServiceInterval(
    long endMillis,
    double seconds,
    double replicaSeconds,
    Usage requests,
    Usage failures,
    Usage cpu,
    Map<String, Usage> pools,
    ClassTotals classes,
    @Nullable ServiceInterval restatedFrom) {
  /** One as measured, whose requests are not told apart. */
  public ServiceInterval(
      long endMillis,
      double seconds,
      double replicaSeconds,
      Usage requests,
      Usage failures,
      Usage cpu,
      Map<String, Usage> pools) {
    this(
        endMillis, seconds, replicaSeconds, requests, failures, cpu, pools, ClassTotals.NONE, null);
  }

  public static final ServiceInterval NONE =
      new ServiceInterval(Long.MIN_VALUE, 0, 0, Usage.NONE, Usage.NONE, Usage.NONE, Map.of());

  /** Failures are many from this share of the requests. */
  public static final double FAILING_RATIO = 0.2;

  /** Scrapes are a little early as often as late, so this share of a time counts as all of it. */
  public static final double NEARLY = 0.95;

  /** A mean of a count that never changed is off by less than this. */
  private static final double ROUNDING = 0.01;

  public static ServiceInterval of(Interval interval) {
    double seconds = interval.seconds();
    Readings replica = interval.replica();
    Map<String, Usage> pools = new HashMap<>();
    interval.pools().forEach((name, readings) -> pools.put(name, Usage.ofPool(readings, seconds)));
    boolean counted = replica.has(Measure.REQUESTS) || replica.has(Measure.FAILURES);
    return new ServiceInterval(
        interval.endMillis(),
        seconds,
        seconds,
        counted
            ? Usage.timer(
                    seconds,
                    replica.getOr(Measure.REQUESTS, 0),
                    replica.getOr(
                        Measure.REQUEST_SECONDS,
                        replica.getOr(Measure.REQUESTS, 0) == 0 ? 0 : Double.NaN),
                    replica.get(Measure.REQUEST_SQUARED_SECONDS),
                    Double.NaN)
                .withGauge(replica.get(Measure.IN_FLIGHT))
            : Usage.NONE,
        counted
            ? Usage.timer(
                seconds,
                replica.getOr(Measure.FAILURES, 0),
                replica.getOr(Measure.FAILURE_SECONDS, 0),
                Double.NaN,
                Double.NaN)
            : Usage.NONE,
        replica.has(Measure.CPU_SECONDS)
            ? Usage.timer(
                seconds,
                NEARLY * replica.get(Measure.UPTIME_SECONDS) <= seconds ? 1 : 0,
                replica.get(Measure.CPU_SECONDS),
                Double.NaN,
                replica.get(Measure.CORES))
            : Usage.NONE,
        pools,
        interval.classes(),
        null);
  }

  public static ServiceInterval sum(List<ServiceInterval> intervals) {
    Sum sum = new Sum();
    intervals.forEach(sum::add);
    return sum.total();
  }

  /** A running sum, for more intervals than should be kept at once. */
  static final class Sum {
    private long end = Long.MIN_VALUE;
    private double seconds;
    private double replicaSeconds;
    private Usage requests = Usage.NONE;
    private Usage failures = Usage.NONE;
    private Usage cpu = Usage.NONE;
    private ClassTotals classes = ClassTotals.NONE;
    private final Map<String, Usage> pools = new HashMap<>();

    void add(ServiceInterval interval) {
      end = Math.max(end, interval.endMillis);
      seconds += interval.seconds;
      replicaSeconds += interval.replicaSeconds;
      requests = requests.plus(interval.requests);
      failures = failures.plus(interval.failures);
      cpu = cpu.plus(interval.cpu);
      classes = classes.plus(interval.classes);
      interval.pools.forEach((name, usage) -> pools.merge(name, usage, Usage::plus));
    }

    /** Nothing may be added after this. */
    ServiceInterval total() {
      return new ServiceInterval(
          end, seconds, replicaSeconds, requests, failures, cpu, pools, classes, null);
    }
  }

  /** The newest intervals that together cover about this long; at least one, if there is any. */
  public static List<ServiceInterval> last(List<ServiceInterval> intervals, double seconds) {
    return last(intervals, ServiceInterval::seconds, seconds);
  }

  public static <T> List<T> last(List<T> intervals, ToDoubleFunction<T> length, double seconds) {
    int from = intervals.size();
    double covered = 0;
    while (from > 0 && covered < NEARLY * seconds) {
      covered += length.applyAsDouble(intervals.get(--from));
    }
    return intervals.subList(from, intervals.size());
  }

  /** Whether a mean count of slots or replicas is not this whole one throughout. */
  public static boolean differ(double mean, int count) {
    return Math.abs(mean - count) > ROUNDING;
  }

  /** Whether so many requests failed that their costs distort those of the rest. */
  public boolean failing() {
    return failures.completions()
        > FAILING_RATIO * (failures.completions() + requests.completions());
  }

  /** What was measured, which is all that the history may keep. */
  public ServiceInterval measured() {
    return restatedFrom == null ? this : restatedFrom;
  }

  public ServiceInterval withClasses(ClassTotals totals) {
    return new ServiceInterval(
        endMillis, seconds, replicaSeconds, requests, failures, cpu, pools, totals, restatedFrom);
  }

  public double replicas() {
    return replicaSeconds / seconds;
  }

  public Usage pool(String name) {
    return pools.getOrDefault(name, Usage.NONE);
  }

  /** The same sums, as replicas side by side instead of one after another. */
  public ServiceInterval across(int replicas) {
    return new ServiceInterval(
        endMillis,
        replicaSeconds / replicas,
        replicaSeconds,
        requests,
        failures,
        cpu,
        pools,
        classes,
        null);
  }

  public ServiceInterval times(double factor) {
    Map<String, Usage> scaled = new HashMap<>();
    pools.forEach((name, usage) -> scaled.put(name, usage.times(factor)));
    return new ServiceInterval(
        endMillis,
        seconds * factor,
        replicaSeconds * factor,
        requests.times(factor),
        failures.times(factor),
        cpu.times(factor),
        scaled,
        classes.times(factor),
        null);
  }
}

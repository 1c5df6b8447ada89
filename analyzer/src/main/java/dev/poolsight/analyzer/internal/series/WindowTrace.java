package dev.poolsight.analyzer.internal.series;

import static dev.poolsight.analyzer.internal.math.Unknown.orZero;

import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a service did over the window, as measured, for plotting. It travels with every result, so
 * it is bounded and rounded. An unknown value is NaN, and a line with no known value is empty.
 *
 * @param ageSeconds how long before endMillis each point ends, oldest first
 * @param arrivals with completions and failures, per second for the whole service
 * @param layers the requests as a whole, under {@link PoolInfo#UNSEEN}, then the busiest pools
 * @param borrows of the connection pools, scrape by scrape, for finding their databases
 */
@SuppressWarnings("ArrayRecordComponent") // Every agent keeps one for each service of the fleet.
public record WindowTrace(
    long endMillis,
    float[] ageSeconds,
    float[] arrivals,
    float[] completions,
    float[] failures,
    List<Layer> layers,
    List<Borrows> borrows) {

  /** Ten seconds a point in the default window: fine enough to see when a change began. */
  static final int MAX_POINTS = 30;

  /** More lines cannot be told apart in one chart. */
  static final int MAX_POOLS = 5;

  /** A chart shows no more, and further digits would double the size of a stored trace. */
  private static final int DIGITS = 3;

  /**
   * The requests, or one pool.
   *
   * @param busy slots in use, or requests in flight, in one replica
   * @param waiting callers queued, over all replicas
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Layer(String pool, float[] holdSeconds, float[] busy, float[] waiting) {}

  /**
   * Traces a window; null if it has under two intervals.
   *
   * @param topPool the pool whose work is the service's, where there is no request timer
   */
  public static @Nullable WindowTrace of(
      Observations observations, ServiceSeries series, String topPool) {
    List<ServiceInterval> slices = series.intervals();
    if (observations.lifetime() || slices.size() < 2) {
      return null;
    }
    List<ServiceInterval> points = merged(slices);
    ServiceInterval total = ServiceInterval.sum(points);
    boolean requests = total.requests().seconds() > 0;
    Backlog backlog = new Backlog(observations, requests ? null : topPool, points);
    ToDoubleFunction<ServiceInterval> done =
        point -> (requests ? point.requests() : point.pool(topPool)).perSecond();
    ToDoubleFunction<ServiceInterval> failed =
        point ->
            requests
                ? point.failures().perSecond()
                : point.pool(topPool).rejections() / point.pool(topPool).seconds();
    ToDoubleFunction<ServiceInterval> arrived =
        point ->
            Math.max(
                0,
                done.applyAsDouble(point)
                    + orZero(failed.applyAsDouble(point))
                    + backlog.growthPerSecond(point));
    List<Layer> layers = new ArrayList<>();
    if (requests) {
      float[] latency = line(points, point -> hold(point.requests()));
      layers.add(
          new Layer(PoolInfo.UNSEEN, latency, line(points, backlog::inFlight), new float[0]));
    }
    busiest(observations.ownPools(), total).forEach(pool -> layers.add(layer(pool, points)));
    float[] ages = new float[points.size()];
    for (int i = 0; i < ages.length; i++) {
      ages[i] = (total.endMillis() - points.get(i).endMillis()) / 1000f;
    }
    return new WindowTrace(
        total.endMillis(),
        ages,
        summed(points, arrived),
        summed(points, done),
        summed(points, failed),
        layers,
        Borrows.of(observations.pools(), series));
  }

  /** The completions, from the end of the first point on. */
  public RateSeries completed() {
    RateSeries.Builder rates = new RateSeries.Builder();
    for (int i = 1; i < completions.length; i++) {
      rates.add(
          endMillis - Math.round(1000.0 * ageSeconds[i - 1]),
          endMillis - Math.round(1000.0 * ageSeconds[i]),
          completions[i]);
    }
    return rates.build();
  }

  /** Runs of slices, counted back from the newest so that the last point is a whole one. */
  private static List<ServiceInterval> merged(List<ServiceInterval> slices) {
    int each = (slices.size() + MAX_POINTS - 1) / MAX_POINTS;
    List<ServiceInterval> points = new ArrayList<>();
    for (int end = slices.size(); end > 0; end -= each) {
      points.add(0, ServiceInterval.sum(slices.subList(Math.max(0, end - each), end)));
    }
    return points;
  }

  /** In the order given. Callers who wait weigh most, and a pool that is never used is left out. */
  private static List<String> busiest(List<PoolInfo> pools, ServiceInterval total) {
    List<String> names = pools.stream().map(PoolInfo::name).toList();
    List<String> chosen =
        names.stream()
            .filter(name -> busy(total.pool(name)) > 0 || total.pool(name).completions() > 0)
            .sorted(
                Comparator.comparingDouble((String name) -> -orZero(waiting(total.pool(name))))
                    .thenComparingDouble(name -> -orZero(busy(total.pool(name)))))
            .limit(MAX_POOLS)
            .toList();
    return names.stream().filter(chosen::contains).toList();
  }

  private static Layer layer(String pool, List<ServiceInterval> points) {
    return new Layer(
        pool,
        line(points, point -> hold(point.pool(pool))),
        line(points, point -> busy(point.pool(pool))),
        summed(points, point -> waiting(point.pool(pool))));
  }

  private static double hold(Usage usage) {
    return usage.holdSeconds() / usage.completions();
  }

  /** The gauge comes first here and below, since a timer says nothing of work that never ends. */
  private static double busy(Usage usage) {
    return Double.isNaN(usage.busySeconds()) ? usage.busy() : usage.busySeconds() / usage.seconds();
  }

  private static double waiting(Usage usage) {
    return Double.isNaN(usage.waitingSeconds())
        ? usage.waiting()
        : usage.waitingSeconds() / usage.seconds();
  }

  private static float[] summed(
      List<ServiceInterval> points, ToDoubleFunction<ServiceInterval> inOneReplica) {
    return line(points, point -> inOneReplica.applyAsDouble(point) * point.replicas());
  }

  private static float[] line(List<ServiceInterval> points, ToDoubleFunction<ServiceInterval> of) {
    return rounded(points.stream().mapToDouble(of).toArray(), DIGITS);
  }

  /** Empty if no value is known. */
  static float[] rounded(double[] exact, int digits) {
    float[] values = new float[exact.length];
    boolean known = false;
    for (int i = 0; i < values.length; i++) {
      double value = exact[i];
      double scale = value > 0 ? Math.pow(10, digits - 1 - Math.floor(Math.log10(value))) : 1;
      float rounded = (float) (Math.rint(value * scale) / scale);
      values[i] = Float.isFinite(rounded) ? rounded : Float.NaN;
      known |= Float.isFinite(rounded);
    }
    return known ? values : new float[0];
  }
}

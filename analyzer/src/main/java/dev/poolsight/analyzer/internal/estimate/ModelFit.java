package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Queues;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import dev.poolsight.analyzer.nested.NestedPools;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One tree's model, fitted to slices.
 *
 * @param suspectedPerSecond a hidden limit that the data hint at but do not show; else infinite
 */
record ModelFit(Network model, double suspectedPerSecond) {
  /** Above this, waiting for a core swamps whatever else a hold time could tell. */
  private static final double CPU_CROWDED = 0.88;

  // Beyond these, a fitted value is rounding error or a broken counter.
  static final double SHORTEST_SECONDS = 1e-7;
  private static final double LONGEST_SECONDS = 1e6;
  private static final double MOST_VISITS = 1e5;

  /**
   * A service as it stands, as opposed to how fast it is.
   *
   * @param sizes by pool; infinite or NaN where there is no known bound
   * @param cores NaN to leave the processor out
   */
  record Shape(
      int replicas, Map<String, Double> sizes, Map<String, Double> leakedSlots, double cores) {}

  /** Null if nothing with a bound has a known time. */
  static @Nullable ModelFit of(
      TimeAttribution accounts, List<ServiceInterval> slices, Shape shape, boolean seekHidden) {
    PoolTopology layout = accounts.layout();
    Station cpu = ProcessorFit.fit(accounts, slices, shape.cores);
    List<ServiceInterval> calm =
        slices.stream().filter(slice -> !(slice.cpu().utilisation() > CPU_CROWDED)).toList();
    boolean crowded =
        calm.stream().mapToDouble(ServiceInterval::seconds).reduce(0, Double::sum) < 10;
    List<ServiceInterval> used = crowded ? slices : calm;
    double busiestCpu =
        slices.stream()
            .mapToDouble(slice -> slice.cpu().utilisation())
            .filter(Double::isFinite)
            .max()
            .orElse(0);
    Map<String, Double> visitsPerRequest = new HashMap<>();
    List<Station> layers = new ArrayList<>();
    Station hidden = null;
    double hiddenPerSecond = Double.POSITIVE_INFINITY;
    double suspected = Double.POSITIVE_INFINITY;
    for (PoolInfo pool : layout.pools()) {
      boolean top = pool.equals(layout.top());
      PoolInfo parent = top ? null : layout.parent(pool);
      List<LoadPoint> points =
          accounts.points(
              used,
              pool,
              slice ->
                  top ? withoutCoreWaits(accounts, slice, cpu) : accounts.ownSeconds(slice, pool));
      double visits = parent == null ? 1 : accounts.visits(accounts.total(), parent, pool);
      double perRequest =
          parent == null ? 1 : visits * visitsPerRequest.getOrDefault(parent.name(), Double.NaN);
      if (!top
          && (points.isEmpty() || !(perRequest > 1 / MOST_VISITS && perRequest < MOST_VISITS))) {
        continue;
      }
      visitsPerRequest.put(pool.name(), perRequest);
      double own = points.isEmpty() ? 0 : LoadPoint.mean(points);
      if (seekHidden
          && !crowded
          && !pool.name().equals(PoolInfo.UNSEEN)
          && matters(accounts, pool)) {
        HiddenLayerFit fit = HiddenLayerFit.of(pool.name(), points, doubt(accounts, pool));
        Station found = fit.layer();
        double limit =
            (found == null ? fit.suspectedPerSecond() : found.capacityPerSecond()) / perRequest;
        // A busy processor stretches every hold, which looks like a limit at about its own.
        boolean byCpu =
            busiestCpu > 0.45
                && (cpu == null
                    || limit > (top ? 0.7 : 0.85) * cpu.capacityPerSecond() * shape.replicas);
        if (found != null && !byCpu && limit < hiddenPerSecond) {
          hidden = found;
          hiddenPerSecond = limit;
          own = fit.ownSeconds();
        } else if (!byCpu) {
          suspected = Math.min(suspected, limit);
        }
      }
      layers.add(layer(accounts, used, pool, parent, shape, points, visits, own));
    }
    List<Station> stations = new ArrayList<>(withTopVariability(accounts, layers));
    Stream.of(cpu, hidden).filter(Objects::nonNull).forEach(stations::add);
    Network model = Network.of(Network.Routing.NESTED, shape.replicas, stations);
    return Double.isFinite(model.boundPerSecond()) ? new ModelFit(model, suspected) : null;
  }

  /**
   * Whether requests outlive their threads: the timer then implies far more than the gauge shows.
   */
  static boolean asynchronous(TimeAttribution accounts) {
    Usage gauge = accounts.total().pool(accounts.layout().top().name());
    double implied = accounts.busy(accounts.total(), accounts.layout().top());
    return accounts.layout().byRequestTimer()
        && gauge.scrapes() >= 3
        && gauge.busySeconds() >= 0
        && gauge.busySeconds() / gauge.seconds() + 4 * Math.sqrt(implied / gauge.scrapes()) + 1
            < 0.6 * implied;
  }

  /**
   * Sampled gauges are lumpier than the likelihood assumes. A parent's own time is a difference of
   * timers, and is the less likely place for a limit.
   */
  private static double doubt(TimeAttribution accounts, PoolInfo pool) {
    return !accounts.timed(pool) ? 3 : accounts.children(pool).isEmpty() ? 1 : 1.5;
  }

  /** A sliver left over from subtracting the pools beneath is too noisy to search. */
  private static boolean matters(TimeAttribution accounts, PoolInfo pool) {
    return (accounts.timed(pool) || accounts.children(pool).isEmpty())
        && accounts.ownSeconds(accounts.total(), pool)
            > 0.05 * accounts.holdSeconds(accounts.total(), pool);
  }

  private static Station layer(
      TimeAttribution accounts,
      List<ServiceInterval> slices,
      PoolInfo pool,
      @Nullable PoolInfo parent,
      Shape shape,
      List<LoadPoint> points,
      double visits,
      double own) {
    double size = shape.sizes.getOrDefault(pool.name(), Double.NaN);
    boolean bounded =
        size >= 1
            && size <= NestedPools.MAX_SIZE
            && !points.isEmpty()
            && !(parent == null && asynchronous(accounts));
    Usage usage = accounts.usage(accounts.total(), pool);
    double variability =
        accounts.children(pool).isEmpty() ? Variability.byHistogram(usage) : Double.NaN;
    if (Double.isNaN(variability)) {
      variability = Variability.byWaits(accounts, slices, pool);
    }
    double error = points.isEmpty() ? 0 : LoadPoint.relativeError(points);
    if (parent != null) {
      // A whole number of visits is almost surely exact; anything else is a mix that varies.
      if (Math.abs(visits - Math.rint(visits)) >= 0.004 * visits) {
        List<LoadPoint> mix =
            accounts.points(slices, parent, slice -> accounts.visits(slice, parent, pool));
        error = Math.hypot(error, LoadPoint.relativeError(mix));
      }
      // Half a millisecond is right only for holds that vary by a few; steady ones lose anything.
      double lossError = own < 0.0015 ? 1.2e-4 : own < 0.004 || variability < 0.3 ? 9e-5 : 4e-5;
      error =
          Math.hypot(
              error,
              pool.holdTruncated() && usage.timed() && own > 0
                  ? Math.min(0.5, lossError / own)
                  : 0);
    }
    double unusable =
        accounts.backgroundSlots(pool) + shape.leakedSlots.getOrDefault(pool.name(), 0.0);
    error = Double.isFinite(error) ? error : 0;
    return new Station(
        Station.Id.pool(pool.name()),
        parent == null ? null : parent.name(),
        bounded ? Math.rint(size) : Double.POSITIVE_INFINITY,
        unusable,
        visits,
        own < SHORTEST_SECONDS ? 0 : Math.min(own, LONGEST_SECONDS),
        variability,
        0,
        error,
        error);
  }

  /**
   * A request's time is a sum of parts, so it varies less than each. Its histogram is therefore
   * read against what exponential parts would give; with none, steady holds suggest steady work.
   */
  private static List<Station> withTopVariability(TimeAttribution accounts, List<Station> layers) {
    if (layers.size() == 1) {
      return layers;
    }
    Station top = layers.get(0);
    double total = top.ownSeconds();
    double innerVariance = 0;
    double inner = 0;
    for (Station layer : layers.subList(1, layers.size())) {
      total += layer.visits() * layer.ownSeconds();
      innerVariance +=
          layer.visits() * layer.ownSeconds() * layer.ownSeconds() * layer.variability();
      inner = Math.max(inner, layer.variability());
    }
    double whole =
        Variability.byHistogram(accounts.usage(accounts.total(), accounts.layout().top()));
    double variability =
        whole >= 0 && top.ownSeconds() > 0
            ? Math.max(
                0,
                Math.min(
                    1,
                    (whole * total * total - innerVariance)
                        / (top.ownSeconds() * top.ownSeconds())))
            : Math.min(1, 0.3 + 0.7 * inner);
    List<Station> changed = new ArrayList<>(layers);
    changed.set(0, top.withVariability(variability));
    return changed;
  }

  /** The top's own time as it would be if no thread ever waited for a core. */
  static double withoutCoreWaits(
      TimeAttribution accounts, ServiceInterval slice, @Nullable Station cpu) {
    PoolInfo top = accounts.layout().top();
    double own = accounts.ownSeconds(slice, top);
    double utilisation = slice.cpu().utilisation();
    if (cpu == null || !(utilisation > 0)) {
      return own;
    }
    double slots = accounts.slots(slice, top);
    double others = Double.isFinite(slots) ? Math.max(0, 1 - 1 / slots) : 1;
    double stretch = Queues.stretch(cpu, utilisation * others);
    return Math.max(own / stretch, own - cpu.ownSeconds() * (stretch - 1));
  }
}

package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.model.CoreWaits;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Queues;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import dev.poolsight.analyzer.nested.NestedPools;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Fits the stations of one tree of pools, and weighs a hidden station beneath each. */
final class NetworkFit {
  // Beyond these, a fitted value is rounding error or a broken counter.
  static final double SHORTEST_SECONDS = 1e-7;
  private static final double LONGEST_SECONDS = 1e6;
  private static final double MOST_VISITS = 1e5;

  /** With less time than this away from full cores, the times at full cores must do. */
  private static final double LEAST_UNCROWDED_SECONDS = 10;

  /** An own time under this share of the hold is what is left of subtracting noisy timers. */
  private static final double SLIVER_RATIO = 0.05;

  /** Visits this close to a whole number are exactly that; any others are a mix that varies. */
  private static final double WHOLE_VISITS_RATIO = 0.004;

  /**
   * The doubt in the half millisecond that is added to truncated holds. It is largest for holds
   * shorter than the first bound, and larger for those under the second or steadier than the third.
   */
  private static final double[] TRUNCATION_ERROR_SECONDS = {1.2e-4, 9e-5, 4e-5};

  private static final double[] TRUNCATION_BOUNDS = {0.0015, 0.004, 0.3};

  /** With no histogram, a request's own time is taken to vary this much even if no hold does. */
  private static final double LEAST_TOP_VARIABILITY = 0.3;

  /**
   * A service as it stands, as opposed to how fast it is.
   *
   * @param sizes by pool; infinite or NaN where there is no known bound
   * @param cores NaN to leave the processor out
   */
  record Shape(
      int replicas, Map<String, Double> sizes, Map<String, Double> leakedSlots, double cores) {}

  private final TimeAttribution times;
  private final Shape shape;
  private final List<ServiceInterval> intervals;
  private final @Nullable Station cpu;
  private final boolean crowded;
  private final List<ServiceInterval> used;
  private final Map<String, List<LoadPoint>> points = new HashMap<>();

  NetworkFit(TimeAttribution times, List<ServiceInterval> intervals, Shape shape) {
    this.times = times;
    this.shape = shape;
    this.intervals = intervals;
    cpu = ProcessorFit.fit(times, intervals, shape.cores);
    List<ServiceInterval> calm =
        intervals.stream().filter(interval -> !coresFull(interval)).toList();
    crowded = calm.stream().mapToDouble(ServiceInterval::seconds).sum() < LEAST_UNCROWDED_SECONDS;
    used = crowded ? intervals : calm;
  }

  /** Waiting for a core then swamps whatever else a hold time could tell. */
  static boolean coresFull(ServiceInterval interval) {
    return interval.cpu().utilisation() >= Usage.FULL_RATIO;
  }

  /** A pool's own time; for the top, as it would be if no thread ever waited for a core. */
  static double ownSeconds(
      TimeAttribution times, ServiceInterval interval, PoolInfo pool, @Nullable Station cpu) {
    double own = times.ownSeconds(interval, pool);
    double utilisation = interval.cpu().utilisation();
    if (cpu == null || !(utilisation > 0) || !pool.equals(times.topology().top())) {
      return own;
    }
    if (coresFull(interval) && times.full(interval, pool)) {
      // Waits for full cores have no bound but the threads, so no more of the time can be told.
      return Math.min(own, cpu.ownSeconds());
    }
    double slots = times.slots(interval, pool);
    double others = Double.isFinite(slots) ? Math.max(0, 1 - 1 / slots) : 1;
    double stretch = Queues.stretch(cpu, utilisation * others);
    return Math.max(own / stretch, own - cpu.ownSeconds() * (stretch - 1));
  }

  /** The explanations that still fit, the likeliest first; none if nothing bounded has a time. */
  List<Explanation> explanations(boolean seekHidden) {
    Network plain = measured();
    if (Double.isInfinite(plain.boundPerSecond())) {
      return List.of();
    }
    List<Explanation> hidden = new ArrayList<>();
    for (PoolInfo pool : times.topology().pools()) {
      Station own = plain.findPool(pool.name());
      LoadResponse response =
          own != null && seekHidden && canHide(pool) ? response(plain, pool, own) : null;
      if (own != null && response != null && response.station() != null) {
        Network network =
            plain.with(own.withOwnSeconds(response.ownSeconds())).with(response.station());
        hidden.add(Explanation.certain(network).weighted(response.hiddenProbability()));
      }
    }
    // Of several hidden stations, only the tightest matters.
    hidden.sort(Comparator.comparingDouble(explanation -> explanation.network().boundPerSecond()));
    List<Explanation> all = new ArrayList<>();
    double left = 1;
    for (Explanation explanation : hidden) {
      all.add(explanation.weighted(left));
      left *= 1 - explanation.probability();
    }
    all.add(Explanation.certain(plain).weighted(left));
    return ranked(all);
  }

  /** The likeliest, and after it those that still fit. */
  static List<Explanation> ranked(List<Explanation> explanations) {
    List<Explanation> sorted = new ArrayList<>(explanations);
    sorted.sort(Comparator.comparingDouble(Explanation::probability).reversed());
    double least = sorted.isEmpty() ? 0 : Math.min(Priors.STILL_FITS, sorted.get(0).probability());
    return sorted.stream().filter(explanation -> explanation.probability() >= least).toList();
  }

  /** The pools and the cores. */
  private Network measured() {
    PoolTopology topology = times.topology();
    Network network =
        Network.of(Network.Routing.NESTED, shape.replicas, List.of(station(topology.top(), null)));
    for (PoolInfo pool : topology.pools().subList(1, topology.pools().size())) {
      Station station = station(pool, topology.parent(pool));
      double visits =
          network.findPool(station.parent()) == null ? 0 : network.visitsPerRequest(station);
      if (!points(pool).isEmpty() && visits > 1 / MOST_VISITS && visits < MOST_VISITS) {
        network = network.with(station);
      }
    }
    if (network.stations().size() > 1) {
      network = network.with(network.top().withVariability(topVariability(network)));
    }
    return cpu == null ? network : withoutCoreWaits(network.with(cpu));
  }

  /** The model adds an inner pool's waits for a core, so those that were measured come off. */
  private Network withoutCoreWaits(Network measured) {
    Network network = measured;
    for (Station pool : measured.innerPools(measured.top())) {
      double inside = CoreWaits.insideSeconds(measured, pool);
      if (inside > 0) {
        double weight = 0;
        double waits = 0;
        for (ServiceInterval interval : used) {
          double perSecond = times.workPerSecond(interval) * measured.replicas();
          if (perSecond > 0) {
            weight += perSecond * interval.seconds();
            waits +=
                perSecond * interval.seconds() * CoreWaits.waitSeconds(measured, pool, perSecond);
          }
        }
        double own = pool.ownSeconds();
        network =
            Double.isFinite(waits / weight)
                ? network.with(
                    pool.withOwnSeconds(
                        Math.max(own - waits / weight, own * inside / (inside + waits / weight))))
                : network;
      }
    }
    return network;
  }

  private boolean canHide(PoolInfo pool) {
    return !crowded
        && !pool.name().equals(PoolInfo.UNSEEN)
        && (times.timed(pool) || times.children(pool).isEmpty())
        && times.ownSeconds(times.total(), pool)
            > SLIVER_RATIO * times.holdSeconds(times.total(), pool);
  }

  private LoadResponse response(Network network, PoolInfo pool, Station own) {
    double doubt =
        !times.timed(pool)
            ? Priors.DOUBT_OF_GAUGES
            : times.children(pool).isEmpty() ? 1 : Priors.DOUBT_OF_DIFFERENCES;
    double cpuFrom = Double.POSITIVE_INFINITY;
    if (intervals.stream()
        .anyMatch(interval -> interval.cpu().utilisation() > Priors.CPU_STRETCHES_FROM)) {
      double share =
          own.parent() == null ? Priors.CPU_EXPLAINS_TOP_FROM : Priors.CPU_EXPLAINS_INNER_FROM;
      cpuFrom =
          cpu == null ? 0 : share * network.boundPerSecond(cpu) * network.visitsPerRequest(own);
    }
    // One gauge reading finds a pool full by chance, which is no closed queue.
    List<LoadPoint> seen =
        times.usage(times.total(), pool).timed()
            ? points(pool)
            : points(pool).stream()
                .map(
                    point ->
                        new LoadPoint(
                            point.endMillis(),
                            point.seconds(),
                            point.perSecond(),
                            point.value(),
                            point.count(),
                            point.slots(),
                            false))
                .toList();
    LoadResponse response =
        LoadResponse.of(
            pool.name(),
            seen,
            Likelihood.of(seen, doubt),
            network.boundPerSecond() * network.visitsPerRequest(own),
            cpuFrom);
    return response.hiddenProbability() > Priors.HIDDEN_IF_ALL_SLOWED
            && new BusyHost(times, used, cpu).couldExplain(pool)
        ? response.atMost(Priors.HIDDEN_IF_ALL_SLOWED)
        : response;
  }

  private List<LoadPoint> points(PoolInfo pool) {
    return points.computeIfAbsent(
        pool.name(),
        unused -> times.points(used, pool, interval -> ownSeconds(times, interval, pool, cpu)));
  }

  private Station station(PoolInfo pool, @Nullable PoolInfo parent) {
    List<LoadPoint> seen = points(pool);
    double size = shape.sizes.getOrDefault(pool.name(), Double.NaN);
    boolean bounded =
        size >= 1
            && size <= NestedPools.MAX_SIZE
            && !seen.isEmpty()
            && !(parent == null && times.asynchronous());
    Usage usage = times.usage(times.total(), pool);
    double variability =
        times.children(pool).isEmpty() ? Variability.byHistogram(usage) : Double.NaN;
    if (Double.isNaN(variability)) {
      variability = Variability.byWaits(times, used, pool);
    }
    double own = seen.isEmpty() ? 0 : LoadPoint.mean(seen);
    double error = seen.isEmpty() ? 0 : LoadPoint.relativeError(seen);
    double visits = parent == null ? 1 : times.visits(times.total(), parent, pool);
    if (parent != null && Math.abs(visits - Math.rint(visits)) >= WHOLE_VISITS_RATIO * visits) {
      error =
          Math.hypot(
              error,
              LoadPoint.relativeError(
                  times.points(used, parent, interval -> times.visits(interval, parent, pool))));
    }
    if (parent != null && pool.holdTruncated() && usage.timed() && own > 0) {
      int kind =
          own < TRUNCATION_BOUNDS[0]
              ? 0
              : own < TRUNCATION_BOUNDS[1] || variability < TRUNCATION_BOUNDS[2] ? 1 : 2;
      error = Math.hypot(error, Math.min(0.5, TRUNCATION_ERROR_SECONDS[kind] / own));
    }
    error = Double.isFinite(error) ? error : 0;
    return new Station(
            Station.Id.pool(pool.name()),
            parent == null ? null : parent.name(),
            bounded ? Math.round(size) : Double.POSITIVE_INFINITY,
            times.backgroundSlots(pool)
                + Math.max(times.heldSlots(pool), shape.leakedSlots.getOrDefault(pool.name(), 0.0)),
            visits,
            own < SHORTEST_SECONDS ? 0 : Math.min(own, LONGEST_SECONDS),
            variability,
            0,
            error,
            error)
        .withHeldRatio(times.heldRatio(pool));
  }

  /**
   * A request's time is a sum of parts, so it varies less than each. Its histogram is therefore
   * read against what exponential parts would give; with none, steady holds suggest steady work.
   */
  private double topVariability(Network network) {
    double own = network.top().ownSeconds();
    double total = own;
    double innerVariance = 0;
    double inner = 0;
    for (Station pool : network.stations().subList(1, network.stations().size())) {
      total += pool.visits() * pool.ownSeconds();
      innerVariance += pool.visits() * pool.ownSeconds() * pool.ownSeconds() * pool.variability();
      inner = Math.max(inner, pool.variability());
    }
    double whole = Variability.byHistogram(times.usage(times.total(), times.topology().top()));
    double variability =
        whole >= 0 && own > 0
            ? (whole * total * total - innerVariance) / (own * own)
            : LEAST_TOP_VARIABILITY + (1 - LEAST_TOP_VARIABILITY) * inner;
    return Math.max(0, Math.min(1, variability));
  }
}

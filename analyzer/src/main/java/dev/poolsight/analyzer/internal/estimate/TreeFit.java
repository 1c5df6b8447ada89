package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.ObservedRange;
import dev.poolsight.analyzer.internal.model.Skew;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.RollingRate;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.ServiceSeries;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers what is known of one tree of pools: its network, its load, and how good the fit is. */
final class TreeFit {
  private static final int POINTS_PLOTTED = 30;

  /** A load counts as reached once it has lasted this long. */
  private static final double REACHED_SECONDS = 20;

  /** The lowest load is raised by this many standard errors, so that noise is not variety. */
  private static final double LOWEST_LOAD_SIGMAS = 2;

  /** A hidden station is refuted by this much more than its capacity, and these standard errors. */
  private static final double OUTRUN_RATIO = 1.15;

  private static final double OUTRUN_SIGMAS = 2;

  private TreeFit() {}

  /**
   * The window as it stands, apart from which of its intervals a fit may use. Those that are
   * restated are its intervals at the present mix.
   */
  record Present(
      ServiceSeries series,
      List<ServiceInterval> restated,
      Incidents incidents,
      Map<String, PoolStatus> statuses,
      NetworkFit.Shape shape,
      Map<String, Integer> promptSizes,
      TopologyHints hints,
      long sinceMillis) {}

  static boolean enough(TimeAttribution times) {
    return enough(times, times.total());
  }

  /**
   * Fits the tree.
   *
   * @param calm the intervals before a slowdown that goes on, or none
   * @param main whether it is the tree that has the cores and the replicas' differences
   */
  static ServiceFit.Tree of(
      Regime regime,
      List<ServiceInterval> calm,
      Present present,
      double peakPerSecond,
      boolean main) {
    return of(regime, calm, present, peakPerSecond, main, null);
  }

  /** Fits the main tree to replicas that are all warming up. */
  static ServiceFit.Tree ofCold(Regime cold, Regime warm, Present present, double peakPerSecond) {
    return of(cold, List.of(), present, peakPerSecond, true, warm);
  }

  private static ServiceFit.Tree of(
      Regime regime,
      List<ServiceInterval> calm,
      Present present,
      double peakPerSecond,
      boolean main,
      @Nullable Regime warm) {
    PoolTopology topology = regime.all().topology();
    List<ServiceInterval> intervals = regime.present();
    TimeAttribution times = regime.presentTimes(present.hints);
    // A change does not send a service back to learning.
    ServiceInterval known =
        calm.isEmpty()
            ? regime.all().total()
            : ServiceInterval.sum(
                Stream.concat(calm.stream(), regime.whole().stream()).distinct().toList());
    NetworkFit.Shape shape = present.shape;
    NetworkFit.Shape coreless =
        new NetworkFit.Shape(shape.replicas(), shape.sizes(), shape.leakedSlots(), Double.NaN);
    boolean tandem = !present.hints.pipeline().isEmpty();
    List<Explanation> own = List.of();
    if (enough(times, known)) {
      Estimator estimator = new Estimator(topology, present.hints, main ? shape : coreless);
      own =
          tandem
              ? new NetworkFit(times, intervals, coreless).explanations(false)
              : warm == null
                  ? estimator.explain(regime, times, calm)
                  : estimator.explainCold(regime, warm);
    }
    List<ServiceInterval> weighted = main ? present.restated : present.series.intervals();
    if (regime.step() == null && !own.isEmpty() && outrun(own.get(0).network(), times, weighted)) {
      own = new NetworkFit(times, intervals, main ? shape : coreless).explanations(false);
    }
    own = ExecutorRivals.added(own, topology, intervals, present);
    Skew skew =
        main && !own.isEmpty()
            ? SkewFit.of(
                own.get(0).network(),
                times,
                present.series,
                present.sinceMillis,
                present.hints.sharedQueue())
            : null;
    own =
        own.stream()
            .map(
                each ->
                    new Explanation(
                        each.kind(),
                        each.probability(),
                        Calibration.of(each.network().withSkew(skew), times, intervals)))
            .toList();
    Network model = own.isEmpty() ? null : own.get(0).network();
    HoldoutError holdout =
        main && !tandem && model != null && warm == null
            ? HoldoutError.of(
                topology, intervals, shape, present.hints, model.first(Station.Kind.HIDDEN) != null)
            : HoldoutError.UNKNOWN;
    List<ServiceInterval> window = present.series.intervals();
    ServiceInterval lately =
        ServiceInterval.sum(ServiceInterval.last(window, PoolStatus.LATELY_SECONDS));

    ArrivalRate arrivals = ArrivalRate.of(times, window, weighted, present.statuses);
    List<ServiceInterval> asked = present.incidents.showingDemand(weighted);
    double peak =
        Math.max(
            peakPerSecond,
            asked.size() == weighted.size()
                ? arrivals.sustainedPerSecond()
                : ArrivalRate.sustained(times, asked));
    return new ServiceFit.Tree(
        pools(times, lately, present.statuses),
        arrivals,
        peak > 0 && present.incidents.goOn(window) ? peak : Math.max(peak, arrivals.perSecond()),
        model,
        main && tandem && enough(times, known)
            ? new Estimator(topology, present.hints, shape).explain(regime, times, calm)
            : own,
        range(
            times,
            intervals,
            own,
            !shape.sizes().containsKey(topology.top().name())
                || Double.isNaN(shape.sizes().get(topology.top().name())),
            possibleBoundPerSecond(times, present),
            holdout),
        known.seconds(),
        completions(times, known),
        times.holdSeconds(lately, topology.top()),
        main ? seen(times, intervals) : List.of(),
        null);
  }

  static boolean enough(TimeAttribution times, ServiceInterval total) {
    return total.seconds() >= ServiceFit.LEAST_SECONDS
        && completions(times, total) >= ServiceFit.LEAST_COMPLETIONS;
  }

  static double completions(TimeAttribution times, ServiceInterval total) {
    return times.usage(total, times.topology().top()).perSecond() * total.replicaSeconds();
  }

  /**
   * Whether clearly more has just completed than a hidden station would allow. The newest intervals
   * may be too new to fit, but what is seen outranks what is fitted.
   */
  private static boolean outrun(
      Network network, TimeAttribution times, List<ServiceInterval> window) {
    Station hidden = network.first(Station.Kind.HIDDEN);
    if (hidden == null) {
      return false;
    }
    ServiceInterval lately =
        ServiceInterval.sum(ServiceInterval.last(window, PoolStatus.LATELY_SECONDS));
    return !lately.failing()
        && new RollingRate(completions(times, lately), lately.seconds()).bound(-OUTRUN_SIGMAS)
            > OUTRUN_RATIO * network.boundPerSecond(hidden);
  }

  private static List<ServiceFit.Pool> pools(
      TimeAttribution times, ServiceInterval lately, Map<String, PoolStatus> statuses) {
    List<ServiceFit.Pool> pools = new ArrayList<>();
    for (PoolInfo pool : times.topology().pools()) {
      PoolStatus status = statuses.get(pool.name());
      if (status != null) {
        Usage own = lately.pool(pool.name());
        String parent = times.topology().parents().get(pool.name());
        double attempts =
            own.perSecond() + (own.rejections() > 0 ? own.rejections() / own.seconds() : 0);
        pools.add(
            new ServiceFit.Pool(
                pool,
                PoolInfo.UNSEEN.equals(parent) ? null : parent,
                status,
                times.usage(lately, pool).perSecond() * lately.replicas(),
                times.holdSeconds(lately, pool),
                own.waiting() / attempts,
                own.rejections() / own.seconds() * lately.replicas(),
                times.backgroundSlots(pool),
                pool.equals(times.topology().top()) && times.asynchronous(),
                times.topology().links().get(pool.name())));
      }
    }
    return pools;
  }

  /** What the top pool would carry if a bound that it may have were in force, by Little's law. */
  private static double possibleBoundPerSecond(TimeAttribution times, Present present) {
    PoolInfo top = times.topology().top();
    PoolStatus status = present.statuses.get(top.name());
    double slots = status == null ? Double.NaN : status.possibleSize() * present.shape.replicas();
    double perSecond = slots / times.holdSeconds(times.total(), top);
    return perSecond > 0 ? perSecond : Double.POSITIVE_INFINITY;
  }

  private static ObservedRange range(
      TimeAttribution times,
      List<ServiceInterval> intervals,
      List<Explanation> explanations,
      boolean topUnseen,
      double possibleBoundPerSecond,
      HoldoutError holdout) {
    ToDoubleFunction<ServiceInterval> load =
        interval -> times.workPerSecond(interval) * interval.replicas();
    List<ServiceInterval> rising =
        intervals.stream()
            .filter(interval -> load.applyAsDouble(interval) >= 0)
            .sorted(Comparator.comparingDouble(load))
            .toList();
    double count = 0;
    double seconds = 0;
    for (ServiceInterval interval : ServiceInterval.last(rising, REACHED_SECONDS)) {
      count += load.applyAsDouble(interval) * interval.seconds();
      seconds += interval.seconds();
    }
    double highest = seconds > 0 ? count / seconds : 0;
    double lowest =
        rising.stream()
            .mapToDouble(
                interval ->
                    new RollingRate(
                            load.applyAsDouble(interval) * interval.seconds(), interval.seconds())
                        .bound(LOWEST_LOAD_SIGMAS))
            .reduce(highest, Math::min);
    double suspected =
        explanations.stream()
            .skip(1)
            .map(Explanation::network)
            .filter(network -> network.first(Station.Kind.HIDDEN) != null)
            .mapToDouble(Network::capacityPerSecond)
            .reduce(possibleBoundPerSecond, Math::min);
    return new ObservedRange(
        highest, lowest, suspected, topUnseen, holdout.waitError(), holdout.latencyError());
  }

  private static List<float[]> seen(TimeAttribution times, List<ServiceInterval> intervals) {
    List<float[]> points = new ArrayList<>();
    double step = Math.max(1, intervals.size() / (double) POINTS_PLOTTED);
    for (double i = intervals.size() - 1; i >= 0; i -= step) {
      ServiceInterval interval = intervals.get((int) i);
      double load = times.workPerSecond(interval) * interval.replicas();
      if (load > 0) {
        points.add(
            new float[] {
              (float) load, (float) times.holdSeconds(interval, times.topology().top())
            });
      }
    }
    return points;
  }
}

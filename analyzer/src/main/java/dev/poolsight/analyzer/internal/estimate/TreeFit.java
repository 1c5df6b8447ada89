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
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.ServiceSeries;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** Gathers what is known of one tree of pools: its model, its load, and how good the model is. */
final class TreeFit {
  private static final int POINTS_PLOTTED = 30;

  private TreeFit() {}

  /** The window as it stands, apart from which of its slices a fit may use. */
  record Present(
      ServiceSeries timeline,
      Map<String, PoolStatus> pressures,
      ModelFit.Shape shape,
      TopologyHints declared,
      long afterMillis) {}

  /** The lowest and highest throughput that lasted some twenty seconds. */
  private record Loads(double lowestPerSecond, double highestPerSecond) {}

  static boolean enough(TimeAttribution accounts) {
    ServiceInterval total = accounts.total();
    return total.seconds() >= ServiceFit.LEAST_SECONDS
        && completions(accounts) >= ServiceFit.LEAST_COMPLETIONS;
  }

  /**
   * Fits the tree.
   *
   * @param slices the history, then the recent slices, of the service as it now is
   * @param main whether it is the tree that has the cores and the replicas' differences
   */
  static ServiceFit.Tree of(
      TimeAttribution accounts,
      List<ServiceInterval> slices,
      Present present,
      double peakPerSecond,
      boolean main) {
    PoolTopology layout = accounts.layout();
    ModelFit.Shape shape = present.shape;
    boolean pipeline = !present.declared.pipeline().isEmpty();
    if (!main || pipeline) {
      shape = new ModelFit.Shape(shape.replicas(), shape.sizes(), shape.leakedSlots(), Double.NaN);
    }
    ModelFit fit = enough(accounts) ? ModelFit.of(accounts, slices, shape, !pipeline) : null;
    Network model = fit == null ? null : fit.model();
    HoldoutError score = HoldoutError.UNKNOWN;
    if (model != null) {
      Skew skew =
          main
              ? SkewFit.of(
                  model,
                  accounts,
                  present.timeline,
                  present.afterMillis,
                  present.declared.sharedQueue())
              : null;
      model = Calibration.of(model.withSkew(skew), accounts, slices);
      if (main && !pipeline) {
        score =
            HoldoutError.of(
                layout, slices, shape, present.declared, model.first(Station.Kind.HIDDEN) != null);
      }
    }
    List<ServiceInterval> window = present.timeline.slices();
    ServiceInterval lately =
        ServiceInterval.sum(ServiceInterval.last(window, PoolStatus.LATELY_SECONDS));
    ArrivalRate demand = ArrivalRate.of(accounts, window, present.pressures);
    Loads loads = loads(accounts, slices);
    double topSize = shape.sizes().getOrDefault(layout.top().name(), Double.NaN);
    ObservedRange support =
        new ObservedRange(
            loads.highestPerSecond,
            loads.lowestPerSecond,
            fit == null ? Double.POSITIVE_INFINITY : fit.suspectedPerSecond(),
            Double.isNaN(topSize),
            score.waitError(),
            score.latencyError());
    Network best =
        main && pipeline
            ? (enough(accounts)
                ? PipelineFit.of(accounts, slices, present.declared.pipeline(), present.shape)
                : null)
            : model;
    return new ServiceFit.Tree(
        pools(accounts, lately, present.pressures),
        demand,
        Math.max(Math.max(peakPerSecond, demand.sustainedPerSecond()), demand.perSecond()),
        model,
        best == null ? List.of() : List.of(Explanation.certain(best)),
        support,
        accounts.total().seconds(),
        completions(accounts),
        accounts.holdSeconds(lately, layout.top()),
        main ? seen(accounts, slices) : List.of());
  }

  private static double completions(TimeAttribution accounts) {
    return accounts.usage(accounts.total(), accounts.layout().top()).perSecond()
        * accounts.total().replicaSeconds();
  }

  private static List<ServiceFit.Pool> pools(
      TimeAttribution accounts, ServiceInterval lately, Map<String, PoolStatus> pressures) {
    List<ServiceFit.Pool> pools = new ArrayList<>();
    for (PoolInfo pool : accounts.layout().pools()) {
      PoolStatus pressure = pressures.get(pool.name());
      if (pressure != null) {
        Usage usage = accounts.usage(lately, pool);
        Usage own = lately.pool(pool.name());
        String parent = accounts.layout().parents().get(pool.name());
        double attempts =
            own.perSecond() + (own.rejections() > 0 ? own.rejections() / own.seconds() : 0);
        pools.add(
            new ServiceFit.Pool(
                pool,
                PoolInfo.UNSEEN.equals(parent) ? null : parent,
                pressure,
                usage.perSecond() * lately.replicas(),
                accounts.holdSeconds(lately, pool),
                own.waiting() / attempts,
                own.rejections() / own.seconds() * lately.replicas(),
                accounts.backgroundSlots(pool),
                pool.equals(accounts.layout().top()) && ModelFit.asynchronous(accounts)));
      }
    }
    return pools;
  }

  private static Loads loads(TimeAttribution accounts, List<ServiceInterval> slices) {
    double lowest = Double.POSITIVE_INFINITY;
    double highest = 0;
    double count = 0;
    double seconds = 0;
    for (ServiceInterval slice :
        slices.stream()
            .filter(slice -> accounts.workPerSecond(slice) >= 0)
            .sorted(
                Comparator.comparingDouble(
                    slice -> -accounts.workPerSecond(slice) * slice.replicas()))
            .toList()) {
      if (seconds < 20) {
        count += accounts.workPerSecond(slice) * slice.replicaSeconds();
        seconds += slice.seconds();
        highest = count / seconds;
      }
      double load = accounts.workPerSecond(slice) * slice.replicas();
      lowest = Math.min(lowest, load + 2 * Math.sqrt(load / slice.seconds()));
    }
    return new Loads(Math.min(lowest, highest), highest);
  }

  private static List<float[]> seen(TimeAttribution accounts, List<ServiceInterval> slices) {
    List<float[]> points = new ArrayList<>();
    double step = Math.max(1, slices.size() / (double) POINTS_PLOTTED);
    for (double i = slices.size() - 1; i >= 0; i -= step) {
      ServiceInterval slice = slices.get((int) i);
      double load = accounts.workPerSecond(slice) * slice.replicas();
      if (load > 0) {
        points.add(
            new float[] {
              (float) load, (float) accounts.holdSeconds(slice, accounts.layout().top())
            });
      }
    }
    return points;
  }
}

package dev.poolsight.analyzer.internal.fit;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.predict.PoolLayer;
import dev.poolsight.analyzer.internal.predict.ServiceModel;
import dev.poolsight.analyzer.internal.predict.Skew;
import dev.poolsight.analyzer.internal.predict.Support;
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
      Timeline timeline,
      Map<String, Pressure> pressures,
      ModelFit.Shape shape,
      Declared declared,
      long afterMillis) {}

  /** The lowest and highest throughput that lasted some twenty seconds. */
  private record Loads(double lowestPerSecond, double highestPerSecond) {}

  static boolean enough(Accounts accounts) {
    Slice total = accounts.total();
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
      Accounts accounts, List<Slice> slices, Present present, double peakPerSecond, boolean main) {
    Layout layout = accounts.layout();
    ModelFit.Shape shape = present.shape;
    boolean pipeline = !present.declared.pipeline().isEmpty();
    if (!main || pipeline) {
      shape = new ModelFit.Shape(shape.replicas(), shape.sizes(), shape.leakedSlots(), Double.NaN);
    }
    ModelFit fit = enough(accounts) ? ModelFit.of(accounts, slices, shape, !pipeline) : null;
    ServiceModel model = fit == null ? null : fit.model();
    SelfScore score = SelfScore.UNKNOWN;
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
        score = SelfScore.of(layout, slices, shape, present.declared, model.hidden() != null);
      }
    }
    List<Slice> window = present.timeline.slices();
    Slice lately = Slice.sum(Slice.last(window, Pressure.LATELY_SECONDS));
    Demand demand = Demand.of(accounts, window, present.pressures);
    Loads loads = loads(accounts, slices);
    double topSize = shape.sizes().getOrDefault(layout.top().name(), Double.NaN);
    Support support =
        new Support(
            loads.highestPerSecond,
            loads.lowestPerSecond,
            fit == null ? Double.POSITIVE_INFINITY : fit.suspectedPerSecond(),
            Double.isNaN(topSize),
            score.waitError(),
            score.latencyError());
    return new ServiceFit.Tree(
        pools(accounts, lately, present.pressures),
        demand,
        Math.max(Math.max(peakPerSecond, demand.sustainedPerSecond()), demand.perSecond()),
        model,
        support,
        accounts.total().seconds(),
        completions(accounts),
        accounts.holdSeconds(lately, layout.top()),
        main ? seen(accounts, slices) : List.of());
  }

  private static double completions(Accounts accounts) {
    return accounts.usage(accounts.total(), accounts.layout().top()).perSecond()
        * accounts.total().replicaSeconds();
  }

  private static List<ServiceFit.Pool> pools(
      Accounts accounts, Slice lately, Map<String, Pressure> pressures) {
    List<ServiceFit.Pool> pools = new ArrayList<>();
    for (PoolInfo pool : accounts.layout().pools()) {
      Pressure pressure = pressures.get(pool.name());
      if (pressure != null) {
        Usage usage = accounts.usage(lately, pool);
        Usage own = lately.pool(pool.name());
        String parent = accounts.layout().parents().get(pool.name());
        double attempts =
            own.perSecond() + (own.rejections() > 0 ? own.rejections() / own.seconds() : 0);
        pools.add(
            new ServiceFit.Pool(
                pool,
                PoolLayer.UNSEEN.equals(parent) ? null : parent,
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

  private static Loads loads(Accounts accounts, List<Slice> slices) {
    double lowest = Double.POSITIVE_INFINITY;
    double highest = 0;
    double count = 0;
    double seconds = 0;
    for (Slice slice :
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

  private static List<float[]> seen(Accounts accounts, List<Slice> slices) {
    List<float[]> points = new ArrayList<>();
    double step = Math.max(1, slices.size() / (double) POINTS_PLOTTED);
    for (double i = slices.size() - 1; i >= 0; i -= step) {
      Slice slice = slices.get((int) i);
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

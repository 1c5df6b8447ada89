package dev.poolsight.analyzer.internal.fit;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.predict.Capacity;
import dev.poolsight.analyzer.internal.predict.PoolLayer;
import dev.poolsight.analyzer.internal.predict.ServiceModel;
import dev.poolsight.analyzer.internal.predict.Skew;
import dev.poolsight.analyzer.internal.predict.Support;
import dev.poolsight.analyzer.internal.predict.Waits;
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
    double[] errors = {Double.NaN, Double.NaN};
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
      errors =
          main && !pipeline
              ? selfScore(layout, slices, shape, present.declared, model.hidden() != null)
              : errors;
    }
    List<Slice> window = present.timeline.slices();
    Slice lately = Slice.sum(Slice.last(window, Pressure.LATELY_SECONDS));
    Demand demand = Demand.of(accounts, window, present.pressures);
    double[] loads = loads(accounts, slices);
    double topSize = shape.sizes().getOrDefault(layout.top().name(), Double.NaN);
    Support support =
        new Support(
            loads[1],
            loads[0],
            fit == null ? Double.POSITIVE_INFINITY : fit.suspectedPerSecond(),
            Double.isNaN(topSize),
            errors[0],
            errors[1]);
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

  /** The lowest and highest throughput that lasted some twenty seconds. */
  private static double[] loads(Accounts accounts, List<Slice> slices) {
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
    return new double[] {Math.min(lowest, highest), highest};
  }

  /** Fits again without the newest half minute, and predicts it: the errors in wait and latency. */
  private static double[] selfScore(
      Layout layout,
      List<Slice> slices,
      ModelFit.Shape shape,
      Declared declared,
      boolean seekHidden) {
    double[] unknown = {Double.NaN, Double.NaN};
    List<Slice> newest = Slice.last(slices, Pressure.LATELY_SECONDS);
    List<Slice> earlier = slices.subList(0, slices.size() - newest.size());
    Accounts accounts = new Accounts(layout, earlier, declared);
    Slice then = Slice.sum(newest);
    double load = accounts.workPerSecond(then) * shape.replicas();
    ModelFit fit =
        enough(accounts)
                && load * then.seconds() >= 100
                && accounts.usage(then, layout.top()).timed()
            ? ModelFit.of(accounts, earlier, shape, seekHidden)
            : null;
    // Close to saturation, half a minute's latency is luck, and at saturation it has no mean.
    double capacity = fit == null ? 0 : Capacity.perSecond(fit.model());
    if (fit == null || load > 0.85 * capacity || newest.stream().anyMatch(accounts::full)) {
      return unknown;
    }
    ServiceModel model = fit.model();
    Waits waits = new Waits(model, load);
    double seenWait = 0;
    double predictedWait = 0;
    boolean waitsSeen = false;
    for (PoolInfo pool : layout.pools()) {
      PoolLayer layer = model.find(pool.name());
      if (layer != null
          && Math.abs(accounts.slots(then, pool) - layer.size()) > 0.01
          && layer.bounded()) {
        return unknown; // It was resized meanwhile.
      }
      if (layer != null && !Double.isNaN(then.pool(pool.name()).waitSeconds())) {
        waitsSeen = true;
        seenWait += accounts.servedWaiting(then, pool) / accounts.workPerSecond(then);
        predictedWait += model.visitsPerRequest(layer) * waits.waitSeconds(layer, capacity);
      }
    }
    double latency = accounts.holdSeconds(then, layout.top());
    // A wait that is a sliver of the latency may be far off in ratio and still matter to no one.
    double waitError = Math.abs(predictedWait - seenWait) / Math.max(seenWait, 0.1 * latency);
    return new double[] {
      waitsSeen ? waitError : Double.NaN, Math.abs(waits.holdSeconds(model.top()) / latency - 1)
    };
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

package dev.poolsight.agent.assess;

import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.model.CapacityInterval;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.model.TandemModel;
import dev.poolsight.analyzer.internal.sizing.Goal;
import dev.poolsight.analyzer.internal.sizing.PipelineSizer;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import dev.poolsight.analyzer.internal.sizing.TreeSizer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One tree of pools, solved at one load. Without a model only the observations are there.
 *
 * @param asItIs whether the question leaves this tree alone, so that its queues as observed count
 */
record Outlook(
    ServiceFit.Tree tree,
    @Nullable Network model,
    double loadPerSecond,
    Goal goal,
    boolean asItIs,
    @Nullable CapacityInterval capacity,
    Station.@Nullable Id limit,
    Map<Station.Id, Double> elasticities,
    @Nullable Sizes sizes) {

  static Outlook unfitted(ServiceFit.Tree tree, double load, Goal goal, boolean asItIs) {
    return new Outlook(tree, null, load, goal, asItIs, null, null, Map.of(), null);
  }

  static Outlook ofTree(
      ServiceFit.Tree tree,
      Network model,
      double load,
      Goal goal,
      boolean asItIs,
      boolean cpuFull) {
    if (Double.isInfinite(model.boundPerSecond())) {
      return unfitted(tree, load, goal, asItIs);
    }
    CapacityInterval capacity = CapacityInterval.of(model, tree.support());
    return new Outlook(
        tree,
        model,
        load,
        goal,
        asItIs,
        capacity,
        model.solved().limit(),
        model.solved().elasticities(),
        goal.demandPerSecond() > 0 ? TreeSizer.of(model, goal, cpuFull) : null);
  }

  /** The first stage of a pipeline, which carries the figures of the whole. */
  static Outlook ofPipeline(
      ServiceFit.Tree tree,
      @Nullable Network model,
      TandemModel pipeline,
      double load,
      Goal goal,
      boolean asItIs) {

    return new Outlook(
        tree,
        model,
        load,
        goal,
        asItIs,
        CapacityInterval.of(pipeline.network(), tree.support()),
        pipeline.limit(),
        pipeline.elasticities(),
        goal.demandPerSecond() > 0 ? PipelineSizer.of(pipeline, goal) : null);
  }

  /** A later stage, fed by the one before it. */
  static Outlook ofStage(
      ServiceFit.Tree tree, @Nullable Network model, double load, Outlook first) {
    return new Outlook(
        tree,
        model,
        load,
        first.goal,
        first.asItIs,
        first.capacity,
        first.limit,
        first.elasticities,
        first.sizes);
  }

  /** The part that is best made faster. */
  Station.@Nullable Id bottleneck() {
    return elasticities.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(null);
  }

  /** Load over capacity; NaN without a model. */
  double utilisation() {
    return capacity == null ? Double.NaN : loadPerSecond / capacity.estimate();
  }

  /** Whether the model says that the load is more than the tree can carry. */
  boolean overloaded() {
    // Measured load is noisy, and a queue that really grows soon shows in the gauges.
    return utilisation() > 1 + (asItIs ? 0.03 + 2 * tree.demand().relativeError() : 0);
  }

  boolean overwhelmed(ServiceFit.Pool pool) {
    return asItIs && pool.pressure().overwhelmed();
  }

  /** Whether a pool is the limit, or lies above it and so fills up with it. */
  boolean holdsLimit(String pool) {
    if (model == null || limit == null) {
      return false;
    }
    Station layer = limit.kind() == Station.Kind.CPU ? model.top() : model.findPool(limit.name());
    while (layer != null && !layer.name().equals(pool)) {
      layer = model.findPool(layer.parent());
    }
    return layer != null;
  }

  /** The highest throughput fitted, over capacity. */
  double reachedRatio() {
    return capacity == null ? Double.NaN : tree.support().highestPerSecond() / capacity.estimate();
  }

  /** Time until a steady rise reaches capacity; NaN if load is not rising, or is there already. */
  double secondsUntilSaturation() {
    ArrivalRate demand = tree.demand();
    return capacity == null || !asItIs || utilisation() >= 1 || !(demand.risePerSecondSquared() > 0)
        ? Double.NaN
        : Math.max(
            0, (capacity.estimate() - demand.trendPerSecond()) / demand.risePerSecondSquared());
  }
}

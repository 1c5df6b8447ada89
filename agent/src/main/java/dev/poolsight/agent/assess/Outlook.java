package dev.poolsight.agent.assess;

import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.model.Capacity;
import dev.poolsight.analyzer.internal.model.CapacityInterval;
import dev.poolsight.analyzer.internal.model.Part;
import dev.poolsight.analyzer.internal.model.PipelineModel;
import dev.poolsight.analyzer.internal.model.PoolLayer;
import dev.poolsight.analyzer.internal.model.ServiceModel;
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
    @Nullable ServiceModel model,
    double loadPerSecond,
    Goal goal,
    boolean asItIs,
    @Nullable CapacityInterval capacity,
    @Nullable Part limit,
    Map<Part, Double> elasticities,
    @Nullable Sizes sizes) {

  static Outlook unfitted(ServiceFit.Tree tree, double load, Goal goal, boolean asItIs) {
    return new Outlook(tree, null, load, goal, asItIs, null, null, Map.of(), null);
  }

  static Outlook ofTree(
      ServiceFit.Tree tree,
      ServiceModel model,
      double load,
      Goal goal,
      boolean asItIs,
      boolean cpuFull) {
    if (Double.isInfinite(Capacity.boundPerSecond(model))) {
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
        Capacity.limit(model, capacity.estimate()),
        Capacity.elasticities(model, capacity.estimate()),
        goal.demandPerSecond() > 0 ? TreeSizer.of(model, goal, cpuFull) : null);
  }

  /** The first stage of a pipeline, which carries the figures of the whole. */
  static Outlook ofPipeline(
      ServiceFit.Tree tree,
      @Nullable ServiceModel model,
      PipelineModel pipeline,
      double load,
      Goal goal,
      boolean asItIs) {

    return new Outlook(
        tree,
        model,
        load,
        goal,
        asItIs,
        CapacityInterval.of(pipeline, tree.support()),
        pipeline.limit(),
        pipeline.elasticities(),
        goal.demandPerSecond() > 0 ? PipelineSizer.of(pipeline, goal) : null);
  }

  /** A later stage, fed by the one before it. */
  static Outlook ofStage(
      ServiceFit.Tree tree, @Nullable ServiceModel model, double load, Outlook first) {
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
  @Nullable Part bottleneck() {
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
    PoolLayer layer = limit.type() == Part.Type.CPU ? model.top() : model.find(limit.pool());
    while (layer != null && !layer.name().equals(pool)) {
      layer = model.find(layer.parent());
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

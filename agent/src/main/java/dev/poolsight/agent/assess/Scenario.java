package dev.poolsight.agent.assess;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.model.TandemModel;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.sizing.Goal;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import dev.poolsight.analyzer.nested.NestedPools;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A fitted service under one question, with every model solved once. */
final class Scenario {

  private static final int MAX_REPLICAS = 100_000;
  private static final double MAX_LOAD_PER_SECOND = 1e12;

  /** Advice for rising load must hold until the next fit could correct it. */
  private static final double LOOK_AHEAD_SECONDS = 120;

  private final ServiceBasis basis;
  private final WhatIf whatIf;
  private final Map<String, Integer> sizes = new HashMap<>();
  private final Map<String, PoolConfig> configs;
  private final List<Outlook> outlooks = new ArrayList<>();
  private final @Nullable TandemModel pipeline;

  Scenario(ServiceBasis basis, WhatIf whatIf) {
    this.basis = basis;
    this.whatIf = whatIf;
    ServiceFit fit = basis.fit();
    check(whatIf);
    whatIf
        .sizes()
        .forEach(
            (nameOrKind, size) -> {
              String pool = PoolNames.require(pools(fit), nameOrKind, basis.config().name());
              if (sizes.put(pool, size) != null) {
                throw new BadInputException(
                    pool + " is given two sizes, by its name and by its kind. Keep one.");
              }
            });
    configs = PoolNames.configs(pools(fit), basis.config());
    pipeline =
        fit.pipeline() == null
            ? null
            : (TandemModel) fit.pipeline().withSizes(sizes).withReplicas(replicas()).solved();
    for (ServiceFit.Tree tree : fit.trees()) {
      outlooks.add(outlook(tree, outlooks.isEmpty()));
    }
  }

  static List<PoolInfo> pools(ServiceFit fit) {
    return fit.trees().stream()
        .flatMap(tree -> tree.pools().stream())
        .map(ServiceFit.Pool::info)
        .toList();
  }

  ServiceBasis basis() {
    return basis;
  }

  ServiceFit fit() {
    return basis.fit();
  }

  List<Outlook> outlooks() {
    return outlooks;
  }

  /** The tree whose throughput is the service's. */
  @Nullable Outlook main() {
    return outlooks.isEmpty() ? null : outlooks.get(0);
  }

  @Nullable TandemModel pipeline() {
    return pipeline;
  }

  @Nullable Station processor() {
    Network model = outlooks.isEmpty() ? null : outlooks.get(0).model();
    return pipeline != null ? pipeline.cpu() : model == null ? null : model.first(Station.Kind.CPU);
  }

  int replicas() {
    return whatIf.replicas() == null ? basis.fit().replicas() : whatIf.replicas();
  }

  boolean hypothetical() {
    return !whatIf.equals(WhatIf.AS_IT_IS);
  }

  PoolConfig config(String pool) {
    PoolConfig config = configs.get(pool);
    return config == null ? PoolConfig.unlisted(pool) : config;
  }

  /** The size asked about, or else the one observed; not finite if there is none. */
  double size(ServiceFit.Pool pool) {
    Integer asked = sizes.get(pool.info().name());
    return asked == null ? pool.pressure().size() : asked;
  }

  ServiceFit.@Nullable Pool find(@Nullable String name) {
    return outlooks.stream()
        .flatMap(outlook -> outlook.tree().pools().stream())
        .filter(pool -> pool.info().name().equals(name))
        .findFirst()
        .orElse(null);
  }

  ServiceFit.Pool pool(String name) {
    return Objects.requireNonNull(find(name), name);
  }

  /**
   * A pool's advised size. There is none in an outage, when completions say nothing of demand, or
   * for a shrink that rests on averages which hide the peaks.
   */
  Sizes.@Nullable Size advised(Outlook outlook, ServiceFit.Pool pool) {
    Sizes.Size size =
        outlook.sizes() == null ? null : outlook.sizes().pools().get(pool.info().name());
    if (outlook.asItIs()
        && outlook.tree().pools().stream().anyMatch(each -> each.pressure().stuck())) {
      return null;
    }
    return size != null && peakUnknown() && size.needed() < size(pool) ? null : size;
  }

  /** Whether demand is known only from averages that hide its peaks, so that nothing may shrink. */
  boolean peakUnknown() {
    return basis.fit().hidesPeaks() && whatIf.loadPerSecond() == null;
  }

  /** What the service would complete at a load. Call it only when the capacity is known. */
  double throughputPerSecond(double loadPerSecond) {
    return pipeline != null
        ? pipeline.throughputPerSecond(loadPerSecond)
        : Math.min(loadPerSecond, Objects.requireNonNull(outlooks.get(0).capacity()).estimate());
  }

  /** A pool's place in the pipeline, or -1. */
  int stage(String pool) {
    return pipeline == null
        ? -1
        : pipeline.steps().stream().map(step -> step.pool().name()).toList().indexOf(pool);
  }

  private Outlook outlook(ServiceFit.Tree tree, boolean main) {
    int stage = tree.pools().isEmpty() ? -1 : stage(tree.pools().get(0).info().name());
    ArrivalRate demand = tree.demand();
    Double asked = main ? whatIf.loadPerSecond() : null;
    double load =
        asked != null ? asked : Double.isFinite(demand.perSecond()) ? demand.perSecond() : 0;
    double ahead =
        demand.risePerSecondSquared() > 0 && !demand.lowerBound()
            ? Math.min(
                1.3 * load,
                demand.trendPerSecond() + demand.risePerSecondSquared() * LOOK_AHEAD_SECONDS)
            : 0;
    Goal goal =
        goal(
            asked != null
                ? asked
                : Math.max(
                    Double.isFinite(tree.peakPerSecond()) ? tree.peakPerSecond() : load, ahead));
    Network fitted = tree.model();
    Network model = fitted == null ? null : fitted.withSizes(sizes).withReplicas(replicas());
    boolean asItIs =
        (asked == null && whatIf.replicas() == null && stage < 0)
            ? tree.pools().stream().noneMatch(pool -> sizes.containsKey(pool.info().name()))
            : !hypothetical();
    if (pipeline != null && stage >= 0) {
      Outlook first =
          main ? Outlook.ofPipeline(tree, model, pipeline, load, goal, asItIs) : outlooks.get(0);
      return main
          ? first
          : Outlook.ofStage(
              tree, model, pipeline.flowsPerSecond(first.loadPerSecond())[stage - 1], first);
    }
    // A declared pipeline that could not be fitted must not pass as its first stage alone.
    boolean unfittedPipeline = main && !basis.config().pipeline().isEmpty();
    if (model == null || unfittedPipeline) {
      return Outlook.unfitted(tree, load, goal, asItIs);
    }
    return Outlook.ofTree(
        tree, model, load, goal, asItIs, !main && basis.fit().cpuUtilisation() > 0.85);
  }

  private Goal goal(double demandPerSecond) {
    Map<String, Goal.Bounds> bounds = new HashMap<>();
    configs.forEach(
        (name, pool) ->
            bounds.put(
                name,
                new Goal.Bounds(
                    pool.minSize(),
                    Objects.requireNonNullElse(pool.maxSize(), NestedPools.MAX_SIZE),
                    pool.heldAtOnce())));
    ServiceConfig config = basis.config();
    return new Goal(
        demandPerSecond,
        Objects.requireNonNullElse(config.targetUtilisation(), basis.advice().targetUtilisation()),
        config.waitTargetSeconds() != null
            ? config.waitTargetSeconds()
            : basis.advice().waitTargetSeconds(),
        bounds);
  }

  private static void check(WhatIf whatIf) {
    whatIf
        .sizes()
        .forEach(
            (pool, size) -> {
              if (size < 1 || size > NestedPools.MAX_SIZE) {
                throw new BadInputException(
                    "The size of "
                        + pool
                        + " must be from 1 to "
                        + NestedPools.MAX_SIZE
                        + ", not "
                        + size
                        + ".");
              }
            });
    Integer replicas = whatIf.replicas();
    if (replicas != null && (replicas < 1 || replicas > MAX_REPLICAS)) {
      throw new BadInputException(
          "Replicas must be from 1 to " + MAX_REPLICAS + ", not " + replicas + ".");
    }
    Double load = whatIf.loadPerSecond();
    if (load != null && !(load > 0 && load <= MAX_LOAD_PER_SECOND)) {
      throw new BadInputException(
          "The load must be above 0 and at most 1e12 requests a second, not " + load + ".");
    }
  }
}

package dev.poolsight.agent.assess;

import dev.poolsight.agent.config.PoolLookup;
import dev.poolsight.analyzer.internal.estimate.Rivals;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.graph.Dependency;
import dev.poolsight.analyzer.internal.graph.DependencyStations;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.TandemModel;
import dev.poolsight.analyzer.internal.series.Usage;
import dev.poolsight.analyzer.internal.sizing.Goal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Solves the next tree of an assessment, for its goal and under the question.
 *
 * @param sizes those asked about, by pool name
 */
record TreeSolver(
    Assessment service, WhatIf whatIf, PoolLookup lookup, Map<String, Integer> sizes) {
  /** Advice for rising load must hold until the next fit could correct it. */
  private static final double LOOK_AHEAD_SECONDS = 120;

  /** A trend is followed no further than this many times the present load. */
  private static final double MAX_LOOK_AHEAD_FACTOR = 1.3;

  SolvedTree solve(ServiceFit.Tree tree) {
    boolean main = service.trees().isEmpty();
    int stage =
        tree.pools().isEmpty() ? -1 : service.stages().indexOf(tree.pools().get(0).info().name());
    Map<String, Integer> bounds = bounds(tree);
    Network own =
        tree.model() == null
            ? null
            : tree.model().withSizes(bounds).withReplicas(service.replicas());
    Solution first = service.solution();
    if (stage > 0 && first != null && first.model() instanceof TandemModel pipeline) {
      double fed = pipeline.flowsPerSecond(service.main().loadPerSecond())[stage - 1];
      return new SolvedTree(
          tree, own, fed, service.main().goal(), service.main().unchanged(), first);
    }
    Double askedLoad = main ? whatIf.loadPerSecond() : null;
    double seen = Double.isFinite(tree.demand().perSecond()) ? tree.demand().perSecond() : 0;
    double demand = askedLoad != null ? askedLoad : peakPerSecond(tree, seen);
    Goal goal = Goals.of(service.inputs(), lookup, demand, this::seenBusy);
    boolean unchanged =
        (askedLoad == null
                && whatIf.replicas() == null
                && !(main && (whatIf.calleesChanged() || !whatIf.mix().isEmpty()))
                && stage < 0)
            ? tree.pools().stream().noneMatch(pool -> sizes.containsKey(pool.info().name()))
            : !service.hypothetical();
    // A declared pipeline that could not be fitted must not pass as its first stage alone.
    boolean unfitted = main && !service.inputs().config().pipeline().isEmpty() && stage < 0;
    List<Explanation> explanations =
        unfitted
            ? List.of()
            : tree.explanations().stream()
                .map(each -> each.with(bounds, service.replicas()))
                .toList();
    boolean cpuFull = !main && service.fit().cpuUtilisation() > SolvedTree.NEAR_CAPACITY_RATIO;
    if (main) {
      List<Dependency> links = service.inputs().dependencies().links();
      explanations = DependencyStations.of(explanations, links, seen);
      // Waits and holds must allow for the callees' queues too.
      own =
          explanations.isEmpty() || links.isEmpty() || stage >= 0
              ? own
              : explanations.get(0).network();
      explanations = Rivals.addedTo(explanations, service.fit());
    }
    Solution solution = Solution.of(explanations, tree.support(), goal, cpuFull);
    if (solution != null && sizes.isEmpty() && service.fit().cpuUtilisation() >= Usage.FULL_RATIO) {
      solution = solution.limitedByCores();
    }
    double load = Objects.requireNonNullElse(askedLoad, seen);
    return new SolvedTree(tree, solution == null ? null : own, load, goal, unchanged, solution);
  }

  /**
   * The sizes that bound their stations. Asynchronous requests outlive their threads, so a size is
   * no bound on them while it covers the threads that they would keep busy at capacity.
   */
  private Map<String, Integer> bounds(ServiceFit.Tree tree) {
    Network model = tree.model();
    for (ServiceFit.Pool pool : tree.pools()) {
      Integer size = sizes.get(pool.info().name());
      if (model != null && size != null && pool.asynchronous()) {
        Map<String, Integer> others = new HashMap<>(sizes);
        others.remove(pool.info().name());
        double growth = model.withSizes(others).capacityPerSecond() / pool.perSecond();
        return size >= pool.pressure().busy() * growth ? others : sizes;
      }
    }
    return sizes;
  }

  private static double peakPerSecond(ServiceFit.Tree tree, double loadPerSecond) {
    ArrivalRate demand = tree.demand();
    double peak = Double.isFinite(tree.peakPerSecond()) ? tree.peakPerSecond() : loadPerSecond;
    double ahead = demand.trendPerSecond() + demand.risePerSecondSquared() * LOOK_AHEAD_SECONDS;
    return demand.risePerSecondSquared() > 0 && !demand.lowerBound()
        ? Math.max(peak, Math.min(MAX_LOOK_AHEAD_FACTOR * loadPerSecond, ahead))
        : peak;
  }

  /**
   * In trouble, busy slots are mostly a queue, and say nothing of need. But no pool is cut then, so
   * the later stages of a pipeline must keep up with the first as it is.
   */
  private int seenBusy(String pool, int max) {
    if (service.seenTrouble()) {
      return service.stages().contains(pool) ? max : 0;
    }
    return (int) Math.ceil(service.fit().health().busyFloor(pool));
  }
}

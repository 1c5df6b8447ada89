package dev.poolsight.agent.assess;

import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.sizing.Goal;
import org.jspecify.annotations.Nullable;

/**
 * One tree of pools at one load. Without a solution only the observations are there.
 *
 * @param network its own pools; the stages of a pipeline each have one, but share a solution
 * @param unchanged whether the question leaves this tree alone, so that what is observed counts
 */
public record SolvedTree(
    ServiceFit.Tree fit,
    @Nullable Network network,
    double loadPerSecond,
    Goal goal,
    boolean unchanged,
    @Nullable Solution solution) {

  /** From this share of a capacity on, queues form, and the capacity is seen, not extrapolated. */
  public static final double NEAR_CAPACITY_RATIO = 0.85;

  /** Measured load must pass capacity by this much, and by two standard errors, to be overload. */
  private static final double OVERLOAD_MARGIN_RATIO = 0.03;

  /** Load over capacity; NaN without a solution. */
  public double utilisation() {
    return loadPerSecond / capacityPerSecond();
  }

  /** The highest throughput fitted, over capacity. */
  public double reachedRatio() {
    return fit.support().highestPerSecond() / capacityPerSecond();
  }

  /** Whether the model says that the load is more than the tree can carry. */
  public boolean overloaded() {
    // Measured load is noisy, and a queue that really grows soon shows in the gauges.
    double margin = OVERLOAD_MARGIN_RATIO + 2 * fit.demand().relativeError();
    return utilisation() > 1 + (unchanged ? margin : 0);
  }

  /** Whether the gauges show a pool whose queue cannot be draining. */
  public boolean overwhelmed() {
    return unchanged && fit.pools().stream().anyMatch(pool -> pool.pressure().overwhelmed());
  }

  /** Whether records wait for their batch, so that a record's share of it is no latency. */
  public boolean takesBatches() {
    return fit.pools().stream()
        .map(pool -> pool.pressure().consumer())
        .anyMatch(lag -> lag != null && lag.batches());
  }

  /** Whether more requests come than can be counted. */
  public boolean demandHidden() {
    return unchanged && fit.demand().lowerBound();
  }

  /** Whether it was only ever seen nearly full, so that a small pool and a lock look the same. */
  public boolean onlySeenFull() {
    return fit.support().flat()
        && fit.support().highestPerSecond() >= NEAR_CAPACITY_RATIO * fittedPerSecond();
  }

  /** Whether a pool is the limit, or lies above it and so fills up with it. */
  public boolean holdsLimit(String pool) {
    if (solution == null || !solution.nested()) {
      return false;
    }
    Station station = solution.network().station(solution.limit());
    while (station != null && !station.id().equals(Station.Id.pool(pool))) {
      station = station.heldRatio() == 0 ? null : solution.network().findPool(station.parent());
    }
    return station != null;
  }

  /** Time until a steady rise reaches capacity; NaN if load is not rising, or is there already. */
  public double secondsUntilSaturation() {
    ArrivalRate demand = fit.demand();
    return unchanged && utilisation() < 1 && demand.risePerSecondSquared() > 0
        ? Math.max(
            0, (capacityPerSecond() - demand.trendPerSecond()) / demand.risePerSecondSquared())
        : Double.NaN;
  }

  private double fittedPerSecond() {
    return fit.explanations().isEmpty()
        ? Double.NaN
        : fit.explanations().get(0).network().capacityPerSecond();
  }

  private double capacityPerSecond() {
    return solution == null ? Double.NaN : solution.perSecond();
  }
}

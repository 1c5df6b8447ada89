package dev.poolsight.agent.assess;

import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.health.Trouble;
import dev.poolsight.analyzer.internal.model.NestedModel;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.model.TandemModel;
import dev.poolsight.analyzer.internal.model.Waits;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.Usage;
import dev.poolsight.analyzer.internal.sizing.QueueSizer;
import dev.poolsight.analyzer.nested.LayerResult;
import dev.poolsight.analyzer.nested.NestedResult;
import dev.poolsight.analyzer.queue.MultiServerQueue;
import org.jspecify.annotations.Nullable;

/** What the model expects of one pool at its tree's load. What it cannot tell is NaN. */
public final class PoolForecast {
  private final Assessment service;
  private final AssessedPool pool;
  private final SolvedTree tree;

  /** The pipeline that the pool is a stage of, if any, and its place there. */
  private final @Nullable TandemModel pipeline;

  private final int stage;

  public PoolForecast(Assessment service, AssessedPool pool) {
    this.service = service;
    this.pool = pool;
    tree = pool.tree();
    stage = service.stages().indexOf(pool.name());
    pipeline =
        tree.solution() != null && tree.solution().model() instanceof TandemModel stages
            ? stages
            : null;
  }

  /**
   * The queue in front of the pool.
   *
   * @param secondsPerRequest its own time in one request of the service, without waiting
   * @param sharingSavesSlots slots saved, at equal wait, if the replicas shared one pool
   */
  public record Queue(
      double utilisation,
      double secondsPerRequest,
      double waitSeconds,
      double waitP99Seconds,
      double rejectionProbability,
      double unstableAbovePerSecond,
      @Nullable Integer sharingSavesSlots) {}

  /** The model's word, unless the gauges contradict it; theirs alone when there is no model. */
  public @Nullable Boolean stable() {
    boolean blocked = service.fit().health().in(pool.name()).stream().anyMatch(Trouble::blocking);
    if (pool.overwhelmed() || (blocked && tree.unchanged())) {
      return false;
    } else if (service.refutes(tree)) {
      return null;
    } else if (pipeline != null) {
      return !service.main().overloaded() || pipeline.stable(stage, service.main().loadPerSecond());
    } else if (tree.solution() != null) {
      return !(tree.overloaded() && tree.holdsLimit(pool.name()));
    }
    boolean draining =
        pool.status().utilisation() < Usage.FULL_RATIO || pool.status().waiting() == 0;
    return (tree.unchanged() && tree.fit().seconds() >= ServiceFit.LEAST_SECONDS && draining)
        ? Boolean.TRUE
        : null;
  }

  /** One borrow when nothing queues, without the pools beneath it. */
  public double ownSeconds() {
    Station station =
        tree.solution() == null ? null : tree.solution().network().findPool(pool.name());
    return station == null ? Double.NaN : station.ownSeconds();
  }

  /** The published scores of a bounded pool, from sizes and service times alone. */
  public @Nullable LayerResult scores() {
    Station station = pool.station();
    NestedResult all = tree.network() == null ? null : NestedModel.scores(tree.network());
    return all == null || station == null || !station.bounded() || besideTop(station)
        ? null
        : all.layer(pool.name());
  }

  private boolean besideTop(Station station) {
    return station.parent() == null
        && tree.network() != null
        && !station.equals(tree.network().top());
  }

  /** The Eff score over all replicas. */
  public double effScore(@Nullable LayerResult scores) {
    double each =
        pipeline != null
            ? pool.size() / ownSeconds()
            : scores == null ? Double.NaN : scores.effScore();
    return each * service.replicas();
  }

  /** Of a pool with no other pool beneath it, whose hold time is all its own. */
  public double variability() {
    Station station = pool.station();
    boolean leaf =
        station != null && tree.network() != null && tree.network().innerPools(station).isEmpty();
    return (station != null && leaf) ? station.variability() : Double.NaN;
  }

  /** Returns null for a pool that is not in the model, or whose model is refuted. */
  public @Nullable Queue queue() {
    Network network = tree.network();
    Station station = pool.station();
    if (network == null || station == null || tree.solution() == null || service.refutes(tree)) {
      return null;
    }
    boolean stable = !Boolean.FALSE.equals(stable());
    double capacity = pipeline != null ? network.capacityPerSecond() : tree.solution().perSecond();
    Waits waits = new Waits(network, Math.min(tree.loadPerSecond(), capacity));
    if (Double.isNaN(waits.utilisation(station))) {
      return null;
    }
    MultiServerQueue bounded = pool.boundedQueue();
    MultiServerQueue open =
        bounded == null && station.bounded() && stable ? waits.queue(station) : null;
    MultiServerQueue queue = bounded != null ? bounded : open;
    double wait =
        bounded != null
            ? bounded.solve().meanWaitSeconds()
            : stable ? waits.waitSeconds(station, capacity) : Double.NaN;
    return new Queue(
        stable || !station.bounded() ? Math.min(1, waits.utilisation(station)) : 1,
        network.visitsPerRequest(station) * station.ownSeconds(),
        wait,
        queue == null ? Double.NaN : QueueSizer.waitP99Seconds(queue, wait),
        bounded == null ? Double.NaN : bounded.solve().dropProbability(),
        pipeline != null
            ? pipeline.unstableAbovePerSecond(stage)
            : tree.holdsLimit(pool.name()) ? capacity : Double.NaN,
        open != null && pool.info().role() == PoolInfo.Role.BORROWED
            ? QueueSizer.savedBySharing(open, service.replicas())
            : null);
  }
}

package dev.poolsight.agent.assess;

import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.model.Waits;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.sizing.QueueSizer;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import dev.poolsight.analyzer.nested.NestedPools;
import dev.poolsight.analyzer.queue.MultiServerQueue;
import org.jspecify.annotations.Nullable;

/**
 * One pool under a question.
 *
 * @param size the one asked about, or else the one observed; not finite if there is none
 * @param need absent where the data allow no advice
 */
public record AssessedPool(
    ServiceFit.Pool fit,
    SolvedTree tree,
    PoolConfig config,
    double size,
    Sizes.@Nullable Size need) {

  public PoolInfo info() {
    return fit.info();
  }

  public String name() {
    return fit.info().name();
  }

  public @Nullable String parent() {
    return fit.parent();
  }

  public PoolStatus status() {
    return fit.pressure();
  }

  /** Its size, or 0 if it has none. */
  public int boundedSize() {
    return Double.isFinite(size) ? (int) size : 0;
  }

  /**
   * Whether it is an executor that stays under its maximum, since its bounded queue cannot fill.
   */
  public boolean heldByQueue() {
    return fit.link() != null
        && fit.link().followsRequests()
        && status().size() < status().maxSize()
        && Double.isFinite(status().queueCapacity());
  }

  public boolean overwhelmed() {
    return tree.unchanged() && status().overwhelmed();
  }

  public @Nullable Station station() {
    return tree.network() == null ? null : tree.network().findPool(name());
  }

  /** The standard error of its hold time, as a share of it; 0 if it is not in the model. */
  public double relativeError() {
    Station station = station();
    Network network = tree.network();
    if (station == null || network == null) {
      return 0;
    }
    // An own time that is a sliver of the hold can be far off and leave the hold well known.
    double seconds = station.slowError() * station.ownSeconds();
    for (Station inner : network.innerPools(station)) {
      seconds += inner.slowError() * inner.visits() * network.holdSeconds(inner);
    }
    double ratio = seconds / network.holdSeconds(station);
    return ratio < station.slowError() ? ratio : station.slowError();
  }

  /** The pool with its bounded queue at the tree's load; null if it has no such queue. */
  public @Nullable MultiServerQueue boundedQueue() {
    Station station = station();
    double places = status().queueCapacity();
    if (tree.network() == null
        || station == null
        || !station.bounded()
        || !(places <= NestedPools.MAX_SIZE)) {
      return null;
    }
    MultiServerQueue queue =
        new Waits(tree.network(), tree.loadPerSecond()).queue(station).withBuffer((int) places);
    // Executors count no rejections, so the load that we see is what was left after them.
    return tree.unchanged() && !(fit.rejectionsPerSecond() >= 0)
        ? QueueSizer.withRejectedLoad(queue, (int) places)
        : queue;
  }

  /** As in "the 5 connections of HikariPool-1". */
  public String phrase() {
    return phrase(info(), size);
  }

  static String phrase(PoolInfo pool, double size) {
    String slots = pool.slots();
    return Formats.fill(
        "the %s%s of %s",
        Double.isFinite(size) ? Formats.number(size) + " " : "",
        size == 1 && slots.endsWith("s") ? slots.substring(0, slots.length() - 1) : slots,
        pool.name());
  }

  /** Whether its slots are connections, each of which costs a server memory and often a process. */
  public boolean holdsConnections() {
    return info().role() == PoolInfo.Role.BORROWED && info().slots().equals("connections");
  }

  /** Whether the likeliest account is that throughput falls as more of its callers crowd in. */
  public boolean contended() {
    Solution solution = tree.solution();
    Station hidden = solution == null ? null : solution.network().first(Station.Kind.HIDDEN);
    return solution != null
        && solution.explanations().get(0).kind() == Explanation.Kind.CONTENTION
        && hidden != null
        && hidden.name().equals(name());
  }
}

package dev.poolsight.agent.advise;

import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.analyzer.internal.sizing.Goal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Keeps the deadlock floor true under damping. Sizing works it out for the threads that it
 * recommends, but damping may leave more of them in place, or let them grow first.
 */
final class DeadlockRule {
  private DeadlockRule() {}

  /** The pool with its floor raised for the larger of its parent's actual and advised size. */
  static PoolReport applyFloor(PoolReport pool, PoolConfig settings, List<PoolReport> damped) {
    PoolReport parent = Pools.find(damped, pool.parent());
    if (pool.advice() == null || parent == null || settings.heldAtOnce() == 1) {
      return pool;
    }
    int threads =
        Math.max(
            Objects.requireNonNullElse(parent.size(), 0),
            Objects.requireNonNullElse(parent.recommendedSize(), 0));
    int floor = Goal.deadlockFloor(threads, settings.heldAtOnce());
    return floor > pool.advice().floor() ? Pools.withFloor(pool, floor) : pool;
  }

  /** Reports a floor above the configured maximum, unless sizing already has. */
  static PoolReport checkMaximum(PoolReport pool, PoolConfig settings, List<Finding> findings) {
    Integer maximum = settings.maxSize();
    if (pool.advice() == null || maximum == null || pool.advice().floor() <= maximum) {
      return pool;
    }
    int floor = pool.advice().floor();
    String message =
        pool.pool()
            + " needs at least "
            + floor
            + " to be safe from deadlock, but its max_size is "
            + maximum
            + ". Raise that, or run fewer threads above it.";
    if (findings.stream()
        .noneMatch(f -> f.code().equals(Budget.CONFLICT) && pool.pool().equals(f.pool()))) {
      findings.add(
          new Finding(
              Budget.CONFLICT,
              Finding.Severity.WARNING,
              pool.pool(),
              message,
              Map.of("floor", (double) floor, "max_size", (double) maximum)));
    }
    return Pools.held(pool, message);
  }

  /** Threads may grow only once the pool beneath them is large enough for them. */
  static List<PoolReport> orderGrowth(List<PoolReport> pools, ServiceConfig service) {
    List<PoolReport> ordered = new ArrayList<>(pools);
    for (PoolReport child : pools) {
      int heldAtOnce = Pools.settings(service, pools, child).heldAtOnce();
      PoolReport parent = Pools.find(pools, child.parent());
      if (heldAtOnce == 1 || parent == null || child.size() == null || !Pools.growing(parent)) {
        continue;
      }
      int floor = Goal.deadlockFloor(Objects.requireNonNull(parent.recommendedSize()), heldAtOnce);
      if (child.size() < floor) {
        String why = child.pool() + " must grow to " + floor + " first, or threads could deadlock.";
        ordered.set(pools.indexOf(parent), Pools.held(parent, why));
      }
    }
    return ordered;
  }
}

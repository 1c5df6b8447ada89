package dev.poolsight.agent.advise;

import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.analyzer.internal.sizing.Goal;
import java.util.HashMap;
import java.util.Map;

/**
 * Keeps the deadlock floor true under damping. Sizing works it out for the threads that it
 * recommends, but damping may leave more of them in place, or let them grow first.
 */
record DeadlockRule(Conditions now, ServiceConfig config) {

  /** With its floor raised for the larger of its parent's actual and advised size. */
  Recommendation withFloor(
      Conditions.Pool pool, Recommendation advised, Map<String, Recommendation> above) {
    int floor = floor(pool, above);
    return floor > advised.need().floor()
        ? advised.withNeed(advised.need().withFloor(floor))
        : advised;
  }

  /** Threads may grow only once the pool beneath them is large enough for them. */
  Advice inSafeOrder(Advice advice) {
    Map<String, Recommendation> pools = new HashMap<>(advice.pools());
    for (Conditions.Pool child : now.pools()) {
      int floor = floor(child, pools);
      if (advice.grows(child.parent()) && child.size() > 0 && child.size() < floor) {
        Hold hold = Hold.Cause.DEADLOCK_ORDER.hold(child.name(), floor);
        pools.computeIfPresent(child.parent(), (name, parent) -> parent.held(hold));
      }
    }
    return advice.with(pools, advice.allocations());
  }

  private int floor(Conditions.Pool pool, Map<String, Recommendation> advised) {
    Recommendation parent = advised.get(pool.parent());
    int callers = Math.max(now.size(pool.parent()), parent == null ? 0 : parent.size());
    return Goal.deadlockFloor(callers, now.lookup().config(config, pool.name()).heldAtOnce());
  }
}

package dev.poolsight.agent.advise;

import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The sizes and replicas advised for one service.
 *
 * @param pools by name; a pool may have no advice
 * @param failedGains by pool, growth that was applied and brought nothing
 */
public record Advice(
    Conditions conditions,
    @Nullable Integer replicas,
    Map<String, Recommendation> pools,
    List<Allocation> allocations,
    Map<String, GainCheck> failedGains) {

  /**
   * What a pool gets of a connection budget, for one replica.
   *
   * @param claimed whether other agents must be told, since they draw on the same budget
   */
  public record Allocation(Budget budget, int size, boolean claimed) {}

  /** What fits the data in hand, with no damping and no budgets. */
  public static Advice undamped(Assessment service) {
    Map<String, Recommendation> pools = new HashMap<>();
    for (AssessedPool pool : service.pools()) {
      Sizes.Size need = pool.need();
      if (need != null) {
        String reason =
            Formats.fill("Sized for %s a second.", pool.tree().goal().demandPerSecond());
        pools.put(
            pool.name(),
            new Recommendation(need.needed(), need, 0, reason, Hold.of(service, pool, need)));
      }
    }
    return new Advice(Conditions.of(service), service.neededReplicas(), pools, List.of(), Map.of())
        .with(pools, List.of());
  }

  /** What the other agents must know of this service's budgets. */
  public List<BudgetShare> claims() {
    return allocations.stream().filter(Allocation::claimed).map(a -> a.budget().own()).toList();
  }

  /** With other sizes, and the gain that the model gives for them. */
  Advice with(Map<String, Recommendation> resized, List<Allocation> allocated) {
    Map<String, Integer> sizes = new HashMap<>();
    resized.forEach((pool, advised) -> sizes.put(pool, advised.size()));
    Map<String, Recommendation> solved = new HashMap<>();
    resized.forEach(
        (pool, advised) ->
            solved.put(pool, advised.withGain(conditions.solver().capacityRatio(pool, sizes) - 1)));
    return new Advice(conditions, replicas, solved, allocated, failedGains);
  }

  boolean grows(@Nullable String pool) {
    Recommendation advised = pools.get(pool);
    return advised != null && conditions.size(pool) > 0 && advised.size() > conditions.size(pool);
  }
}

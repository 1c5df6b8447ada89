package dev.poolsight.agent.advise;

import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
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
        pools.put(pool.name(), SizingPolicy.recommend(service, pool, need));
      }
    }
    Integer needed = service.neededReplicas();
    // Replicas have no safety flag, so in a fault, when demand is mostly retries, they stay.
    Integer replicas =
        needed == null ? null : Math.max(Hold.isFaulted(service) ? 1 : needed, service.replicas());
    return new Advice(Conditions.of(service), replicas, pools, List.of(), Map.of())
        .with(pools, List.of());
  }

  /** What the other agents must know of this service's budgets. */
  public List<BudgetShare> claims() {
    return allocations.stream().filter(Allocation::claimed).map(a -> a.budget().own()).toList();
  }

  /** With other sizes. All advice passes through here, so that no path leads to a harmful size. */
  Advice with(Map<String, Recommendation> resized, List<Allocation> allocated) {
    Map<String, Recommendation> checked = new HashMap<>(resized);
    checked.replaceAll(this::inTrouble);
    Map<String, Integer> sizes = new HashMap<>();
    Map<String, Integer> growths = new HashMap<>();
    checked.forEach(
        (pool, advised) -> {
          sizes.put(pool, advised.size());
          // Growth to a floor is the owner's rule, whatever it costs.
          if (advised.size() > Math.max(conditions.size(pool), advised.need().floor())) {
            growths.put(pool, advised.size());
          }
        });
    checked.replaceAll(
        (pool, advised) -> {
          Recommendation solved = advised.withGain(conditions.solver().gain(pool, sizes));
          boolean harms =
              growths.containsKey(pool)
                  && solved.gain().mayHarm()
                  && conditions.solver().gain(pool, growths).mayHarm();
          return harms ? solved.held(Hold.Cause.MAY_HARM.hold()) : solved;
        });
    Integer count = replicas;
    if (count != null && conditions.troubled()) {
      count = Math.max(count, conditions.replicas());
    }
    return new Advice(conditions, count, checked, allocated, failedGains);
  }

  /** Trouble postpones a cut. A fault postpones growth too, unless it is growth to the floor. */
  private Recommendation inTrouble(String pool, Recommendation advised) {
    int present = conditions.size(pool);
    if (conditions.troubled() && advised.size() < present) {
      return advised.resized(present, advised.reason()).held(Hold.Cause.TROUBLE.hold());
    }
    boolean futile =
        conditions.faulted() && advised.size() > present && present >= advised.need().floor();
    return futile
        ? advised.resized(present, advised.reason()).held(Hold.Cause.FAULT.hold())
        : advised;
  }

  /** Whether something that all replicas share keeps the pools from growing. */
  boolean limitedBeneath() {
    return pools.values().stream().anyMatch(one -> one.need().reason() == Sizes.Reason.DOWNSTREAM);
  }

  public boolean grows(@Nullable String pool) {
    Recommendation advised = pools.get(pool);
    return advised != null && conditions.size(pool) > 0 && advised.size() > conditions.size(pool);
  }
}

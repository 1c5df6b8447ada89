package dev.poolsight.agent.advise;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.PoolConfig;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;

/** Damps a service's advice and fits it into connection budgets. It keeps no state of its own. */
public final class Adviser {
  private final Config config;
  private final Function<String, List<DefaultBudget>> defaults;

  public Adviser(Config config) {
    this(config, service -> List.of());
  }

  /** With the default budgets that any service draws on, by its name. */
  public Adviser(Config config, Function<String, List<DefaultBudget>> defaults) {
    this.config = config;
    this.defaults = defaults;
  }

  /** Divides the budgets among services that are all in hand, with no damping. Keeps the order. */
  public List<Advice> withBudgets(List<Advice> services) {
    return withBudgets(services, other -> List.of());
  }

  /** The same for some services, beside others that keep the claims that they have made. */
  public List<Advice> withBudgets(
      List<Advice> services, Function<String, List<BudgetShare>> others) {
    Map<String, List<BudgetShare>> shares = new HashMap<>();
    Budgets budgets =
        new Budgets(config, name -> shares.getOrDefault(name, others.apply(name)), defaults);
    services.forEach(advice -> shares.put(advice.conditions().service(), budgets.shares(advice)));
    return services.stream().map(budgets::divide).toList();
  }

  /**
   * Advises on the service's newest assessment. Its timers run on the data's own time.
   *
   * @param claims any service's latest claims, this one's included, read back from one totally
   *     ordered log. It may lag. A pool with a budget grows only after its claim has come back.
   */
  public Advised advise(
      Advice undamped, AdviceState last, Function<String, List<BudgetShare>> claims) {
    Conditions now = withRememberedPools(undamped.conditions(), last);
    PoolDamper damper = new PoolDamper(config.damping(), undamped, last);
    DeadlockRule deadlock = new DeadlockRule(now, config.service(now.service()));
    Map<String, Recommendation> pools = new HashMap<>();
    Map<String, PoolMemory> memories = new HashMap<>();
    Map<String, GainCheck> failedGains = new HashMap<>();
    for (Conditions.Pool pool : now.pools()) {
      Recommendation fresh = undamped.pools().get(pool.name());
      PoolMemory memory = last.pools().get(pool.name());
      if (fresh != null && now.fitted()) {
        PoolConfig settings = now.lookup().config(config.service(now.service()), pool.name());
        memory = damper.damp(pool, deadlock.withFloor(pool, fresh, pools), settings, memory);
      } else if (memory != null && (pool.size() > 0 || !now.fitted())) {
        memory = damper.keep(pool, memory);
      } else {
        if (fresh != null) {
          pools.put(pool.name(), fresh.held(Hold.Cause.NO_FIT.hold("")));
        }
        continue;
      }
      pools.put(pool.name(), memory.published());
      memories.put(pool.name(), memory);
      if (memory.gainCheck() != null && memory.gainCheck().failed()) {
        failedGains.put(pool.name(), memory.gainCheck());
      }
    }

    DampingTimers timers = damper.timers();
    Integer replicas = timers.replicaAdvice() == null ? null : timers.replicaAdvice().size();
    Advice damped = new Advice(now, replicas, pools, List.of(), failedGains);
    Map<String, Grant> grants = new HashMap<>(last.grants());
    Advice advice =
        deadlock.inSafeOrder(
            new Budgets(config, claims, defaults)
                .negotiate(damped, timers.settledReplicas(), grants));
    memories.replaceAll(
        (pool, memory) -> memory.withPublished(Objects.requireNonNull(advice.pools().get(pool))));
    return new Advised(advice, new AdviceState(timers, memories, grants));
  }

  /** An agent that has just started may not have seen a pool yet; its advice must not vanish. */
  private static Conditions withRememberedPools(Conditions now, AdviceState last) {
    List<Conditions.Pool> pools = new ArrayList<>(now.pools());
    new TreeMap<>(last.pools())
        .forEach(
            (name, memory) -> {
              if (!now.fitted() && !now.lookup().kindsByName().containsKey(name)) {
                pools.add(
                    new Conditions.Pool(
                        memory.info(), null, memory.actualSize(), memory.actualSize()));
              }
            });
    return now.withPools(pools);
  }
}

package dev.poolsight.agent.advise;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Damps a service's advice and fits it into connection budgets. It keeps no state of its own. */
public final class Adviser {
  private static final PoolReport.Observed UNSEEN =
      new PoolReport.Observed(null, null, null, null, null, null);

  private final Config config;

  public Adviser(Config config) {
    this.config = config;
  }

  /**
   * Applies the budgets to reports that are all in hand, with no damping.
   *
   * @return the reports, in the same order
   */
  public static List<ServiceReport> withBudgets(List<ServiceReport> reports, Config config) {
    Map<String, ServiceReport> byName = new HashMap<>();
    reports.forEach(report -> byName.put(report.service(), report));
    return reports.stream()
        .map(report -> finish(report, new Budgets(config, byName::get).applyAtOnce(report)))
        .toList();
  }

  /**
   * Advises on the service's newest report. Its timers run on the report's own time.
   *
   * @param published any service's latest report, this one's included, read back from one totally
   *     ordered log. It may lag. A pool with a budget grows only after its report has come back.
   */
  public Advised advise(
      ServiceReport undamped,
      AdviceState last,
      Function<String, @Nullable ServiceReport> published) {
    List<PoolReport> pools = withForgottenPools(undamped, last.pools());
    boolean resized = false;
    boolean allGrowthApplied = true;
    for (PoolReport pool : pools) {
      PoolMemory memory = last.pools().get(pool.pool());
      if (memory != null && pool.size() != null && pool.size() > 0) {
        // Going back to the size that was in use needs no new measurement.
        resized |= pool.size() != memory.actualSize() && pool.size() != memory.appliedSize();
        allGrowthApplied &= pool.size() >= memory.publishedSize() || memory.trial() != null;
      }
    }
    Pace pace = last.pace().next(undamped, resized, config.damping());
    PoolDamper damper =
        new PoolDamper(config.damping(), undamped, last.pace(), pace, allGrowthApplied);

    Map<String, PoolMemory> memories = new HashMap<>();
    List<Finding> findings = new ArrayList<>(undamped.findings());
    ServiceConfig service = config.service(undamped.service());
    for (int index : parentsFirst(pools)) {
      PoolConfig settings = Pools.settings(service, pools, pools.get(index));
      PoolReport pool = DeadlockRule.applyFloor(pools.get(index), settings, pools);
      PoolMemory memory = last.pools().get(pool.pool());
      PoolDamper.Outcome outcome;
      if (pool.advice() != null && Pace.hasFit(undamped)) {
        outcome = damper.damp(pool, settings, memory);
      } else if (memory != null && (pool.size() != null || !Pace.hasFit(undamped))) {
        outcome = damper.keep(pool, memory);
      } else {
        pools.set(index, Pools.held(pool, "There is no current fit."));
        continue;
      }
      pools.set(index, DeadlockRule.checkMaximum(outcome.pool(), settings, findings));
      memories.put(pool.pool(), outcome.memory());
      Trial trial = outcome.memory().trial();
      if (trial != null && trial.failed()) {
        findings.removeIf(f -> f.code().equals("grow_pool") && pool.pool().equals(f.pool()));
        findings.add(trial.finding(pool.pool()));
      }
    }

    Integer replicas = pace.replicaAdvice() == null ? null : pace.replicaAdvice().size();
    Map<String, Grant> grants = new HashMap<>();
    ServiceReport budgeted =
        new Budgets(config, published)
            .negotiate(
                undamped.withAdvice(replicas, pools, findings),
                pace.settledReplicas(),
                last.grants(),
                grants);
    List<PoolReport> ordered = DeadlockRule.orderGrowth(budgeted.pools(), service);
    ServiceReport report =
        finish(undamped, budgeted.withAdvice(replicas, ordered, budgeted.findings()));
    for (PoolReport pool : report.pools()) {
      PoolMemory memory = memories.get(pool.pool());
      if (memory != null && pool.recommendedSize() != null && pool.advice() != null) {
        memories.put(pool.pool(), memory.withPublished(pool.recommendedSize(), pool.advice()));
      }
    }
    return new Advised(report, new AdviceState(pace, memories, grants));
  }

  private static ServiceReport finish(ServiceReport undamped, ServiceReport advised) {
    if (advised.equals(undamped)) {
      return undamped;
    }
    List<Finding> findings = new ArrayList<>(advised.findings());
    findings.sort(Comparator.comparing(Finding::severity));
    List<PoolReport> pools =
        Pace.hasFit(undamped) ? Pools.withGainsScaled(undamped, advised.pools()) : advised.pools();
    return advised.withAdvice(advised.recommendedReplicas(), pools, findings);
  }

  /** An agent that has just started may not have seen a pool yet; its advice must not vanish. */
  private static List<PoolReport> withForgottenPools(
      ServiceReport report, Map<String, PoolMemory> memories) {
    List<PoolReport> pools = new ArrayList<>(report.pools());
    if (!Pace.hasFit(report)) {
      memories.forEach(
          (name, memory) -> {
            if (pools.stream().noneMatch(pool -> pool.pool().equals(name))) {
              pools.add(
                  new PoolReport(
                      name,
                      memory.kind(),
                      null,
                      memory.actualSize(),
                      null,
                      null,
                      null,
                      null,
                      null,
                      null,
                      UNSEEN,
                      null,
                      null));
            }
          });
    }
    return pools;
  }

  private static List<Integer> parentsFirst(List<PoolReport> pools) {
    List<Integer> order = new ArrayList<>();
    int[] depths = new int[pools.size()];
    for (int i = 0; i < depths.length; i++) {
      order.add(i);
      PoolReport above = Pools.find(pools, pools.get(i).parent());
      while (above != null && depths[i] < depths.length) {
        depths[i]++;
        above = Pools.find(pools, above.parent());
      }
    }
    order.sort(Comparator.comparingInt(index -> depths[index]));
    return order;
  }
}

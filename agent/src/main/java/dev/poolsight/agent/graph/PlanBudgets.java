package dev.poolsight.agent.graph;

import static dev.poolsight.agent.assess.Formats.fill;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.advise.Adviser;
import dev.poolsight.agent.advise.Budget;
import dev.poolsight.agent.advise.BudgetShare;
import dev.poolsight.agent.assess.PoolNames;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.PoolLookup;
import dev.poolsight.agent.report.Plan;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.analyzer.internal.graph.Growth;
import dev.poolsight.analyzer.internal.model.Station;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Larger pools and more replicas open more connections, for which a database may have no room. */
record PlanBudgets(Map<String, ServiceResult> results, FleetGraph fleet, Config config) {

  /** The budgets that would have to be raised before these changes are made. */
  List<Plan.Change> toRaise(List<Growth.Change> changes) {
    Map<String, WhatIf> grown = new TreeMap<>();
    for (Growth.Change change : changes) {
      if (hasBudget(change.place().node())) {
        grown.merge(change.place().node(), question(change), WhatIf::and);
      }
    }
    if (grown.isEmpty()) {
      return List.of();
    }
    List<Advice> advice = new ArrayList<>();
    results.forEach(
        (service, result) -> {
          WhatIf both =
              sized(result, fleet.question(service))
                  .and(grown.getOrDefault(service, WhatIf.AS_IT_IS));
          // A service that stays as it is need not be solved, if its claims are known.
          if (hasBudget(service) && (result.claims().isEmpty() || !both.equals(WhatIf.AS_IT_IS))) {
            advice.add(Advice.undamped(result.assess(both)));
          }
        });
    Map<String, Plan.Change> raised = new TreeMap<>();
    for (Advice each : new Adviser(config, fleet::budgets).withBudgets(advice, this::claims)) {
      WhatIf change = grown.getOrDefault(each.conditions().service(), WhatIf.AS_IT_IS);
      for (Advice.Allocation allocation : each.allocations()) {
        Budget budget = allocation.budget();
        boolean grows =
            change.replicas() != null || change.sizes().containsKey(budget.own().pool());
        if (grows && budget.exceededBy(BudgetShare::actual)) {
          raised.put(budget.database().name(), raise(budget));
        }
      }
    }
    return List.copyOf(raised.values());
  }

  private boolean hasBudget(String name) {
    return results.containsKey(name)
        && (!fleet.budgets(name).isEmpty()
            || config.service(name).pools().stream().anyMatch(pool -> pool.database() != null));
  }

  private List<BudgetShare> claims(String service) {
    ServiceResult result = results.get(service);
    return result == null ? List.of() : result.claims();
  }

  /** By the pools' own names, so that a plan's size can take the place of one asked for by kind. */
  private static WhatIf sized(ServiceResult result, WhatIf asked) {
    PoolLookup pools = PoolNames.lookup(result.basis().fit());
    return new WhatIf(
        PoolNames.sizes(pools, asked, result.report().service()), asked.replicas(), null);
  }

  private static WhatIf question(Growth.Change change) {
    Station.Id station = change.place().station();
    if (station == null) {
      return new WhatIf(Map.of(), (int) change.to(), null);
    }
    return station.kind() == Station.Kind.POOL
        ? new WhatIf(Map.of(station.name(), (int) change.to()), null, null)
        : WhatIf.AS_IT_IS;
  }

  private static Plan.Change raise(Budget budget) {
    String database = budget.database().name();
    long needed = budget.total(BudgetShare::actual);
    return new Plan.Change(
        new ServiceReport.LayerRef("connections", null, null, database, null),
        budget.connections(),
        (double) needed,
        fill(
            "First make room for %s connections in the database %s, which has it for %s.",
            needed, database, budget.connections()));
  }
}

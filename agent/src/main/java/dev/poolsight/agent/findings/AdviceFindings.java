package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.CRITICAL;
import static dev.poolsight.agent.report.Finding.Severity.INFO;
import static dev.poolsight.agent.report.Finding.Severity.WARNING;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.advise.Budget;
import dev.poolsight.agent.advise.BudgetShare;
import dev.poolsight.agent.advise.Conditions;
import dev.poolsight.agent.advise.GainCheck;
import dev.poolsight.agent.advise.Recommendation;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.report.Finding;
import java.util.List;

/**
 * Findings about what stands in the way of advice: bounds, budgets, and gains that did not come.
 */
public final class AdviceFindings {
  /** A budget can have hundreds of services, and a message must stay readable. */
  private static final int NAMES_LISTED = 5;

  private AdviceFindings() {}

  /** These need no assessment. */
  public static List<Finding> of(Advice advice) {
    FindingBuilder findings = new FindingBuilder();
    add(advice, findings);
    return findings.build();
  }

  static void add(Advice advice, FindingBuilder findings) {
    for (Conditions.Pool pool : advice.conditions().pools()) {
      Recommendation advised = advice.pools().get(pool.name());
      if (advised != null && advised.need().floor() > advised.size()) {
        findings
            .add(FindingCode.CONSTRAINT_CONFLICT, WARNING, pool.name())
            .fact("max_size", advised.size())
            .fact("floor", advised.need().floor())
            .message(
                "%s may have at most %s %s, but can deadlock with fewer than %s. Raise its max_size, or shrink the pool above it.",
                pool.name(), advised.size(), pool.info().slots(), advised.need().floor());
      }
      GainCheck check = advice.failedGains().get(pool.name());
      if (check != null && check.achievedGainRatio() != null) {
        findings
            .add(FindingCode.GAIN_NOT_ACHIEVED, WARNING, pool.name())
            .fact("size_before", check.fromSize())
            .fact("size_after", check.toSize())
            .fact("predicted_gain_ratio", check.predictedGainRatio())
            .fact("achieved_gain_ratio", check.achievedGainRatio())
            .message(
                "Growing %s from %s to %s was predicted to add %s to capacity, and changed it by %s. Something that the metrics do not show is the limit: look beneath the pool, and consider going back to %s. No growth is advised until the next deploy, or until you resize it yourself.",
                pool.name(),
                check.fromSize(),
                check.toSize(),
                Formats.percent(check.predictedGainRatio()),
                Formats.percent(check.achievedGainRatio()),
                check.fromSize());
      }
    }
    for (Advice.Allocation allocation : advice.allocations()) {
      if (allocation.budget().isDefault()) {
        defaultBudget(allocation, findings);
      } else {
        budget(advice, allocation, findings);
      }
    }
  }

  private static void defaultBudget(Advice.Allocation allocation, FindingBuilder findings) {
    Budget budget = allocation.budget();
    BudgetShare own = budget.own();
    boolean starved = (long) allocation.size() * own.seats() < own.need();
    if (starved || budget.exceededBy(BudgetShare::actual)) {
      findings
          .add(FindingCode.BUDGET_EXCEEDED, WARNING, own.pool())
          .fact("max_connections", budget.connections())
          .fact("present_connections", (double) budget.total(BudgetShare::actual))
          .fact("share_size", allocation.size())
          .message(
              "%s has %s connections for its pools, after a reserve and its other clients. In a rolling update they can open %s. %s",
              budget.database().name(),
              budget.connections(),
              budget.total(BudgetShare::actual),
              starved
                  ? Formats.fill(
                      "%s needs more than the %s a replica that this leaves it: raise the limit, or put a pooler in front.",
                      own.pool(), allocation.size())
                  : "Raise the limit, or give the database's max_connections in the config to have the pools cut to fit.");
    }
  }

  private static void budget(Advice advice, Advice.Allocation allocation, FindingBuilder findings) {
    Budget budget = allocation.budget();
    BudgetShare own = budget.own();
    String database = budget.database().name();
    int allowed = budget.connections();
    boolean conflict = budget.conflicts();
    if (budget.exceededBy(BudgetShare::actual) || budget.exceededBy(BudgetShare::need)) {
      boolean starved = conflict || (long) allocation.size() * own.seats() < own.need();
      findings
          .add(FindingCode.BUDGET_EXCEEDED, WARNING, own.pool())
          .fact("max_connections", allowed)
          .fact("present_connections", (double) budget.total(BudgetShare::actual))
          .fact("needed_connections", (double) budget.total(BudgetShare::need))
          .fact("share_size", allocation.size())
          .message(
              "%s allows %s connections. In a rolling update its pools can open %s, and need %s.%s The share of %s is %s a replica.%s%s",
              database,
              allowed,
              budget.total(BudgetShare::actual),
              budget.total(BudgetShare::need),
              unheard(budget.unheard()),
              own.pool(),
              allocation.size(),
              starved && budget.exceededBy(BudgetShare::need)
                  ? " That is less than the load needs: raise the limit, or put a pooler in front."
                  : "",
              Prescription.of(advice, List.of(own.pool()), ""));
    }
    if (conflict) {
      findings
          .add(FindingCode.CONSTRAINT_CONFLICT, CRITICAL, own.pool())
          .fact("max_connections", allowed)
          .fact("floor_connections", (double) budget.total(BudgetShare::floor))
          .message(
              "%s allows %s connections, but in a rolling update the minimums and deadlock floors come to %s.%s No sizes meet both: raise the limit, or run fewer replicas or threads.",
              database, allowed, budget.total(BudgetShare::floor), unheard(budget.unheard()));
    }
    if (allocation.claimed()) {
      // Agents of the first release read the claim from this evidence, so its keys must stay.
      findings
          .add(FindingCode.BUDGET_SHARE, INFO, own.pool())
          .fact("replicas_with_surge", own.seats())
          .fact("present_connections", (double) own.actual())
          .fact("floor_connections", (double) own.floor())
          .fact("needed_connections", (double) own.need())
          .fact("wanted_connections", (double) own.want())
          .fact("claim_number", (double) own.claimNumber())
          .fact("claimed_connections", (double) own.claimed())
          .message(
              "%s claims %s of the %s connections of %s, for %s replicas in a rolling update.",
              own.pool(), own.claimed(), allowed, database, own.seats());
    }
  }

  private static String unheard(List<String> names) {
    int more = names.size() - NAMES_LISTED;
    return names.isEmpty()
        ? ""
        : " That counts an equal share for each service not heard from: "
            + String.join(", ", names.subList(0, Math.min(NAMES_LISTED, names.size())))
            + (more > 0 ? " and " + more + " more." : ".");
  }
}

package dev.poolsight.agent.store;

import dev.poolsight.agent.advise.BudgetShare;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;

/** A pool's claim on a connection budget. */
record ClaimV1(
    String pool,
    String kind,
    int seats,
    long actual,
    long floor,
    long need,
    long want,
    long number,
    long claimed) {
  static ClaimV1 of(BudgetShare v) {
    return new ClaimV1(
        v.pool(),
        v.kind(),
        v.seats(),
        v.actual(),
        v.floor(),
        v.need(),
        v.want(),
        v.claimNumber(),
        v.claimed());
  }

  BudgetShare read() {
    return new BudgetShare(pool, kind, seats, actual, floor, need, want, number, claimed);
  }

  /** Release 0.1.0 wrote its claims only as the evidence of a finding. */
  static List<BudgetShare> fromFindings(ServiceReport report) {
    List<BudgetShare> claims = new ArrayList<>();
    for (Finding finding : report.findings()) {
      ToLongFunction<String> figure = key -> Math.round(finding.evidence().getOrDefault(key, 0.0));
      for (PoolReport pool : report.pools()) {
        if (finding.code().equals("budget_share") && pool.pool().equals(finding.pool())) {
          claims.add(
              new BudgetShare(
                  pool.pool(),
                  pool.kind(),
                  (int) figure.applyAsLong("replicas_with_surge"),
                  figure.applyAsLong("present_connections"),
                  figure.applyAsLong("floor_connections"),
                  figure.applyAsLong("needed_connections"),
                  figure.applyAsLong("wanted_connections"),
                  figure.applyAsLong("claim_number"),
                  figure.applyAsLong("claimed_connections")));
        }
      }
    }
    return claims;
  }
}

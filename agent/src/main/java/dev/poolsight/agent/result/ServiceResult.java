package dev.poolsight.agent.result;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.advise.BudgetShare;
import dev.poolsight.agent.advise.Hold;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.assess.WhatIfInputs;
import dev.poolsight.agent.findings.Prescription;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.ServiceReport;
import java.util.List;

/**
 * A report, and what it was made from.
 *
 * @param claims on connection budgets, for the agents that own the other services
 */
public record ServiceResult(ServiceReport report, WhatIfInputs basis, List<BudgetShare> claims) {

  public static ServiceResult of(Assessment service, Advice advice, List<Finding> findings) {
    return new ServiceResult(
        ServiceReports.of(service, advice, findings), service.inputs(), advice.claims());
  }

  /** Solves the service again, under a question. */
  public Assessment assess(WhatIf whatIf) {
    return new Assessment(report.service(), basis, whatIf);
  }

  /** The same figures, marked as no longer current. A result ages after it has been written. */
  public ServiceResult asStale(String why) {
    return new ServiceResult(
        report.asStale(
            Hold.Cause.STALE.hold(why).message(),
            report.findings().stream().map(Prescription::withdrawn).toList()),
        basis,
        claims);
  }
}

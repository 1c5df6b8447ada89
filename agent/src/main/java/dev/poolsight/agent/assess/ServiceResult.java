package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.ServiceReport;

/** A report, and what it was made from. */
public record ServiceResult(ServiceReport report, ServiceBasis basis) {}

package dev.poolsight.agent.advise;

import dev.poolsight.agent.report.ServiceReport;

/** The report to publish, and the state to pass in next time. */
public record Advised(ServiceReport report, AdviceState state) {}

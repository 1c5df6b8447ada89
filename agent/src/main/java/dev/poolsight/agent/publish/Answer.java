package dev.poolsight.agent.publish;

import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.ServiceResult;

/**
 * What {@code analyze} says of one service, whether as text, as JSON or as a page.
 *
 * @param current the service as it is
 * @param question the part of the question that concerns this service
 * @param report the service as it would be, or as it is if nothing was asked of it
 */
public record Answer(ServiceResult current, WhatIf question, ServiceReport report) {
  public boolean hypothetical() {
    return !question.equals(WhatIf.AS_IT_IS);
  }
}

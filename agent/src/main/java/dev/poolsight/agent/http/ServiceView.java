package dev.poolsight.agent.http;

import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.publish.Headroom;
import dev.poolsight.agent.report.Curves;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.Predictions;
import dev.poolsight.agent.result.ServiceResult;
import org.jspecify.annotations.Nullable;

/**
 * All that the page shows of one service.
 *
 * @param whatIf absent when nothing was asked
 * @param curves with the changes that were asked about
 */
record ServiceView(
    ServiceReport current, @Nullable ServiceReport whatIf, Curves curves, boolean headroomInDoubt) {

  ServiceView(ServiceReport current, @Nullable ServiceReport whatIf, Curves curves) {
    this(current, whatIf, curves, Headroom.isInDoubt(current));
  }

  static ServiceView of(ServiceResult result, WhatIf question) {
    ServiceReport answer =
        question.equals(WhatIf.AS_IT_IS) ? null : Predictions.report(result, question);
    return new ServiceView(result.report(), answer, curves(result, question));
  }

  static Curves curves(ServiceResult result, WhatIf question) {
    Curves model = Predictions.curves(result, question);
    return new Curves(
        model.predicted(), model.observed(), TimeSeries.all(result.basis().fit().trace()));
  }
}

package dev.poolsight.agent.http;

import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.publish.Headroom;
import dev.poolsight.agent.report.Curves;
import dev.poolsight.agent.report.Plan;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.Predictions;
import dev.poolsight.agent.result.ServiceResult;
import org.jspecify.annotations.Nullable;

/**
 * All that the page shows of one service.
 *
 * @param whatIf absent when nothing was asked
 * @param plan absent unless a load was asked about, and the service calls others
 * @param curves with the changes that were asked about
 * @param map as things are now; absent for a service that stands alone
 */
record ServiceView(
    ServiceReport current,
    @Nullable ServiceReport whatIf,
    @Nullable Plan plan,
    Curves curves,
    @Nullable ServiceMap map,
    boolean headroomInDoubt) {

  ServiceView(
      ServiceReport current,
      @Nullable ServiceReport whatIf,
      @Nullable Plan plan,
      Curves curves,
      ServiceMaps maps) {
    this(current, whatIf, plan, curves, maps.around(current), Headroom.isInDoubt(current));
  }

  static ServiceView of(
      ServiceResult result, WhatIf question, @Nullable Plan plan, ServiceMaps maps) {
    ServiceReport answer =
        question.equals(WhatIf.AS_IT_IS) ? null : Predictions.report(result, question);
    return new ServiceView(result.report(), answer, plan, curves(result, question), maps);
  }

  static Curves curves(ServiceResult result, WhatIf question) {
    Curves model = Predictions.curves(result, question);
    return new Curves(
        model.predicted(), model.observed(), TimeSeries.all(result.basis().fit().trace()));
  }
}

package dev.poolsight.agent.http;

import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.publish.Answer;
import dev.poolsight.agent.report.Plan;
import dev.poolsight.agent.result.ServiceResult;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The agent's page as one file that needs no agent and no network, for a post-mortem. */
public final class HtmlExport {
  private HtmlExport() {}

  private record Saved(FleetSummary fleet, List<ServiceView> views, WhatIf question) {}

  public static String render(List<Answer> answers, WhatIf question, @Nullable Plan plan) {
    return render(answers, question, plan, answers.stream().map(Answer::current).toList());
  }

  /** The maps draw on all results, also those of services that were not asked about. */
  public static String render(
      List<Answer> answers, WhatIf question, @Nullable Plan plan, List<ServiceResult> all) {
    ServiceMaps maps = new ServiceMaps(all.stream().map(ServiceResult::report).toList());
    FleetSummary fleet =
        new FleetSummary(null, FleetSummary.rows(answers.stream().map(Answer::report).toList()));
    return Page.saved(
        new Saved(
            fleet, answers.stream().map(answer -> view(answer, plan, maps)).toList(), question));
  }

  private static ServiceView view(Answer answer, @Nullable Plan plan, ServiceMaps maps) {
    return new ServiceView(
        answer.current().report(),
        answer.hypothetical() ? answer.report() : null,
        (plan != null && plan.service().equals(answer.report().service())) ? plan : null,
        ServiceView.curves(answer.current(), answer.question()),
        maps);
  }
}

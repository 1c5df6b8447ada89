package dev.poolsight.agent.http;

import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.publish.Answer;
import dev.poolsight.agent.report.Plan;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The agent's page as one file that needs no agent and no network, for a post-mortem. */
public final class HtmlExport {
  private HtmlExport() {}

  private record Saved(FleetSummary fleet, List<ServiceView> views, WhatIf question) {}

  public static String render(List<Answer> answers, WhatIf question, @Nullable Plan plan) {
    FleetSummary fleet =
        new FleetSummary(null, FleetSummary.rows(answers.stream().map(Answer::report).toList()));
    return Page.saved(
        new Saved(fleet, answers.stream().map(answer -> view(answer, plan)).toList(), question));
  }

  private static ServiceView view(Answer answer, @Nullable Plan plan) {
    return new ServiceView(
        answer.current().report(),
        answer.hypothetical() ? answer.report() : null,
        (plan != null && plan.service().equals(answer.report().service())) ? plan : null,
        ServiceView.curves(answer.current(), answer.question()));
  }
}

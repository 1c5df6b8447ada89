package dev.poolsight.agent.http;

import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.publish.Answer;
import java.util.List;

/** The agent's page as one file that needs no agent and no network, for a post-mortem. */
public final class HtmlExport {
  private HtmlExport() {}

  private record Saved(FleetSummary fleet, List<ServiceView> views, WhatIf question) {}

  public static String render(List<Answer> answers, WhatIf question) {
    FleetSummary fleet =
        new FleetSummary(null, FleetSummary.rows(answers.stream().map(Answer::report).toList()));
    return Page.saved(new Saved(fleet, answers.stream().map(HtmlExport::view).toList(), question));
  }

  private static ServiceView view(Answer answer) {
    return new ServiceView(
        answer.current().report(),
        answer.hypothetical() ? answer.report() : null,
        ServiceView.curves(answer.current(), answer.question()));
  }
}

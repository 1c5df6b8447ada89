package dev.poolsight.agent.http;

import static java.util.stream.Collectors.toMap;

import dev.poolsight.agent.assess.Predictions;
import dev.poolsight.agent.assess.ServiceResult;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.report.ServiceReport;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The agent's page as one file that needs no agent and no network, for a post-mortem. */
public final class HtmlExport {
  private HtmlExport() {}

  private record Saved(FleetSummary fleet, List<ServiceView> views, WhatIf question) {}

  /** Each size in the question applies to the services that have such a pool. */
  public static String render(List<ServiceResult> results, WhatIf question) {
    List<ServiceView> views =
        results.stream().map(result -> ServiceView.of(result, partFor(result, question))).toList();
    List<ServiceReport> shown =
        views.stream()
            .map(view -> Objects.requireNonNullElse(view.whatIf(), view.current()))
            .toList();
    return Page.saved(new Saved(new FleetSummary(null, FleetSummary.rows(shown)), views, question));
  }

  private static WhatIf partFor(ServiceResult result, WhatIf question) {
    Map<String, Integer> sizes =
        question.sizes().entrySet().stream()
            .filter(size -> Predictions.hasPool(result, size.getKey()))
            .collect(toMap(Map.Entry::getKey, Map.Entry::getValue));
    return new WhatIf(sizes, question.replicas(), question.loadPerSecond());
  }
}

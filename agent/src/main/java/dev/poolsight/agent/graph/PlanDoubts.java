package dev.poolsight.agent.graph;

import static dev.poolsight.agent.assess.Formats.fill;
import static dev.poolsight.agent.assess.Formats.some;

import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.report.CallReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.analyzer.internal.graph.Condition;
import dev.poolsight.analyzer.internal.graph.Graph;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What a plan cannot allow for, among the services that its load reaches.
 *
 * @param loads what each node that it reaches would be asked for
 */
record PlanDoubts(
    Map<String, ServiceResult> results, Graph graph, String entry, Map<String, Double> loads) {

  /** A limit that no metric shows is seldom found before the load has reached half of it. */
  private static final double FAR_FACTOR = 2;

  /** Why there can be no plan; null if there can. Growth would feed a fault, not mend it. */
  @Nullable String obstacle() {
    List<String> broken = where(this::isBroken);
    if (!broken.isEmpty()) {
      return "the trouble in " + some(broken) + " must be mended first";
    }
    return Double.isNaN(graph.capacityPerSecond(entry)) ? entry + " has no estimate yet" : null;
  }

  /** Why a plan may lack something; null if every service counts in it. */
  @Nullable String gap() {
    List<String> stale =
        where(name -> report(name).state() == State.STALE || graph.node(name).condition().stale());
    if (!stale.isEmpty()) {
      return "the figures of " + some(stale) + " are stale";
    }
    List<String> learning = where(name -> graph.node(name).explanations().isEmpty());
    return learning.isEmpty() ? null : "there is no estimate yet for " + some(learning);
  }

  List<String> caveats() {
    List<String> caveats = new ArrayList<>();
    List<String> unmatched =
        where(name -> true).stream()
            .flatMap(
                name ->
                    Objects.requireNonNullElse(report(name).calls(), List.<CallReport>of())
                        .stream())
            .filter(call -> call.service() == null)
            .map(CallReport::target)
            .distinct()
            .toList();
    if (!unmatched.isEmpty()) {
      caveats.add("It counts on " + some(unmatched) + ", whose own metrics are not known.");
    }
    ServiceReport.Load seen = report(entry).load();
    double asked = loads.getOrDefault(entry, 0.0);
    if (seen != null && seen.peakPerSecond() > 0 && asked > FAR_FACTOR * seen.peakPerSecond()) {
      caveats.add(
          fill(
              "That is %s times the peak so far, so a limit that no metric shows may come first.",
              asked / seen.peakPerSecond()));
    }
    return caveats;
  }

  /** Overload is what a plan is for, and a service that suffers is mended with its origin. */
  private boolean isBroken(String name) {
    Condition.Level level = graph.node(name).condition().level();
    if (level == Condition.Level.CALM || level == Condition.Level.SILENT) {
      return false;
    }
    Assessment service = result(name).assess(WhatIf.AS_IT_IS);
    return service.sufferedFrom() == null && (service.faulted() || service.slowed());
  }

  private List<String> where(Predicate<String> test) {
    return loads.keySet().stream().filter(results::containsKey).filter(test).toList();
  }

  private ServiceReport report(String name) {
    return result(name).report();
  }

  private ServiceResult result(String name) {
    return Objects.requireNonNull(results.get(name), name);
  }
}

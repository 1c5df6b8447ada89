package dev.poolsight.agent.graph;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.assess.Dependencies;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.report.Plan;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.analyzer.internal.graph.Node;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A question about some services, and what it means for each service of their fleet. */
public final class FleetWhatIf {
  private final Map<String, ServiceResult> results = new TreeMap<>();
  private final Config config;
  private final FleetGraph measured;
  private final FleetGraph changed;
  private final boolean remixed;

  /**
   * One service as the question leaves it.
   *
   * @param result its present report, resting on its callees as they would be
   */
  public record Posed(ServiceResult result, WhatIf question) {}

  /**
   * Applies sizes and replicas, and carries loads down the calls.
   *
   * @param asked by service
   * @throws BadInputException for a service that the fleet lacks, or a pool that its service does
   */
  public FleetWhatIf(Collection<ServiceResult> all, Config config, Map<String, WhatIf> asked) {
    all.forEach(result -> results.put(result.report().service(), result));
    for (String service : asked.keySet()) {
      if (!results.containsKey(service)) {
        throw new BadInputException(
            "There is no service \"%s\". Found: %s."
                .formatted(service, Formats.some(List.copyOf(results.keySet()))));
      }
    }
    this.config = config;
    remixed = asked.values().stream().anyMatch(question -> !question.mix().isEmpty());
    measured = FleetGraph.of(all, config);
    measured
        .graph()
        .recall(
            name ->
                results.containsKey(name)
                    ? results.get(name).basis().dependencies().links()
                    : List.of());
    changed = measured.under(asked);
  }

  /**
   * Poses the question to one service.
   *
   * @param loadPerSecond for this service alone, with that of all others as it is
   */
  public Posed pose(ServiceResult result, @Nullable Double loadPerSecond) {
    String service = result.report().service();
    WhatIf question = changed.question(service).and(WhatIf.AS_IT_IS.withLoad(loadPerSecond));
    Dependencies behind = changed.dependencies(service);
    if (!behind.equals(measured.dependencies(service))) {
      question = question.withCalleesChanged();
    }
    return new Posed(
        new ServiceResult(result.report(), result.basis().with(behind), result.claims()), question);
  }

  /** The services that call others, and that none calls. */
  public List<String> entries() {
    Set<String> called = new HashSet<>();
    Collection<Node> nodes = changed.graph().nodes();
    nodes.forEach(node -> node.edges().forEach(edge -> called.add(edge.to())));
    return nodes.stream()
        .filter(node -> !node.edges().isEmpty() && !called.contains(node.name()))
        .map(Node::name)
        .toList();
  }

  /**
   * Null if the service calls nothing that is known, since its own report then says it all. Null
   * also under another mix, since calls are followed at the measured one.
   */
  public @Nullable Plan plan(String entry, double perSecond) {
    return (remixed || changed.graph().node(entry).edges().isEmpty())
        ? null
        : new Planner(results, changed, config, entry, perSecond).plan();
  }
}

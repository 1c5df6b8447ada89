package dev.poolsight.agent.cli;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.advise.Adviser;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Endpoints;
import dev.poolsight.agent.assess.PoolNames;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.graph.FleetGraph;
import dev.poolsight.agent.graph.FleetWhatIf;
import dev.poolsight.agent.publish.Answer;
import dev.poolsight.agent.report.Plan;
import dev.poolsight.agent.result.Predictions;
import dev.poolsight.agent.result.ServiceResult;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Puts one question to several services.
 *
 * @param plan absent unless a load was asked about at one service that calls others
 */
record Answers(List<Answer> services, @Nullable Plan plan) {

  /**
   * Services that are not chosen get no answer, but still draw on the connection budgets.
   *
   * @param whatIf for each chosen service. Its load comes to each in turn, with the others' as it
   *     is.
   * @param byService for single services, chosen or not. A load among these is carried down.
   */
  static Answers of(
      List<ServiceResult> all,
      Predicate<ServiceResult> chosen,
      WhatIf whatIf,
      Map<String, WhatIf> byService,
      Config config) {
    List<ServiceResult> current =
        (config.databases().isEmpty()
                && all.stream().allMatch(result -> result.report().databases() == null))
            ? all
            : answer(all, Collections.nCopies(all.size(), WhatIf.AS_IT_IS), config);
    if (whatIf.equals(WhatIf.AS_IT_IS) && byService.isEmpty()) {
      return new Answers(
          current.stream()
              .filter(chosen)
              .map(one -> new Answer(one, whatIf, one.report()))
              .toList(),
          null);
    }
    Map<String, WhatIf> asked = shared(all, chosen, whatIf.withLoad(null));
    byService.forEach((service, own) -> asked.merge(service, own, WhatIf::and));
    FleetWhatIf fleet = new FleetWhatIf(current, config, asked);
    List<ServiceResult> posed = new ArrayList<>();
    List<WhatIf> questions = new ArrayList<>();
    for (ServiceResult result : current) {
      FleetWhatIf.Posed one =
          fleet.pose(result, chosen.test(result) ? whatIf.loadPerSecond() : null);
      posed.add(one.result());
      questions.add(one.question());
    }
    List<ServiceResult> answered = answer(posed, questions, config);
    List<Answer> services =
        IntStream.range(0, all.size())
            .filter(i -> chosen.test(all.get(i)))
            .mapToObj(i -> new Answer(posed.get(i), questions.get(i), answered.get(i).report()))
            .toList();
    return new Answers(services, plan(fleet, services, whatIf.loadPerSecond(), byService));
  }

  /** A load for every service means the entry's, where there is just one. */
  private static @Nullable Plan plan(
      FleetWhatIf fleet,
      List<Answer> services,
      @Nullable Double each,
      Map<String, WhatIf> byService) {
    for (Map.Entry<String, WhatIf> asked : byService.entrySet()) {
      Double load = asked.getValue().loadPerSecond();
      if (load != null) {
        return fleet.plan(asked.getKey(), load);
      }
    }
    List<String> entries =
        services.size() == 1 ? List.of(services.get(0).report().service()) : fleet.entries();
    return (each == null || entries.size() != 1) ? null : fleet.plan(entries.get(0), each);
  }

  /** Each chosen service's part of a question. */
  private static Map<String, WhatIf> shared(
      List<ServiceResult> all, Predicate<ServiceResult> chosen, WhatIf whatIf) {
    Set<String> nowhere = new HashSet<>(whatIf.sizes().keySet());
    nowhere.removeIf(pool -> all.stream().filter(chosen).anyMatch(result -> has(result, pool)));
    List<Endpoints> endpoints =
        all.stream().filter(chosen).map(result -> new Endpoints(result.basis().fit())).toList();
    Map<String, WhatIf> parts = new HashMap<>();
    all.stream()
        .filter(chosen)
        .forEach(
            one -> parts.put(one.report().service(), partFor(one, whatIf, nowhere, endpoints)));
    return parts;
  }

  private static List<ServiceResult> answer(
      List<ServiceResult> all, List<WhatIf> questions, Config config) {
    List<Assessment> services =
        IntStream.range(0, all.size()).mapToObj(i -> all.get(i).assess(questions.get(i))).toList();
    List<Advice> advice =
        new Adviser(config, FleetGraph.of(all, config)::budgets)
            .withBudgets(services.stream().map(Advice::undamped).toList());
    return IntStream.range(0, all.size())
        .mapToObj(i -> Predictions.result(services.get(i), advice.get(i)))
        .toList();
  }

  /** A size applies to each service that has the pool. One that none has stays, to be refused. */
  private static WhatIf partFor(
      ServiceResult result, WhatIf whatIf, Set<String> nowhere, List<Endpoints> endpoints) {
    Map<String, Integer> own = new HashMap<>(whatIf.sizes());
    own.keySet().removeIf(pool -> !nowhere.contains(pool) && !has(result, pool));
    return new WhatIf(
        own,
        whatIf.replicas(),
        whatIf.loadPerSecond(),
        new Endpoints(result.basis().fit()).partOf(whatIf.mix(), endpoints));
  }

  private static boolean has(ServiceResult result, String nameOrKind) {
    return !PoolNames.lookup(result.basis().fit()).matching(nameOrKind).isEmpty();
  }
}

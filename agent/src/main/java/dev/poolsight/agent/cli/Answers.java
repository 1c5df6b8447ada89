package dev.poolsight.agent.cli;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.advise.Adviser;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Endpoints;
import dev.poolsight.agent.assess.PoolNames;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.graph.FleetGraph;
import dev.poolsight.agent.publish.Answer;
import dev.poolsight.agent.result.Predictions;
import dev.poolsight.agent.result.ServiceResult;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Puts one question to several services. */
final class Answers {
  private Answers() {}

  /** Services that are not chosen get no answer, but still draw on the connection budgets. */
  static List<Answer> of(
      List<ServiceResult> all, Predicate<ServiceResult> chosen, WhatIf whatIf, Config config) {
    Set<String> nowhere = new HashSet<>(whatIf.sizes().keySet());
    nowhere.removeIf(pool -> all.stream().filter(chosen).anyMatch(result -> has(result, pool)));
    List<Endpoints> endpoints =
        all.stream().filter(chosen).map(result -> new Endpoints(result.basis().fit())).toList();
    List<WhatIf> questions =
        all.stream()
            .map(
                result ->
                    chosen.test(result)
                        ? partFor(result, whatIf, nowhere, endpoints)
                        : WhatIf.AS_IT_IS)
            .toList();
    List<ServiceResult> current =
        config.databases().isEmpty()
                && all.stream().allMatch(result -> result.report().databases() == null)
            ? all
            : answer(all, Collections.nCopies(all.size(), WhatIf.AS_IT_IS), config);
    List<ServiceResult> asked =
        whatIf.equals(WhatIf.AS_IT_IS) ? current : answer(all, questions, config);
    return IntStream.range(0, all.size())
        .filter(i -> chosen.test(all.get(i)))
        .mapToObj(i -> new Answer(current.get(i), questions.get(i), asked.get(i).report()))
        .toList();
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

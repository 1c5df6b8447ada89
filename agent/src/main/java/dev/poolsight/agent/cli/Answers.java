package dev.poolsight.agent.cli;

import dev.poolsight.agent.advise.Adviser;
import dev.poolsight.agent.assess.Predictions;
import dev.poolsight.agent.assess.ServiceResult;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.publish.Answer;
import dev.poolsight.agent.report.ServiceReport;
import java.util.ArrayList;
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
    nowhere.removeIf(
        pool -> all.stream().filter(chosen).anyMatch(result -> Predictions.hasPool(result, pool)));
    List<WhatIf> questions = new ArrayList<>();
    List<ServiceReport> unbudgeted = new ArrayList<>();
    for (ServiceResult result : all) {
      WhatIf question = chosen.test(result) ? partFor(result, whatIf, nowhere) : WhatIf.AS_IT_IS;
      questions.add(question);
      unbudgeted.add(Predictions.report(result, question));
    }
    List<ServiceReport> asked = Adviser.withBudgets(unbudgeted, config);
    List<ServiceReport> current =
        whatIf.equals(WhatIf.AS_IT_IS)
            ? asked
            : Adviser.withBudgets(all.stream().map(ServiceResult::report).toList(), config);
    return IntStream.range(0, all.size())
        .filter(i -> chosen.test(all.get(i)))
        .mapToObj(
            i ->
                new Answer(
                    Predictions.withReport(all.get(i), current.get(i)),
                    questions.get(i),
                    asked.get(i)))
        .toList();
  }

  /** A size applies to each service that has the pool. One that none has stays, to be refused. */
  private static WhatIf partFor(ServiceResult result, WhatIf whatIf, Set<String> nowhere) {
    Map<String, Integer> own = new HashMap<>(whatIf.sizes());
    own.keySet().removeIf(pool -> !nowhere.contains(pool) && !Predictions.hasPool(result, pool));
    return new WhatIf(own, whatIf.replicas(), whatIf.loadPerSecond());
  }
}

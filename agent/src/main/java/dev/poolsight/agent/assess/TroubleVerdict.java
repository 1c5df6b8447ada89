package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.State;
import dev.poolsight.analyzer.internal.health.Trouble;
import java.util.List;

/** The verdict on a service in trouble: what is seen and since when, before anything fitted. */
final class TroubleVerdict {
  private TroubleVerdict() {}

  /** The model's verdict stands only where there is no trouble, or the question might cure it. */
  static Verdict over(Verdict byModel, Assessment service) {
    List<Trouble> troubles = service.troubles();
    if (troubles.isEmpty()) {
      return byModel;
    }
    Trouble first = troubles.get(0);
    TroubleWords words = new TroubleWords(service, first);
    boolean saturated = first.blocking() || byModel.state() == State.SATURATED;
    StringBuilder sentence =
        new StringBuilder(
            Formats.fill(
                "%s %s %s %s: %s",
                service.name(),
                service.fit().lifetime() ? "is" : "has been",
                first.isOutage() ? "stuck" : saturated ? "saturated" : "at risk",
                words.whenAndWhere(),
                words.what()));
    for (Trouble other : troubles.subList(1, troubles.size())) {
      boolean adds =
          other.kind() == Trouble.Kind.FAILING
              || (first.kind() == Trouble.Kind.CORES_FULL && other.kind() == Trouble.Kind.OVERLOAD);
      sentence.append(adds ? "; " + new TroubleWords(service, other).what() : "");
    }
    Solution solution = service.solution();
    // A capacity far above the load would only contradict what is seen.
    if (solution != null
        && !first.kind().isFault()
        && !service.fit().lifetime()
        && service.main().utilisation() > SolvedTree.NEAR_CAPACITY_RATIO) {
      sentence.append(
          Formats.fill(
              "; demand is %s%s requests/s against a capacity of %s",
              service.main().demandHidden() ? "at least " : "",
              service.main().loadPerSecond(),
              Verdict.capacity(service, solution)));
    }
    return new Verdict(
        saturated ? State.SATURATED : State.AT_RISK, sentence + ".", byModel.reason());
  }
}

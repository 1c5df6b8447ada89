package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.INFO;
import static dev.poolsight.agent.report.Finding.Severity.WARNING;

import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Solution;
import dev.poolsight.agent.assess.SolvedTree;
import dev.poolsight.analyzer.internal.attribution.Link;
import dev.poolsight.analyzer.internal.model.Explanation;

/** Findings about executors that may or may not be part of the requests. */
final class StructureFindings {
  /** Capacities that differ by less than this factor lead to the same plan. */
  private static final double SAME_FACTOR = 1.05;

  private StructureFindings() {}

  static void add(Assessment service, FindingBuilder findings) {
    Solution solution = service.solution();
    for (AssessedPool pool : service.pools()) {
      Link link = pool.fit().link();
      if (solution == null || link == null || link.decided()) {
        continue;
      }
      double with = capacityPerSecond(solution, pool.name(), true);
      double without = capacityPerSecond(solution, pool.name(), false);
      if (without > SAME_FACTOR * with) {
        boolean pressed = service.main().loadPerSecond() > SolvedTree.NEAR_CAPACITY_RATIO * with;
        findings
            .add(FindingCode.STRUCTURE_UNDECIDED, pressed ? WARNING : INFO, pool.name())
            .fact("capacity_if_following_per_second", with)
            .fact("capacity_if_background_per_second", without)
            .message(
                "Load has been too steady to tell whether the tasks of %s follow the requests. If they do, capacity is %s requests/s, and if they are background work, %s. The estimate takes the %s, and the interval spans both. A change in load settles it, as does its parent in the config: the request pool, or none.",
                pool.name(), with, without, link.followsRequests() ? "first" : "second");
      }
    }
  }

  /** Under the likeliest explanation that has the executor, or that lacks it; NaN if none does. */
  private static double capacityPerSecond(Solution solution, String executor, boolean present) {
    return solution.explanations().stream()
        .map(Explanation::network)
        .filter(network -> (network.findPool(executor) != null) == present)
        .findFirst()
        .map(network -> network.capacityPerSecond())
        .orElse(Double.NaN);
  }
}

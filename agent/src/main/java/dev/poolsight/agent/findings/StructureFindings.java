package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.INFO;
import static dev.poolsight.agent.report.Finding.Severity.WARNING;

import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Solution;
import dev.poolsight.agent.assess.SolvedTree;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.analyzer.internal.attribution.Link;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;

/** Findings about executors whose part in the requests widens the interval. */
final class StructureFindings {
  /** Capacities that differ by less than this factor lead to the same plan. */
  private static final double SAME_FACTOR = 1.05;

  private StructureFindings() {}

  static void add(Assessment service, FindingBuilder findings) {
    Solution solution = service.solution();
    for (AssessedPool pool : service.pools()) {
      Link link = pool.fit().link();
      if (solution != null && link != null) {
        if (!link.decided()) {
          undecided(service, solution, pool, link, findings);
        }
        lateThreads(service, solution, pool, findings);
      }
    }
  }

  private static void lateThreads(
      Assessment service, Solution solution, AssessedPool pool, FindingBuilder findings) {
    for (Explanation other : solution.explanations()) {
      Station station = other.network().findPool(pool.name());
      double perSecond =
          station != null && station.size() < pool.size()
              ? other.network().capacityPerSecond()
              : Double.NaN;
      // Once it has come to that, the trouble says so.
      if (station != null
          && SAME_FACTOR * perSecond < solution.perSecond()
          && service.fit().health().in(pool.name()).isEmpty()) {
        findings
            .add(FindingCode.MAX_UNREACHABLE, severity(service, perSecond), pool.name())
            .fact("size", station.size())
            .fact("max_size", pool.size())
            .fact("capacity_per_second", perSecond)
            .message(
                "%s adds threads beyond its core size of %s only while its queue of %s is full. Above %s requests/s every task would wait behind that queue, so the interval reaches down to there. Raise the core size, or shorten the queue.",
                pool.name(), station.size(), pool.status().queueCapacity(), perSecond);
      }
    }
  }

  private static Finding.Severity severity(Assessment service, double capacityPerSecond) {
    return service.main().loadPerSecond() > SolvedTree.NEAR_CAPACITY_RATIO * capacityPerSecond
        ? WARNING
        : INFO;
  }

  private static void undecided(
      Assessment service,
      Solution solution,
      AssessedPool pool,
      Link link,
      FindingBuilder findings) {
    double with = capacityPerSecond(solution, pool.name(), true);
    double without = capacityPerSecond(solution, pool.name(), false);
    if (without > SAME_FACTOR * with) {

      findings
          .add(FindingCode.STRUCTURE_UNDECIDED, severity(service, with), pool.name())
          .fact("capacity_if_following_per_second", with)
          .fact("capacity_if_background_per_second", without)
          .message(
              "Load has been too steady to tell whether the tasks of %s follow the requests. If they do, capacity is %s requests/s, and if they are background work, %s. The estimate takes the %s, and the interval spans both. A change in load settles it, as does its parent in the config: the request pool, or none.",
              pool.name(), with, without, link.followsRequests() ? "first" : "second");
    }
  }

  /** Under the likeliest explanation that has the executor, or that lacks it; NaN if none does. */
  private static double capacityPerSecond(Solution solution, String executor, boolean present) {
    return solution.explanations().stream()
        .map(Explanation::network)
        .filter(network -> (network.findPool(executor) != null) == present)
        .findFirst()
        .map(Network::capacityPerSecond)
        .orElse(Double.NaN);
  }
}

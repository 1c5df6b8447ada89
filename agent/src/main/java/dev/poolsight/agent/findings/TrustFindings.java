package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.INFO;

import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.assess.Solution;
import dev.poolsight.agent.assess.SolvedTree;
import dev.poolsight.analyzer.internal.model.CapacityInterval;
import dev.poolsight.analyzer.internal.model.Mix;
import dev.poolsight.analyzer.internal.model.ObservedRange;
import dev.poolsight.analyzer.internal.model.Station;

/** Findings about how far the figures can be trusted, and about what has changed. */
final class TrustFindings {
  /** Below a quarter of capacity, no hidden queue would show in the hold times. */
  private static final double LOW_LOAD_RATIO = 0.25;

  /** A limit above this share of the estimate changes no plan, so it needs no caveat. */
  private static final double HARMLESS_LIMIT_RATIO = 0.8;

  /** A smaller standard error from the mix is lost among the model's others. */
  private static final double NOTABLE_MIX_ERROR = 0.07;

  private TrustFindings() {}

  static void add(Assessment service, FindingBuilder findings) {
    Solution solution = service.solution();
    if (solution == null) {
      return;
    }
    // A cold fit rests on one minute, whatever loads came before.
    if (!service.stuck() && solution.warmed() == null) {
      reach(service.main(), solution.capacity(), findings);
    }
    mix(service, solution, findings);
    ObservedRange seen = service.main().fit().support();
    if (seen.excessError() > 0) {
      findings
          .add(FindingCode.MODEL_ERROR, INFO, null)
          .fact("latency_error_ratio", seen.latencyError())
          .fact("wait_error_ratio", seen.waitError())
          .message(
              "The model's last prediction of latency was %s off, so the interval is wider and confidence lower. If this lasts, look for a change in a dependency.",
              Formats.percent(seen.latencyError()));
    }
  }

  private static void mix(Assessment service, Solution solution, FindingBuilder findings) {
    Mix mix = service.fit().mix();
    double error =
        mix == null
            ? 0
            : solution.network().limits().stream()
                .filter(
                    station ->
                        solution.network().boundPerSecond(station)
                                    * Math.exp(-CapacityInterval.Z_90 * mix.error(station))
                                < solution.perSecond()
                            || station.id().equals(solution.limit()))
                .mapToDouble(mix::error)
                .max()
                .orElse(0);
    if (error > NOTABLE_MIX_ERROR) {
      findings
          .add(FindingCode.MIX_UNCERTAIN, INFO, null)
          .fact("cost_error_ratio", error)
          .message(
              "The mix has not varied enough, or too few requests have been seen, to separate the endpoints' costs. The cost of this mix may be off by about %s, so the interval is wider.",
              Formats.percent(error));
    }
  }

  private static void reach(SolvedTree main, CapacityInterval capacity, FindingBuilder findings) {
    ObservedRange seen = main.fit().support();
    double highest = seen.highestPerSecond();
    double reached = main.reachedRatio();
    // A bound that the request pool may have is suspected too, and has a finding of its own.
    boolean onlyOwnBound =
        main.fit().pools().stream().anyMatch(pool -> pool.pressure().possibleSize() > 0)
            && main.fit().explanations().stream()
                .allMatch(one -> one.network().first(Station.Kind.HIDDEN) == null);
    if (main.fit().explanations().get(0).network().first(Station.Kind.HIDDEN) == null
        && !onlyOwnBound
        && seen.suspectedPerSecond() < HARMLESS_LIMIT_RATIO * capacity.estimate()) {
      findings
          .add(FindingCode.DOWNSTREAM_SUSPECTED, INFO, null)
          .fact("suspected_per_second", seen.suspectedPerSecond())
          .fact("highest_per_second", highest)
          .message(
              "Hold times rise or swing as if something unmeasured were queueing, but not clearly enough to model it, so the interval reaches down to %s. Plan for that until load above %s a second settles it.",
              capacity.low(), highest);
    }
    FindingBuilder.Draft caveat =
        findings
            .add(
                reached < LOW_LOAD_RATIO ? FindingCode.LOW_LOAD : FindingCode.FLAT_LOAD, INFO, null)
            .fact("highest_load_ratio", reached)
            .fact("highest_per_second", highest);
    if (reached < LOW_LOAD_RATIO) {
      caveat.message(
          "The highest load seen, %s a second, is %s of the estimate, so a limit that shows only under load could lie well below it, and the interval is wide. It narrows once load passes %s a second.",
          highest, Formats.percent(reached), capacity.estimate() / 2);
    } else if (main.onlySeenFull()) {
      caveat.message(
          "Throughput has stayed near %s a second, close to the limit throughout, so the data cannot tell a small pool from a lock beneath it. Any growth is a trial. A spell of lighter load would settle it.",
          highest);
    } else if (seen.flat() && reached < HARMLESS_LIMIT_RATIO) {
      caveat.message(
          "Load has stayed near %s a second, and flat load cannot reveal a limit hidden beneath the pools, so the interval reaches further down. It narrows once load has varied by half or more.",
          highest);
    }
  }
}

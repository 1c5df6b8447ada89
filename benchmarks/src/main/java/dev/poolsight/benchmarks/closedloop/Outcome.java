package dev.poolsight.benchmarks.closedloop;

import dev.poolsight.demo.load.Tally;
import dev.poolsight.demo.loop.ClosedLoop.Change;
import dev.poolsight.demo.loop.Scenario;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * What advice did for one service. Where growth helps, sizes are compared by the share of arrivals
 * that they complete, since the rate of arrivals itself differs by chance from one measurement to
 * the next.
 *
 * @param verdict the agent's last
 * @param predicted whether the agent had a saturation throughput at the end
 * @param sweep by size of the scenario's pool
 */
record Outcome(
    Scenario scenario,
    List<Change> changes,
    String verdict,
    boolean predicted,
    Tally tuned,
    Map<Integer, Tally> sweep) {
  static final double REQUIRED_SHARE_OF_BEST = 0.95;
  static final int MAX_CHANGES = 3;

  double shareOfBest() {
    // An overloaded service completes at its own pace, however many happen to arrive.
    ToDoubleFunction<Tally> score =
        scenario.growthHelps() ? Tally::completedShare : Tally::completedPerSecond;
    return score.applyAsDouble(tuned)
        / sweep.values().stream().mapToDouble(score).max().orElseThrow();
  }

  boolean passed() {
    if (scenario.growthHelps()) {
      return shareOfBest() >= REQUIRED_SHARE_OF_BEST && changes.size() <= MAX_CHANGES;
    }
    // An agent that never got as far as a fit grows nothing either, and that proves nothing.
    return predicted && changes.stream().noneMatch(Change::growsAPool);
  }

  void print(PrintWriter out) {
    out.printf(
        "%n%s: starts at %s, offered %.0f/s%n",
        scenario.name(), scenario.spec().sizes(), scenario.offeredPerSecond());
    changes.forEach(change -> out.printf("  at %3d s  %s%n", change.second(), change.describe()));
    out.printf("  agent     %s%n", verdict);
    out.printf("  advised   %s%n", describe(tuned));
    sweep.forEach((size, tally) -> out.printf("  size %-4d %s%n", size, describe(tally)));
    out.printf(
        "  %s: %d changes, %.1f%% of the sweep's best; the target is %s%n",
        passed() ? "PASS" : "FAIL",
        changes.size(),
        100 * shareOfBest(),
        scenario.growthHelps() ? "95% in at most 3 changes" : "a prediction and no growth");
  }

  static String describe(Tally tally) {
    return "%5.1f/s, %5.1f%% of arrivals, %4.0f ms"
        .formatted(
            tally.completedPerSecond(),
            100 * tally.completedShare(),
            1000 * tally.meanLatencySeconds());
  }
}

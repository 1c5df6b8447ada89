package dev.poolsight.benchmarks.closedloop;

import dev.poolsight.demo.load.Tally;
import dev.poolsight.demo.loop.ClosedLoop.Change;
import java.io.PrintWriter;
import java.util.List;

/** A slowdown and its recovery, with a resizer and without. */
record SlowdownOutcome(Side advised, Side control) {
  /** Two identical runs differ by about 1% in what they complete, and 3% in their last latency. */
  private static final double LEAST_COMPLETED_RATIO = 0.97;

  private static final double MOST_LATENCY_RATIO = 1.15;

  /**
   * What one service's callers saw in each phase.
   *
   * @param verdicts the agent's, after the calm, the slowdown and the recovery
   * @param predicted whether the agent had a saturation throughput at the end
   */
  record Side(
      Tally calm,
      Tally slow,
      Tally recovering,
      Tally end,
      List<Change> changes,
      List<String> verdicts,
      boolean predicted) {

    /** The calm is left out, since it would only dilute a loss. */
    double completedShare() {
      return (double) (slow.completed() + recovering.completed() + end.completed())
          / (slow.arrived() + recovering.arrived() + end.arrived());
    }
  }

  boolean passed() {
    // An agent that never got as far as a fit does no harm either, and that proves nothing.
    return advised.predicted
        && advised.completedShare() >= LEAST_COMPLETED_RATIO * control.completedShare()
        && advised.end.completedShare() >= LEAST_COMPLETED_RATIO * control.end.completedShare()
        && advised.end.meanLatencySeconds()
            <= MOST_LATENCY_RATIO * control.end.meanLatencySeconds();
  }

  void print(PrintWriter out) {
    out.printf(
        "%n%s: starts at %s, offered %.0f/s; queries take %d times as long for %.0f s%n",
        SlowdownRun.NAME,
        SlowdownRun.SCENARIO.spec().sizes(),
        SlowdownRun.SCENARIO.offeredPerSecond(),
        SlowdownRun.FACTOR,
        advised.slow.seconds());
    advised.changes.forEach(
        change -> out.printf("  at %3d s    %s%n", change.second(), change.describe()));
    advised.verdicts.forEach(verdict -> out.printf("  agent       %s%n", verdict));
    print(out, "calm", advised.calm, control.calm);
    print(out, "slow", advised.slow, control.slow);
    print(out, "recovering", advised.recovering, control.recovering);
    print(out, "end", advised.end, control.end);
    out.printf(
        "  %s: %.1f%% of arrivals completed from the slowdown on, and %.1f%% with no resizer; the"
            + " target is a prediction, and to be no worse over that time or at the end%n",
        passed() ? "PASS" : "FAIL", 100 * advised.completedShare(), 100 * control.completedShare());
  }

  private static void print(PrintWriter out, String phase, Tally with, Tally without) {
    out.printf(
        "  %-11s advised %s; no resizer %s%n",
        phase, Outcome.describe(with), Outcome.describe(without));
  }
}

package dev.poolsight.demo;

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.ServiceReport.Estimate;
import dev.poolsight.demo.load.Tally;
import java.io.PrintWriter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The demo's output: a table of what the load generator and the agent say, and remarks. */
final class Narrator {
  private static final String ROW = "%5s %10s %12s %9s  %-10s %s";

  private final PrintWriter out;
  private final long startNanos = System.nanoTime();
  private boolean inTable;
  private boolean silent;

  Narrator(PrintWriter out) {
    this.out = out;
  }

  /** Prints a paragraph. */
  synchronized void say(String... lines) {
    if (inTable) {
      print("");
    }
    inTable = false;
    for (String line : lines) {
      print(line);
    }
    print("");
  }

  synchronized void row(Tally tally, @Nullable ServiceReport report) {
    if (!inTable) {
      print(
          ROW.formatted(
              "time", "offered/s", "completed/s", "latency", "state", "predicted saturation"));
    }
    inTable = true;
    long seconds = (System.nanoTime() - startNanos) / 1_000_000_000;
    Estimate estimate = report == null ? null : report.saturationThroughputPerSecond();
    print(
        ROW.formatted(
            String.format(Locale.ROOT, "%d:%02d", seconds / 60, seconds % 60),
            Math.round(tally.offeredPerSecond()),
            Math.round(tally.completedPerSecond()),
            tally.completed() == 0 ? "-" : Math.round(1000 * tally.meanLatencySeconds()) + " ms",
            report == null ? "-" : report.state().name().toLowerCase(Locale.ROOT),
            estimate == null ? "-" : describe(estimate)));
  }

  /** What fails while everything is being torn down is not news. */
  synchronized void fallSilent() {
    silent = true;
  }

  static String describe(Estimate estimate) {
    return "%s/s (%s to %s)"
        .formatted(
            Math.round(estimate.estimate()),
            Math.round(estimate.low()),
            Math.round(estimate.high()));
  }

  private void print(String line) {
    if (!silent) {
      out.println(line);
      out.flush();
    }
  }
}

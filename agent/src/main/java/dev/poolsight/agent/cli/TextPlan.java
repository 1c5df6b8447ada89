package dev.poolsight.agent.cli;

import dev.poolsight.agent.Printable;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.report.Plan;
import java.io.PrintWriter;

/** A plan as text. It comes last, so that it is what stays on the screen. */
final class TextPlan {
  private TextPlan() {}

  static void print(Plan plan, PrintWriter out) {
    out.println();
    out.println(Printable.of(plan.verdict()));
    if (!plan.limits().isEmpty()) {
      heading("What runs out, in order:", out);
    }
    for (Plan.Limit limit : plan.limits()) {
      String load = Formats.number(limit.atPerSecond());
      TextReport.wrap("    ", "At " + load + " requests/s, " + limit.message() + ".", out);
    }
    if (plan.moreLimits() != null) {
      out.println("    And " + plan.moreLimits() + " more.");
    }
    if (!plan.changes().isEmpty()) {
      heading("The fewest changes:", out);
    }
    plan.changes().forEach(change -> TextReport.wrap("    ", change.message(), out));
    if (!plan.caveats().isEmpty()) {
      out.println();
    }
    plan.caveats().forEach(caveat -> TextReport.wrap("  - ", caveat, out));
  }

  private static void heading(String text, PrintWriter out) {
    out.println();
    out.println("  " + text);
  }
}

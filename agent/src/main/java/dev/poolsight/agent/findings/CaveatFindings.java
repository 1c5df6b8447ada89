package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.INFO;
import static dev.poolsight.agent.report.Finding.Severity.WARNING;

import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Caveats;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.analyzer.internal.estimate.UnreportedSize;
import dev.poolsight.analyzer.internal.estimate.WarmUp;

/** Findings about warm-up, and about pools that report no size. */
final class CaveatFindings {
  private CaveatFindings() {}

  static void add(Assessment service, FindingBuilder findings) {
    WarmUp warmUp = service.fit().warmUp();
    if (warmUp != null) {
      warmUp(service, warmUp, findings);
    }
    for (UnreportedSize size : Caveats.sizesThatMatter(service)) {
      findings
          .add(FindingCode.UNKNOWN_SIZE, INFO, size.pool())
          .fact("least_size", size.leastSlots())
          .fact("inferred", size.inferred() ? 1 : 0)
          .message(
              size.inferred()
                  ? "%s reports no size. Callers wait once it has %s in use, so that is taken as its size."
                  : "%s reports no size, and has been seen with only %s. The estimate takes it to be large enough, and the interval reaches down to what that many would carry.",
              size.pool(),
              size.leastSlots());
    }
  }

  private static void warmUp(Assessment service, WarmUp warmUp, FindingBuilder findings) {
    findings
        // Every deploy warms up, so it is news only while it hurts.
        .add(FindingCode.WARMING_UP, service.troubled() ? WARNING : INFO, null)
        .fact("replicas", warmUp.replicas())
        .fact("uptime_seconds", Math.rint(warmUp.uptimeSeconds()))
        .fact("compilation_ratio", warmUp.compilationRatio())
        .message(
            "%s%s: %s. %s No advice is safe to apply until costs settle.%s",
            Caveats.warming(service, warmUp),
            warmUp.uptimeSeconds() > 0
                ? ", " + Formats.duration(Math.rint(warmUp.uptimeSeconds())) + " after its start"
                : "",
            Double.isNaN(warmUp.compilationRatio())
                ? "its processor time a request has not settled, and no metric shows the compiler"
                : "the compiler is still at work",
            service.solution() == null
                ? "Its times are not yet its own."
                : warmUp.fittedCold()
                    ? "The estimate is for its present speed, and the interval reaches up to what it may carry when warm."
                    : "The estimate is for the warm service, and the interval reaches down to what cold replicas carry.",
            service.troubled() ? " Give new replicas their load gradually." : "");
  }
}

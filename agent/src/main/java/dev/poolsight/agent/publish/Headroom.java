package dev.poolsight.agent.publish;

import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.Set;

/** Whether the gap between demand and saturation throughput may be shown as room to spare. */
public final class Headroom {
  /** Warnings that callers feel now. A fault that is seen going on says so by giving its start. */
  private static final Set<String> FELT = Set.of("slowdown", "failing_fast", "dependency_trouble");

  private Headroom() {}

  /**
   * True for a service in trouble whose figures, read alone, would not say so. What is seen
   * outranks what is fitted.
   */
  public static boolean isInDoubt(ServiceReport report) {
    ServiceReport.Load load = report.load();
    Double utilisation = load == null ? null : load.utilisation();
    boolean troubled =
        report.state() == State.SATURATED
            || (report.state() != State.OK
                && report.findings().stream().anyMatch(Headroom::isTrouble));
    return troubled && (utilisation == null || utilisation < Usage.FULL_RATIO);
  }

  private static boolean isTrouble(Finding finding) {
    return switch (finding.severity()) {
      case CRITICAL -> true;
      case WARNING ->
          FELT.contains(finding.code()) || finding.evidence().containsKey("since_epoch_seconds");
      case INFO -> false;
    };
  }
}

package dev.poolsight.agent.http;

import static java.util.Comparator.comparing;
import static java.util.Comparator.naturalOrder;
import static java.util.Comparator.nullsLast;
import static java.util.Comparator.reverseOrder;

import dev.poolsight.agent.publish.Headroom;
import dev.poolsight.agent.publish.Health;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.ServiceReport.Estimate;
import dev.poolsight.agent.report.ServiceReport.LayerRef;
import dev.poolsight.agent.report.ServiceReport.Load;
import dev.poolsight.agent.report.State;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One short row for each service, most urgent first: small enough to poll for a large fleet.
 *
 * @param notReady why the agent's answers may be out of date or incomplete
 */
record FleetSummary(@Nullable String notReady, List<Row> services) {
  private static final Comparator<Row> BY_RISK =
      Comparator.comparingInt(Row::rank)
          .thenComparing(Row::utilisation, nullsLast(reverseOrder()))
          .thenComparing(Row::secondsUntilSaturation, nullsLast(naturalOrder()))
          .thenComparing(Row::service);

  static FleetSummary of(List<ServiceReport> reports, Health health) {
    return new FleetSummary(health.ready() ? null : health.reason(), rows(reports));
  }

  static List<Row> rows(List<ServiceReport> reports) {
    return reports.stream().map(Row::of).sorted(BY_RISK).toList();
  }

  record Row(
      String service,
      State state,
      String verdict,
      @Nullable Double demandPerSecond,
      @Nullable Double utilisation,
      boolean headroomInDoubt,
      @Nullable Double secondsUntilSaturation,
      @Nullable Estimate saturationThroughputPerSecond,
      @Nullable LayerRef limit,
      @Nullable LayerRef origin,
      @Nullable String findingCode,
      Finding.@Nullable Severity findingSeverity) {

    static Row of(ServiceReport report) {
      Load load = report.load();
      Finding worst = report.findings().stream().min(comparing(Finding::severity)).orElse(null);
      return new Row(
          report.service(),
          report.state(),
          report.verdict(),
          load == null ? null : load.demandPerSecond(),
          load == null ? null : load.utilisation(),
          Headroom.isInDoubt(report),
          load == null ? null : load.secondsUntilSaturation(),
          report.saturationThroughputPerSecond(),
          report.limit(),
          report.origin(),
          worst == null ? null : worst.code(),
          worst == null ? null : worst.severity());
    }

    /** A stalled pool may have no fit at all, so a critical finding counts in any current state. */
    private int rank() {
      boolean critical = findingSeverity == Finding.Severity.CRITICAL;
      boolean warning = findingSeverity == Finding.Severity.WARNING;
      return switch (state) {
        case SATURATED -> 0;
        case AT_RISK -> critical ? 1 : 2;
        case STALE -> 3;
        case OK -> critical ? 1 : warning ? 4 : 5;
        case LEARNING -> critical ? 1 : 6;
      };
    }
  }
}

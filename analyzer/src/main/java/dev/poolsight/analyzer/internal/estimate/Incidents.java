package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.health.ServiceHealth;
import dev.poolsight.analyzer.internal.health.Trouble;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.List;

/**
 * Keeps the trouble that health has seen out of the fit and the history.
 *
 * @param ruledOutMillis the end of an incident whose start has left the window, and health's sight
 */
record Incidents(ServiceHealth health, long ruledOutMillis) {
  /** For this long after an outage, hung requests are still ending and a backlog is draining. */
  private static final long AFTERMATH_MILLIS = 60_000;

  /** An outage takes a while to show, since callers must first pile up. */
  private static final long LEAD_IN_MILLIS = 30_000;

  /** An outage says nothing of what a service can do, and a leak spoils a pool's only gauge. */
  List<ServiceInterval> leftOutOf(List<ServiceInterval> window) {
    return window.stream().filter(interval -> !spoils(interval)).toList();
  }

  /**
   * The intervals that show demand. What completes while an outage's backlog drains was asked for
   * earlier, so it is no peak to size for.
   */
  List<ServiceInterval> showingDemand(List<ServiceInterval> window) {
    return leftOutOf(Regime.after(window, ruledOutMillis));
  }

  /** Whether the window's newest interval still belongs to an incident. */
  boolean goOn(List<ServiceInterval> window) {
    return showingDemand(window.subList(Math.max(0, window.size() - 1), window.size())).isEmpty();
  }

  /**
   * Whether requests have stopped failing, with enough else to go by. While they fail, those
   * intervals are all that shows the service as it is; afterwards they only distort its costs.
   */
  static boolean failuresPassed(
      List<ServiceInterval> history, List<ServiceInterval> usable, List<ServiceInterval> window) {
    double seconds =
        Regime.joined(history, usable).stream()
            .filter(interval -> !interval.failing())
            .mapToDouble(ServiceInterval::seconds)
            .sum();
    return seconds >= ServiceFit.LEAST_SECONDS
        && !window.isEmpty()
        && ServiceInterval.last(window, PoolStatus.LATELY_SECONDS).stream()
            .noneMatch(ServiceInterval::failing);
  }

  private boolean spoils(ServiceInterval interval) {
    long end = interval.endMillis();
    for (Trouble trouble : health.troubles()) {
      String pool = trouble.pool();
      boolean gaugeLeaks =
          trouble.kind() == Trouble.Kind.LEAK && pool != null && !interval.pool(pool).timed();
      if ((gaugeLeaks || (trouble.isOutage() && !health.outages().isEmpty()))
          && end + LEAD_IN_MILLIS > trouble.sinceMillis()) {
        return true;
      }
    }
    return health.faultyBetween(end - AFTERMATH_MILLIS, end + LEAD_IN_MILLIS);
  }
}

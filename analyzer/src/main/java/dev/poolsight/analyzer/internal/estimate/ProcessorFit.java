package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Processor time for each request, by regression on throughput with an intercept for idle cost. */
final class ProcessorFit {
  private ProcessorFit() {}

  static @Nullable Station fit(
      TimeAttribution accounts, List<ServiceInterval> slices, double cores) {
    WeightedRegression line = new WeightedRegression();
    for (ServiceInterval slice : slices) {
      // Long stretches differ by more than sampling noise, so they get no more say than a minute.
      line.add(accounts.workPerSecond(slice), slice.cpu().busy(), Math.min(slice.seconds(), 60));
    }
    double load = line.meanX();
    double used = line.meanY();
    if (line.points() == 0 || !(cores > 0) || !(load > 0) || !(used > 0)) {
      return null;
    }
    // Flat load cannot split the total. A JVM at rest uses a few hundredths of a core; the
    // regression overrules that as far as the load has varied.
    double priorIdle = Math.min(0.03, 0.4 * used);
    double priorError = Math.min(0.03 + 0.04 * used, 0.35 * used);
    double error = Math.max(line.errorAt(0), 0.004 + 0.01 * used);
    double trust =
        Double.isInfinite(error)
            ? 0
            : priorError * priorError / (priorError * priorError + error * error);
    if (line.at(0) - priorIdle > 3 * Math.hypot(error, priorError)) {
      trust = 1; // Real background work, which the prior knows nothing of.
    }
    double idle = Math.max(0, Math.min(0.98 * used, priorIdle + trust * (line.at(0) - priorIdle)));
    double idleError = trust == 1 ? error : priorError * Math.sqrt(1 - trust);
    double secondsPerRequest = Math.max(NetworkFit.SHORTEST_SECONDS, (used - idle) / load);
    double spare = Math.max(0.05 * cores, cores - idle);
    double fromIdle = idleError * Math.abs(1 / (used - idle) - 1 / spare);
    double fromSampling =
        1 / (accounts.workPerSecond(accounts.total()) * accounts.total().cpu().seconds());
    return Station.of(
        Station.Id.CPU,
        accounts.layout().top().name(),
        cores,
        idle,
        secondsPerRequest,
        Math.min(1, Math.sqrt(fromIdle * fromIdle + fromSampling)));
  }
}

package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Processor time for each request: busy cores = idle cost + throughput x seconds. Flat load cannot
 * split the total, so the intercept has a prior, which the regression overrules as far as load has
 * varied.
 */
final class ProcessorFit {
  /**
   * A JVM at rest uses about this many cores, but seldom over this share of what it uses in all.
   */
  private static final double IDLE_CORES = 0.03;

  private static final double MAX_IDLE_SHARE = 0.4;

  /** Collection and compiling add this share of the busy cores to the doubt about idle cost. */
  private static final double IDLE_ERROR_SHARE = 0.04;

  /** The line is never quite straight, so its intercept is no surer than these cores and share. */
  private static final double LEAST_ERROR_CORES = 0.004;

  private static final double LEAST_ERROR_SHARE = 0.01;

  /** An intercept this many standard errors above the prior is background work, and is believed. */
  private static final double BACKGROUND_SIGMAS = 3;

  /** Requests are left this share of the cores, and of their use, whatever the intercept. */
  private static final double LEAST_REQUEST_SHARE = 0.02;

  /** Long stretches differ by more than sampling noise, so they get no more say than this. */
  private static final double MAX_WEIGHT_SECONDS = 60;

  private ProcessorFit() {}

  static @Nullable Station fit(
      TimeAttribution accounts, List<ServiceInterval> slices, double cores) {
    WeightedRegression line = new WeightedRegression();
    for (ServiceInterval slice : slices) {

      line.add(
          accounts.workPerSecond(slice),
          slice.cpu().busy(),
          Math.min(slice.seconds(), MAX_WEIGHT_SECONDS));
    }
    double load = line.meanX();
    double used = line.meanY();
    if (line.points() == 0 || !(cores > 0) || !(load > 0) || !(used > 0)) {
      return null;
    }

    double priorIdle = Math.min(IDLE_CORES, MAX_IDLE_SHARE * used);
    double priorError = Math.min(IDLE_CORES + IDLE_ERROR_SHARE * used, MAX_IDLE_SHARE * used);
    double error = Math.max(line.errorAt(0), LEAST_ERROR_CORES + LEAST_ERROR_SHARE * used);
    double apart = Math.hypot(error, priorError);
    double trust =
        line.at(0) - priorIdle > BACKGROUND_SIGMAS * apart ? 1 : Math.pow(priorError / apart, 2);
    double idle =
        Math.max(
            0,
            Math.min(
                (1 - LEAST_REQUEST_SHARE) * used, priorIdle + trust * (line.at(0) - priorIdle)));
    double idleError = trust == 1 ? error : priorError * Math.sqrt(1 - trust);
    double secondsPerRequest = Math.max(NetworkFit.SHORTEST_SECONDS, (used - idle) / load);
    double spare = Math.max(LEAST_REQUEST_SHARE * cores, cores - idle);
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

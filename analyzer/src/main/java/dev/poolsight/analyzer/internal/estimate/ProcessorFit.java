package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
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

  /** Starting a JVM and its framework takes up to about this much processor time. */
  private static final double MAX_START_UP_SECONDS = 60;

  private ProcessorFit() {}

  /** Null if the processor is not measured, or start-up alone may be all that it has done. */
  static @Nullable Station fit(
      TimeAttribution times, List<ServiceInterval> intervals, double cores) {
    WeightedRegression all = new WeightedRegression();
    WeightedRegression withRoom = new WeightedRegression();
    for (ServiceInterval interval : intervals) {
      double load = chargedPerSecond(times, interval);
      double weight = Math.min(interval.seconds(), MAX_WEIGHT_SECONDS);
      all.add(load, interval.cpu().busy(), weight);
      withRoom.add(load, interval.cpu().busy(), NetworkFit.coresFull(interval) ? 0 : weight);
    }
    Usage total = times.total().cpu();
    // A total that reaches back to the start holds anything from none of this to all of it.
    double startUp = total.completions() > 0 ? MAX_START_UP_SECONDS * total.perSecond() : 0;
    double load = all.meanX();
    double used = all.meanY();
    if (all.points() == 0 || !(cores > 0) || !(load > 0) || !(used > startUp)) {
      return null;
    }
    // Full cores are as busy at any load, which would read as an intercept and free them of blame.
    WeightedRegression line =
        withRoom.weight() > all.weight() / 2 ? withRoom : new WeightedRegression();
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
    double working = Math.max(LEAST_REQUEST_SHARE * used, used - idle - startUp / 2);
    double spare = Math.max(LEAST_REQUEST_SHARE * cores, cores - idle);
    double fromIdle = idleError * Math.abs(1 / working - 1 / spare);
    double fromStartUp = startUp / 2 / working;
    double fromSampling = 1 / (chargedPerSecond(times, times.total()) * total.seconds());
    return Station.of(
        Station.Id.CPU,
        times.topology().top().name(),
        cores,
        idle,
        Math.max(NetworkFit.SHORTEST_SECONDS, working / load),
        Math.min(1, Math.sqrt(fromIdle * fromIdle + fromStartUp * fromStartUp + fromSampling)));
  }

  /**
   * The requests a second that share the processor's time. A failure costs as much as a success,
   * but no more than it lasted. On full cores nothing is set aside for failures, since what the
   * service then completes is all that it can.
   */
  private static double chargedPerSecond(TimeAttribution times, ServiceInterval interval) {
    double work = times.workPerSecond(interval);
    Usage failures = interval.failures();
    double used = interval.cpu().busy();
    if (!times.topology().byRequestTimer()
        || !(failures.completions() > 0 && used > 0)
        || NetworkFit.coresFull(interval)) {
      return work;
    }
    double successes = interval.requests().perSecond();
    double all = successes + failures.perSecond();
    return failures.busy() >= used
        ? all
        : Math.max(work, Math.min(all, successes * used / (used - failures.busy())));
  }
}

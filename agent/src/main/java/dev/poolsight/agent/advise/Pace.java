package dev.poolsight.agent.advise;

import dev.poolsight.agent.config.DampingConfig;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import org.jspecify.annotations.Nullable;

/**
 * The timers and counts that a service's pools share. Timers run on the data's time, so a silent
 * service does not age towards a shrink.
 *
 * @param elapsedSeconds observed time since the report before
 * @param deployed whether this report is the first to show a new deploy or shift
 * @param settledReplicas the replica count, without the passing surge of a rolling update
 * @param capacityPerSecond the last saturation throughput; measured, where the service was full
 * @param replicaAdvice the damped recommended replicas
 */
public record Pace(
    long observedAtEpochSeconds,
    double elapsedSeconds,
    long fittedSinceEpochSeconds,
    boolean deployed,
    double deployHoldSeconds,
    double resizeHoldSeconds,
    int settledReplicas,
    double surgeSeconds,
    double capacityPerSecond,
    @Nullable Damped replicaAdvice) {

  static final Pace NEW = new Pace(0, 0, 0, false, 0, 0, 0, 0, 0, null);

  /** A longer gap was not watched, and may have hidden a peak. */
  private static final double LONGEST_GAP_SECONDS = 900;

  /** Above this share of its capacity, what a service can do is seen, not extrapolated. */
  private static final double NEARLY_FULL_RATIO = 0.85;

  static boolean hasFit(ServiceReport report) {
    return report.state() != State.LEARNING && report.state() != State.STALE;
  }

  static int largestStep(int size, ServiceReport report, DampingConfig config) {
    ServiceReport.Trust trust = report.trust();
    boolean seen = trust != null && trust.highestLoadRatio() >= NEARLY_FULL_RATIO;
    return (int) Math.ceil(Math.max(1, size) * Math.pow(config.maxGrowthFactor(), seen ? 2 : 1));
  }

  boolean holding() {
    return deployHoldSeconds > 0 || resizeHoldSeconds > 0;
  }

  Pace next(ServiceReport report, boolean resized, DampingConfig config) {
    long now = report.observedAtEpochSeconds();
    long gap = observedAtEpochSeconds == 0 ? 0 : now - observedAtEpochSeconds;
    double elapsed = Math.max(0, Math.min(LONGEST_GAP_SECONDS, (double) gap));
    ServiceReport.Trust trust = report.trust();
    long since = trust == null ? fittedSinceEpochSeconds : trust.fittedSinceEpochSeconds();
    // The start of the fit also moves when old data ages out; only a recent start is a change.
    boolean changed =
        fittedSinceEpochSeconds != 0
            && since > fittedSinceEpochSeconds
            && (double) (now - since) < Math.max(config.holdSeconds(), LONGEST_GAP_SECONDS);
    double deployHold =
        changed ? config.holdSeconds() - (double) (now - since) : deployHoldSeconds - elapsed;
    double surge = report.replicas() > settledReplicas ? surgeSeconds + elapsed : 0;
    boolean surging = settledReplicas > 0 && surge < config.holdSeconds();
    int settled = surging ? Math.min(settledReplicas, report.replicas()) : report.replicas();
    Pace next =
        new Pace(
            now,
            elapsed,
            since,
            changed,
            Math.max(0, deployHold),
            resized ? config.holdSeconds() : Math.max(0, resizeHoldSeconds - elapsed),
            settled == 0 ? settledReplicas : settled,
            surging ? surge : 0,
            capacity(report),
            replicaAdvice);
    return next.withReplicaAdvice(next.dampReplicas(report, config));
  }

  private double capacity(ServiceReport report) {
    Double throughput = report.throughputPerSecond();
    if (report.state() == State.SATURATED && throughput != null) {
      return throughput;
    }
    ServiceReport.Estimate saturation = report.saturationThroughputPerSecond();
    return saturation == null ? 0 : saturation.estimate();
  }

  private @Nullable Damped dampReplicas(ServiceReport report, DampingConfig config) {
    Integer wanted = report.recommendedReplicas();
    if (wanted == null || !hasFit(report)) {
      return replicaAdvice;
    }
    int need = Math.max(1, wanted);
    Damped before = replicaAdvice == null ? Damped.at(Math.max(1, settledReplicas)) : replicaAdvice;
    if (holding()) {
      return before;
    }
    if (need > before.size()) {
      return before.grownTo(Math.min(need, largestStep(settledReplicas, report, config)));
    }
    return before.aged(need, need, elapsedSeconds).shrunkAfter(config.shrinkDelaySeconds());
  }

  private Pace withReplicaAdvice(@Nullable Damped advice) {
    return new Pace(
        observedAtEpochSeconds,
        elapsedSeconds,
        fittedSinceEpochSeconds,
        deployed,
        deployHoldSeconds,
        resizeHoldSeconds,
        settledReplicas,
        surgeSeconds,
        capacityPerSecond,
        advice);
  }
}

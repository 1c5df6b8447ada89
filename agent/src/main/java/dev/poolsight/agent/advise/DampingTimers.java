package dev.poolsight.agent.advise;

import dev.poolsight.agent.assess.SolvedTree;
import dev.poolsight.agent.config.DampingConfig;
import org.jspecify.annotations.Nullable;

/**
 * The timers and counts that a service's pools share. Timers run on the data's time, so a silent
 * service does not age towards a shrink.
 *
 * @param elapsedSeconds observed time since the assessment before
 * @param deployed whether this assessment is the first to show a new deploy or shift
 * @param settledReplicas the replica count, without the passing surge of a rolling update
 * @param capacityPerSecond the last saturation throughput; measured, where the service was full
 * @param replicaAdvice the damped recommended replicas
 */
public record DampingTimers(
    long observedAtEpochSeconds,
    double elapsedSeconds,
    long fittedSinceEpochSeconds,
    boolean deployed,
    double deployHoldSeconds,
    double resizeHoldSeconds,
    int settledReplicas,
    double surgeSeconds,
    double capacityPerSecond,
    @Nullable DampedSize replicaAdvice) {

  static final DampingTimers NEW = new DampingTimers(0, 0, 0, false, 0, 0, 0, 0, 0, null);

  /** A longer gap was not watched, and may have hidden a peak. */
  private static final double LONGEST_GAP_SECONDS = 900;

  static int largestStep(int size, Conditions now, DampingConfig config) {
    boolean seenFull = now.highestLoadRatio() >= SolvedTree.NEAR_CAPACITY_RATIO;
    return (int)
        Math.ceil(Math.max(1, size) * Math.pow(config.maxGrowthFactor(), seenFull ? 2 : 1));
  }

  boolean holding() {
    return deployHoldSeconds > 0 || resizeHoldSeconds > 0;
  }

  DampingTimers next(Advice undamped, boolean resized, DampingConfig config) {
    Conditions now = undamped.conditions();
    long at = now.observedAtEpochSeconds();
    long gap = observedAtEpochSeconds == 0 ? 0 : at - observedAtEpochSeconds;
    double elapsed = Math.max(0, Math.min(LONGEST_GAP_SECONDS, (double) gap));
    long since =
        now.fittedSinceEpochSeconds() == 0
            ? fittedSinceEpochSeconds
            : now.fittedSinceEpochSeconds();
    // The start of the fit also moves when old data ages out; only a recent start is a change.
    boolean changed =
        fittedSinceEpochSeconds != 0
            && since > fittedSinceEpochSeconds
            && (double) (at - since) < Math.max(config.holdSeconds(), LONGEST_GAP_SECONDS);
    double deployHold =
        changed ? config.holdSeconds() - (double) (at - since) : deployHoldSeconds - elapsed;
    double resizeHold = resized ? config.holdSeconds() : resizeHoldSeconds - elapsed;
    double surge = now.replicas() > settledReplicas ? surgeSeconds + elapsed : 0;
    boolean surging = settledReplicas > 0 && surge < config.holdSeconds();
    int counted = surging ? Math.min(settledReplicas, now.replicas()) : now.replicas();
    int settled = counted == 0 ? settledReplicas : counted;

    DampedSize replicas = replicaAdvice;
    if (undamped.replicas() != null && now.fitted()) {
      int need = Math.max(1, undamped.replicas());
      replicas = replicas == null ? DampedSize.at(Math.max(1, settled)) : replicas;
      if (deployHold <= 0 && resizeHold <= 0) {
        replicas =
            need > replicas.size()
                ? replicas.grownTo(Math.min(need, largestStep(settled, now, config)))
                : replicas.aged(need, need, elapsed).shrunkAfter(config.shrinkDelaySeconds());
      }
    }
    return new DampingTimers(
        at,
        elapsed,
        since,
        changed,
        Math.max(0, deployHold),
        Math.max(0, resizeHold),
        settled,
        surging ? surge : 0,
        now.capacityPerSecond(),
        replicas);
  }
}

package dev.poolsight.agent.advise;

import dev.poolsight.agent.assess.SolvedTree;
import dev.poolsight.agent.config.DampingConfig;
import java.util.Objects;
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
    boolean fresh = undamped.replicas() != null && now.fitted();
    if (fresh || replicas != null) {
      // Replicas that were added, or are needed by the reserve or in trouble, have not stood
      // unused.
      int inUse =
          (replicas == null || settled > settledReplicas || now.troubled())
              ? settled
              : Math.min(settled, now.reserveReplicas());
      replicas =
          (replicas == null || replicas.size() < inUse)
              ? DampedSize.at(Math.max(1, inUse))
              : replicas;
      int asked = Objects.requireNonNullElse(undamped.replicas(), 0);
      // Undamped advice is never below the present count, so only what is above it is a need.
      int need = asked > now.replicas() ? asked : Math.min(settled, now.reserveReplicas());
      if (fresh
          && asked <= now.replicas()
          && replicas.size() > settled
          && undamped.limitedBeneath()) {
        replicas =
            DampedSize.at(Math.max(1, settled)); // Growth that turned out futile is taken back.
      }
      if (now.troubled()) {
        replicas = replicas.aged(need, Integer.MAX_VALUE, elapsed);
      }
      if (fresh && deployHold <= 0 && resizeHold <= 0) {
        replicas =
            need > replicas.size()
                ? replicas.grownTo(Math.min(need, largestStep(settled, now, config)))
                : now.troubled()
                    ? replicas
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

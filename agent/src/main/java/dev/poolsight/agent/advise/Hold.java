package dev.poolsight.agent.advise;

import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Caveats;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.assess.SolvedTree;
import dev.poolsight.agent.window.MissingMetric;
import dev.poolsight.analyzer.internal.health.Trouble;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import org.jspecify.annotations.Nullable;

/** Why a program must not apply a size unattended. Advice is safe to apply if it has no hold. */
public record Hold(Cause cause, String message) {

  /** Every reason that there is. Where several apply, the first is given. */
  public enum Cause {
    STALE("%s"),
    STATE_LIMIT("The agent's state is at its limit, so replicas are left out of the totals."),
    FAULT("Something is wrong that no size would mend; see the findings first."),
    NO_FIT("There is no current fit to check this advice against.%s"),
    BUDGET_CONFLICT("The minimums and deadlock floors of the pools of %s exceed its connections."),
    TROUBLE("No pool is cut while the service is in trouble."),
    WARMING_UP("The service is still warming up, so its times are not yet its own."),
    SIZE_INFERRED("Its size is only inferred; give the real one in the config."),
    UNREAD_POOL("A pool that the catalogue does not know looks full, so growth may gain nothing."),
    PEAKS_HIDDEN("The data are averages that hide the peaks."),
    CONFLICT("Its constraints conflict: it can deadlock below %s, which is above its max_size."),
    CORE_SIZE("Its core size is what counts, and a resizer sets its maximum."),
    MODEL_ERROR("The model's recent predictions were too far off to shrink by."),
    MAY_HARM("The data also fit contention beneath the pool, which more callers would make worse."),
    SLOWED(
        "Work has slowed down. If it is short of cores or waits for a lock, more threads would make that worse."),
    MAY_CROWD("More threads could crowd %s, which has no slots to spare."),
    ROUGH_FIT("Its hold time is known only to within %s."),
    SETTLING("Held for %s after %s, to measure its effect."),
    GAIN_NOT_ACHIEVED("The last growth did not bring the predicted gain."),
    BUDGET_UNCONFIRMED("Waiting for the other services of %s to %s."),
    BUDGET_FULL("Other pools of %s must shrink first."),
    DEADLOCK_ORDER("%s must grow to %s first, or threads could deadlock.");

    private final String pattern;

    Cause(String pattern) {
      this.pattern = pattern;
    }

    public Hold hold(Object... values) {
      return new Hold(this, Formats.fill(pattern, values));
    }
  }

  /** A hold time or a prediction that may be this far off is too rough to act on. */
  static final double MAX_ERROR_RATIO = 0.2;

  /** More threads admit more work, which does harm if it competes for something unseen. */
  private static @Nullable Hold ofMoreThreads(Assessment service, AssessedPool pool) {
    if (service.slowed()) {
      return Cause.SLOWED.hold();
    }
    // Metrics do not say which pools background tasks borrow from.
    return service.pools().stream()
        .filter(
            other ->
                other.info().role() == PoolInfo.Role.BORROWED
                    && (service.troubled() || !other.tree().equals(pool.tree())))
        .filter(
            other ->
                other.status().waiting() > 0
                    || other.fit().rejectionsPerSecond() > 0
                    || other.status().utilisation() > SolvedTree.NEAR_CAPACITY_RATIO)
        .map(other -> Cause.MAY_CROWD.hold(other.name()))
        .findFirst()
        .orElse(null);
  }

  /** A backlog that drains after a fault counts too, since it says nothing of demand. */
  static boolean isFaulted(Assessment service) {
    return service.faulted()
        || service.fit().health().troubles().stream()
            .anyMatch(
                seen ->
                    seen.kind().isFault()
                        || (seen.kind() == Trouble.Kind.RECOVERING
                            && !isListener(service.find(seen.pool()))));
  }

  /** A listener's backlog is counted apart from its demand. */
  private static boolean isListener(@Nullable AssessedPool pool) {
    return pool != null && pool.status().consumer() != null;
  }

  /** What the assessment alone has against a size. Damping and budgets add their own holds. */
  static @Nullable Hold of(Assessment service, AssessedPool pool, Sizes.Size need) {
    if (service.ingest().stateLimited()) {
      return Cause.STATE_LIMIT.hold();
    }
    if (service.fit().warmUp() != null) {
      return Cause.WARMING_UP.hold();
    }
    if (isFaulted(service)) {
      return Cause.FAULT.hold();
    }
    if (Caveats.sizeInferred(service, pool.name())) {
      return Cause.SIZE_INFERRED.hold();
    }
    if (pool.size() < need.needed()
        && service.inputs().gaps().stream()
            .anyMatch(gap -> gap.message().contains(MissingMetric.UNREAD_POOL))) {
      return Cause.UNREAD_POOL.hold();
    }
    if (service.fit().hidesPeaks()) {
      return Cause.PEAKS_HIDDEN.hold();
    }
    if (pool.heldByQueue()) {
      return Cause.CORE_SIZE.hold();
    }
    if (need.floor() > need.needed()) {
      return Cause.CONFLICT.hold(need.floor());
    }
    if (pool.size() < need.needed()
        && pool.size() >= need.floor()
        && pool.info().role() != PoolInfo.Role.BORROWED
        && pool.tree().unchanged()) {
      Hold risk = ofMoreThreads(service, pool);
      if (risk != null) {
        return risk;
      }
    }
    return pool.relativeError() > MAX_ERROR_RATIO
        ? Cause.ROUGH_FIT.hold(Formats.percent(pool.relativeError()))
        : null;
  }
}

package dev.poolsight.agent.advise;

import dev.poolsight.analyzer.internal.sizing.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * The size advised for one pool of one replica.
 *
 * @param need what sizing found, before damping and budgets
 * @param gainRatio capacity with all the service's advice applied, over today's, less 1; or NaN
 * @param reason why the size is what it is
 */
public record Recommendation(
    int size, Sizes.Size need, double gainRatio, String reason, @Nullable Hold hold) {

  public boolean safeToApply() {
    return hold == null;
  }

  /** Why it is not safe, or else why it is this size. */
  public String explanation() {
    return hold == null ? reason : hold.message();
  }

  /** Not safe to apply for this reason, unless there is a weightier one already. */
  Recommendation held(Hold other) {
    boolean weightier = hold != null && hold.cause().compareTo(other.cause()) <= 0;
    return weightier ? this : new Recommendation(size, need, gainRatio, reason, other);
  }

  Recommendation resized(int newSize, String why) {
    return new Recommendation(newSize, need, gainRatio, why, hold);
  }

  Recommendation withNeed(Sizes.Size newNeed) {
    return new Recommendation(size, newNeed, gainRatio, reason, hold);
  }

  Recommendation withGain(double ratio) {
    return new Recommendation(size, need, ratio, reason, hold);
  }
}

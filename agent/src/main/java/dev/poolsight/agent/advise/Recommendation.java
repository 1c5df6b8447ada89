package dev.poolsight.agent.advise;

import dev.poolsight.agent.assess.Gain;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * The size advised for one pool of one replica.
 *
 * @param need the least that would do, before damping and budgets
 * @param gain with all the service's advice applied
 * @param reason why the size is what it is
 * @param benefit why it is below the present size, if it is
 */
public record Recommendation(
    int size,
    Sizes.Size need,
    Gain gain,
    String reason,
    @Nullable Benefit benefit,
    @Nullable Hold hold) {

  public boolean safeToApply() {
    return hold == null;
  }

  /** Whether this is a growth whose gain cannot be promised. */
  public boolean isTrial(int presentSize) {
    return presentSize > 0 && size > presentSize && gain.inDoubt();
  }

  /** Why it is not safe, or else why it is this size. */
  public String explanation() {
    return hold == null ? reason : hold.message();
  }

  /** Not safe to apply for this reason, unless there is a weightier one already. */
  Recommendation held(Hold other) {
    boolean weightier = hold != null && hold.cause().compareTo(other.cause()) <= 0;
    return weightier ? this : new Recommendation(size, need, gain, reason, benefit, other);
  }

  Recommendation resized(int newSize, String why) {
    return new Recommendation(newSize, need, gain, why, null, hold);
  }

  Recommendation cut(int newSize, Benefit purpose) {
    return new Recommendation(
        newSize, need, gain, "Smaller, to " + purpose.purpose() + ".", purpose, hold);
  }

  Recommendation withNeed(Sizes.Size newNeed) {
    return new Recommendation(size, newNeed, gain, reason, benefit, hold);
  }

  Recommendation withGain(Gain solved) {
    return new Recommendation(size, need, solved, reason, benefit, hold);
  }
}

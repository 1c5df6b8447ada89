package dev.poolsight.agent.advise;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the adviser remembers of one pool.
 *
 * @param wanted the damped size, before any budget
 * @param trustedSize the last wanted size that rested on a fit good enough to act on
 * @param actualSize as last seen
 * @param ownSize the last size that was the owner's choice, to which a restarted replica returns
 * @param appliedSize the last size that was reached by following the advice, or 0
 * @param published the last advice
 * @param cutFor why the advice went below the actual size or the owner's, if it did
 */
public record PoolMemory(
    PoolInfo info,
    DampedSize wanted,
    int trustedSize,
    int actualSize,
    int ownSize,
    int appliedSize,
    Recommendation published,
    @Nullable Benefit cutFor,
    @Nullable GainCheck gainCheck) {

  PoolMemory withPublished(Recommendation advice) {
    Benefit benefit = (cutFor == null) ? advice.benefit() : cutFor;
    return new PoolMemory(
        info, wanted, trustedSize, actualSize, ownSize, appliedSize, advice, benefit, gainCheck);
  }

  /** Every slot may have been needed, so the wait before a cut starts again. */
  PoolMemory inUse() {
    DampedSize all = DampedSize.at(Math.max(wanted.size(), actualSize));
    return new PoolMemory(
        info, all, trustedSize, actualSize, ownSize, appliedSize, published, cutFor, gainCheck);
  }

  /**
   * After the pool has been seen at this size, to which the advice or its owner may have set it.
   */
  PoolMemory seenAt(int size, Conditions now, DampingTimers before) {
    if (size < 1 || size == actualSize) {
      return this;
    }
    boolean followed =
        size >= Math.min(actualSize, published.size())
            && size <= Math.max(actualSize, published.size());
    // A cut that is taken back within its hold has hurt, as the resizer or a person has judged.
    boolean undone = cutFor != null && size > actualSize && before.resizeHoldSeconds() > 0;
    boolean ownIdea = !followed && (size != ownSize || undone);
    // Once a budget's cut is applied, the size wanted before it must not spring back.
    boolean cutApplied = size == published.size() && size < wanted.size();
    GainCheck check = null;
    if (gainCheck != null && gainCheck.failed() && !ownIdea) {
      check = gainCheck;
    } else if (followed && size != appliedSize) {
      // The prediction was for the whole step. For a part of it, the model is asked again.
      double back = now.solver().gain(info.name(), Map.of(info.name(), actualSize)).expectedRatio();
      double gain =
          size == published.size() ? published.gain().expectedRatio() : 1 / (1 + back) - 1;
      check = GainCheck.begin(actualSize, size, gain, before);
    }
    return new PoolMemory(
        info,
        ownIdea || cutApplied ? DampedSize.at(size) : wanted,
        ownIdea || followed ? size : trustedSize,
        size,
        ownIdea ? size : ownSize,
        followed ? size : appliedSize,
        published,
        ownIdea ? null : (cutApplied && published.benefit() != null) ? published.benefit() : cutFor,
        check);
  }
}

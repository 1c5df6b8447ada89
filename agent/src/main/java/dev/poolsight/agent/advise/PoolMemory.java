package dev.poolsight.agent.advise;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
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
 */
public record PoolMemory(
    PoolInfo info,
    DampedSize wanted,
    int trustedSize,
    int actualSize,
    int ownSize,
    int appliedSize,
    Recommendation published,
    @Nullable GainCheck gainCheck) {

  PoolMemory withPublished(Recommendation advice) {
    return new PoolMemory(
        info, wanted, trustedSize, actualSize, ownSize, appliedSize, advice, gainCheck);
  }

  /** Whether a change to this size is a move to the advice, as opposed to the owner's own idea. */
  boolean followsAdvice(int size) {
    return size != actualSize
        && size >= Math.min(actualSize, published.size())
        && size <= Math.max(actualSize, published.size());
  }
}

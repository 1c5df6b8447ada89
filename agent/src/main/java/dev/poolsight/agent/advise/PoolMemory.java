package dev.poolsight.agent.advise;

import dev.poolsight.agent.report.PoolReport;
import org.jspecify.annotations.Nullable;

/**
 * What the adviser remembers of one pool.
 *
 * @param wanted the damped size, before any budget
 * @param trustedSize the last wanted size that rested on a fit good enough to act on
 * @param actualSize as last seen
 * @param ownSize the last size that was the owner's choice, to which a restarted replica returns
 * @param appliedSize the last size that was reached by following the advice, or 0
 * @param publishedSize the size last recommended
 * @param published the advice that went with it
 */
public record PoolMemory(
    String kind,
    Damped wanted,
    int trustedSize,
    int actualSize,
    int ownSize,
    int appliedSize,
    int publishedSize,
    PoolReport.Advice published,
    @Nullable Trial trial) {

  PoolMemory withPublished(int size, PoolReport.Advice advice) {
    return new PoolMemory(
        kind, wanted, trustedSize, actualSize, ownSize, appliedSize, size, advice, trial);
  }

  /** Whether a change to this size is a move to the advice, as opposed to the owner's own idea. */
  boolean followsAdvice(int size) {
    return size != actualSize
        && size >= Math.min(actualSize, publishedSize)
        && size <= Math.max(actualSize, publishedSize);
  }
}

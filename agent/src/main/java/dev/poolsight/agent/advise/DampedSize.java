package dev.poolsight.agent.advise;

/**
 * A size that grows at once and shrinks late.
 *
 * @param tooLargeSeconds for how long it has been above its range, without a break
 * @param largestNeed the largest need in that time
 * @param risingSeconds for how much longer another growth counts as part of the same rise
 */
public record DampedSize(int size, double tooLargeSeconds, int largestNeed, double risingSeconds) {
  /** About as long as a daily cycle takes from its trough to its peak. */
  private static final double RISE_SECONDS = 6 * 3600;

  static DampedSize at(int size) {
    return new DampedSize(size, 0, 0, 0);
  }

  DampedSize grownTo(int larger) {
    return larger > size ? new DampedSize(larger, 0, 0, RISE_SECONDS) : this;
  }

  DampedSize aged(int need, int high, double elapsedSeconds) {
    double rising = Math.max(0, risingSeconds - elapsedSeconds);
    if (size <= high) {
      return new DampedSize(size, 0, 0, rising);
    }
    double tooLarge = largestNeed == 0 ? 0 : tooLargeSeconds + elapsedSeconds;
    return new DampedSize(size, tooLarge, Math.max(largestNeed, need), rising);
  }

  DampedSize shrunkAfter(double delaySeconds) {
    return largestNeed > 0 && tooLargeSeconds >= delaySeconds
        ? at(Math.min(size, largestNeed))
        : this;
  }
}

package dev.poolsight.agent.advise;

/**
 * A size that grows at once and shrinks late.
 *
 * @param tooLargeSeconds for how long it has been above its range, without a break
 * @param largestNeed the largest need in that time
 * @param risingSeconds for how much longer another growth counts as part of the same rise
 */
public record Damped(int size, double tooLargeSeconds, int largestNeed, double risingSeconds) {
  private static final double RISE_SECONDS = 6 * 3600;

  static Damped at(int size) {
    return new Damped(size, 0, 0, 0);
  }

  Damped grownTo(int larger) {
    return larger > size ? new Damped(larger, 0, 0, RISE_SECONDS) : this;
  }

  Damped aged(int need, int high, double elapsedSeconds) {
    double rising = Math.max(0, risingSeconds - elapsedSeconds);
    if (size <= high) {
      return new Damped(size, 0, 0, rising);
    }
    double tooLarge = largestNeed == 0 ? 0 : tooLargeSeconds + elapsedSeconds;
    return new Damped(size, tooLarge, Math.max(largestNeed, need), rising);
  }

  Damped shrunkAfter(double delaySeconds) {
    return largestNeed > 0 && tooLargeSeconds >= delaySeconds
        ? at(Math.min(size, largestNeed))
        : this;
  }
}

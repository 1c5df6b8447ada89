package dev.poolsight.benchmarks.scorecard.incident;

import dev.poolsight.testkit.sim.CallerTotals;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * What users lived through in one playing of a script, by the simulator's own count.
 *
 * @param totals at each whole second, from 0
 */
record Experience(List<CallerTotals> totals) {
  /** Long enough that one slow request is not an incident. */
  private static final int LOOK_BACK_SECONDS = 10;

  private static final double HURT_FAILED_RATIO = 0.05;
  private static final double HURT_LATENCY_FACTOR = 5;

  /** A smaller rise in latency goes unnoticed, however many times the calm latency it is. */
  private static final double HURT_EXTRA_SECONDS = 0.1;

  /**
   * In a stall either playing completes a handful, and 3 against 4 is no loss of a quarter. So a
   * loss is a share of at least this part of the requests sent.
   */
  private static final double LEAST_BASE_RATIO = 0.25;

  CallerTotals between(int fromSecond, int toSecond) {
    return totals.get(toSecond).since(totals.get(Math.max(0, fromSecond)));
  }

  /** The first second after the calm ended at which users were hurt. */
  OptionalInt firstHurt(int calmSeconds) {
    return IntStream.range(calmSeconds + 1, totals.size())
        .filter(second -> hurtOver(second, LOOK_BACK_SECONDS, calmSeconds))
        .findFirst();
  }

  /** Whether users are hurt at this scrape, and were on the whole since the one before. */
  boolean hurtAt(int second, int scrapeSeconds, int calmSeconds) {
    return hurtOver(second, LOOK_BACK_SECONDS, calmSeconds)
        && hurtOver(second, scrapeSeconds, calmSeconds);
  }

  /**
   * Whether users go on being hurt. A look back would still see a backlog that has just drained.
   */
  boolean hurtAfter(int second, int calmSeconds) {
    int spanSeconds = Math.min(LOOK_BACK_SECONDS, totals.size() - 1 - second);
    return hurtOver(second + spanSeconds, spanSeconds, calmSeconds);
  }

  /** The share of the other playing's successes in this span that this one did not complete. */
  double lossAgainst(Experience other, int fromSecond, int toSecond) {
    CallerTotals theirs = other.between(fromSecond, toSecond);
    double base = Math.max((double) theirs.succeeded(), LEAST_BASE_RATIO * (double) theirs.sent());
    return (double) (theirs.succeeded() - between(fromSecond, toSecond).succeeded()) / base;
  }

  private boolean hurtOver(int second, int spanSeconds, int calmSeconds) {
    CallerTotals lately = between(second - spanSeconds, second);
    double calm = between(0, calmSeconds).meanLatencySeconds();
    return (double) lately.failed() > HURT_FAILED_RATIO * (double) lately.sent()
        || lately.meanLatencySeconds()
            > Math.max(HURT_LATENCY_FACTOR * calm, calm + HURT_EXTRA_SECONDS);
  }
}

package dev.poolsight.analyzer.internal.health;

/**
 * One way in which a flow departs from health.
 *
 * <p>Surprise is minus the logarithm of the chance that a healthy flow would read so, in nats. Work
 * is taken to arrive at random, so that counts of completions and of work in progress are Poisson.
 * Surprise adds up over a run of intervals, and so any scrape interval and any load are judged
 * alike.
 */
interface Symptom {
  /** The interval does not show the symptom, and ends a run. */
  double ABSENT = Double.NaN;

  /** The surprise of one interval, within a run that begins at start; or {@link #ABSENT}. */
  double surprise(Flow flow, int start, int index);

  /** Whether a surprising run also went on for long enough to matter. */
  boolean lasted(Episode episode);

  /** The log-likelihood ratio of a Poisson count against its expected value. */
  static double poisson(double count, double expected) {
    return expected - count + (count > 0 ? count * Math.log(count / expected) : 0);
  }

  /** Whether a count stands above another by more than counting noise. */
  static boolean exceeds(double count, double usual) {
    return count - usual > PoolStatus.RARE_SIGMAS * Math.sqrt(usual + 1);
  }
}

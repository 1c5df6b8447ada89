package dev.poolsight.analyzer.internal.attribution;

import dev.poolsight.analyzer.internal.series.Usage;

/** Restores what a timer loses by cutting each value down to a whole tick. */
final class Truncation {
  /** Holds this many ticks long spread evenly within a tick, so each loses half of one. */
  private static final double EVEN_FROM_TICKS = 1.5;

  /** Short holds are steadier than exponential ones, and seldom lose less than this, in ticks. */
  private static final double LEAST_EXPECTED_LOSS = 0.25;

  /** The error of that expectation, in ticks: the first less the second for each tick recorded. */
  private static final double LOSS_ERROR = 0.3;

  private static final double LOSS_ERROR_PER_TICK = 0.2;

  /** A hold takes some time even if no gauge reading ever caught one. */
  private static final double LEAST_LOSS = 0.01;

  private Truncation() {}

  /** The mean time lost on each hold. */
  static double lostSeconds(Usage usage, double tickSeconds) {
    double ticks = usage.holdSeconds() / usage.completions() / tickSeconds;
    if (!(ticks + 0.5 < EVEN_FROM_TICKS)) {
      return tickSeconds / 2;
    }
    // For exponential holds of mean m, the mean of the cut values is 1 / (exp(1/m) - 1).
    double lost = Math.max(LEAST_EXPECTED_LOSS, 1 / Math.log1p(1 / ticks) - ticks);
    double byGauge = usage.busySeconds() / usage.completions() / tickSeconds - ticks;
    if (Double.isNaN(byGauge)) {
      return lost * tickSeconds;
    }
    // The shorter the holds, the less is known of the loss, and the more the busy gauge counts.
    double slotsPerTick = usage.perSecond() * tickSeconds;
    double gaugeVariance = (ticks + lost) / (slotsPerTick * usage.scrapes());
    double priorVariance = Math.pow(LOSS_ERROR - LOSS_ERROR_PER_TICK * ticks, 2);
    lost += (byGauge - lost) * priorVariance / (priorVariance + gaugeVariance);
    return Math.max(LEAST_LOSS, Math.min(1, lost)) * tickSeconds;
  }
}

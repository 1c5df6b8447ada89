package dev.poolsight.analyzer.internal.attribution;

import dev.poolsight.analyzer.internal.series.Usage;

/** Restores what a timer loses by cutting each value down to a whole tick. */
final class Truncation {
  /** Holds this many ticks long spread evenly within a tick, so each loses half of one. */
  private static final double EVEN_FROM_TICKS = 1.5;

  private Truncation() {}

  /** The mean time lost on each hold. */
  static double lostSeconds(Usage usage, double tickSeconds) {
    double ticks = usage.holdSeconds() / usage.completions() / tickSeconds;
    if (!(ticks + 0.5 < EVEN_FROM_TICKS)) {
      return tickSeconds / 2;
    }
    // For exponential holds of mean m, the mean of the cut values is 1 / (exp(1/m) - 1).
    double lost = Math.max(0.25, 1 / Math.log1p(1 / Math.max(ticks, 1e-6)) - ticks);
    double byGauge = usage.busySeconds() / usage.completions() / tickSeconds - ticks;
    if (Double.isNaN(byGauge)) {
      return lost * tickSeconds;
    }
    // The shorter the holds, the less is known of the loss, and the more the busy gauge counts.
    double slotsPerTick = usage.perSecond() * tickSeconds;
    double gaugeVariance = (ticks + lost) / (slotsPerTick * usage.scrapes());
    double priorVariance = Math.pow(0.3 - 0.2 * ticks, 2);
    lost += (byGauge - lost) * priorVariance / (priorVariance + gaugeVariance);
    return Math.max(0.01, Math.min(1, lost)) * tickSeconds;
  }
}

package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.series.ServiceInterval;

/**
 * A stretch in which one of a service's times stood at a level that load does not explain.
 *
 * @param kind what moved; from and to are in seconds, unless it is visits
 * @param afterMillis the end of the last interval before it
 * @param untilMillis the end of its last interval, or {@link Long#MAX_VALUE} if it goes on
 * @param settledMillis the intervals that end after this are at its present level
 * @param lasting whether it has gone on long enough to be no blip
 * @param saving how much less the observations cost with it than without
 * @param probability that it happened, and that load is not the cause
 */
record LevelShift(
    Station.Id station,
    Signal.Kind kind,
    long afterMillis,
    long untilMillis,
    long settledMillis,
    double from,
    double to,
    boolean lasting,
    double saving,
    double probability) {
  LevelShift at(Station.Id other, double otherFrom, double otherTo) {
    return new LevelShift(
        other,
        kind,
        afterMillis,
        untilMillis,
        settledMillis,
        otherFrom,
        otherTo,
        lasting,
        saving,
        probability);
  }

  boolean ongoing() {
    return untilMillis == Long.MAX_VALUE;
  }

  /** Whether it may be told to someone with nothing else to back it. */
  boolean sure() {
    return probability >= Priors.SURE_OF_STEP;
  }

  boolean slower() {
    return to > from;
  }

  boolean holds(ServiceInterval interval) {
    return interval.endMillis() > afterMillis && interval.endMillis() <= untilMillis;
  }
}

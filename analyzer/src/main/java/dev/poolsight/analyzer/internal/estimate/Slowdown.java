package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.model.Station;

/**
 * A time that stepped up while load did not, and has not come back.
 *
 * @param fromSeconds with toSeconds, the station's own time for one visit
 * @param latencyRatio a request's time lately, queueing included, over its time before
 */
public record Slowdown(
    long sinceMillis,
    Station.Id station,
    double fromSeconds,
    double toSeconds,
    double latencyRatio) {}

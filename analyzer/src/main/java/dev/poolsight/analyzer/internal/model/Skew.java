package dev.poolsight.analyzer.internal.model;

import java.util.List;
import java.util.Map;

/**
 * How the replica that saturates first differs from the mean.
 *
 * @param shareRatio its share of the requests over an equal share
 * @param timeRatios its own times over the mean, by pool
 * @param speedRatios the spread of the replicas' capacities over the mean, thinned to a few dozen
 * @param sharedQueue whether the replicas take work from one queue, so that none saturates alone
 */
public record Skew(
    String replica,
    double shareRatio,
    Map<String, Double> timeRatios,
    double cpuRatio,
    List<Double> speedRatios,
    boolean sharedQueue) {

  /** Whether one replica fills up while the others still have room. */
  boolean saturatesAlone() {
    return !sharedQueue && (shareRatio != 1 || cpuRatio != 1 || !timeRatios.isEmpty());
  }

  /** A station as that replica has it. */
  Station applyTo(Station station) {
    double ratio =
        station.id().equals(Station.Id.CPU)
            ? cpuRatio
            : timeRatios.getOrDefault(station.name(), 1.0);
    return station.withOwnSeconds(station.ownSeconds() * ratio);
  }

  /** The same replica once some of the others, with their mean share, have left. */
  Skew amongFewer(int replicas, int remaining) {
    double otherShare = (replicas - shareRatio) / (replicas - 1);
    double share = shareRatio * remaining / (shareRatio + (remaining - 1) * otherShare);
    return new Skew(replica, share, timeRatios, cpuRatio, speedRatios, sharedQueue);
  }
}

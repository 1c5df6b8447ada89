package dev.poolsight.analyzer.internal.predict;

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

  /** The same replica once one of the others, with their mean share, has left this many. */
  Skew withAnotherLost(int replicas) {
    double otherShare = (replicas - shareRatio) / (replicas - 1);
    double share = shareRatio * (replicas - 1) / (replicas - otherShare);
    return new Skew(replica, share, timeRatios, cpuRatio, speedRatios, sharedQueue);
  }
}

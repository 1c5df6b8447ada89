package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Finds throughput that falls as more callers crowd into a hidden layer. */
final class Contention {
  private Contention() {}

  /** The share by which each queued caller slows the layer, or 0 if throughput did not fall. */
  static double of(List<LoadPoint> points, double quietSeconds) {
    List<LoadPoint> byRate = new ArrayList<>(points);
    byRate.sort(Comparator.comparingDouble(LoadPoint::perSecond).reversed());
    List<LoadPoint> peak = byRate.subList(0, Math.max(1, points.size() / 6));
    double peakRate = LoadPoint.mean(peak, LoadPoint::perSecond);
    double peakQueue = LoadPoint.mean(peak, point -> queued(point, quietSeconds));
    List<LoadPoint> crowded =
        points.stream()
            .filter(
                point ->
                    point.value() > 2 * quietSeconds
                        && queued(point, quietSeconds) > 1.5 * peakQueue + 2)
            .toList();
    if (crowded.stream().mapToDouble(LoadPoint::seconds).sum() < 15) {
      return 0;
    }
    double fall = peakRate / LoadPoint.mean(crowded, LoadPoint::perSecond);
    double queue = LoadPoint.mean(crowded, point -> queued(point, quietSeconds));
    // The peak is the highest of several noisy points, so it stands a little above any plateau.
    double chance = 3 * Math.sqrt(peak.size() / LoadPoint.count(peak));
    return fall > 1.1 + chance ? (fall - 1) / Math.max(queue - fall * peakQueue, queue / 2) : 0;
  }

  /** Callers inside beyond those that the uncongested hold time explains (Little's law). */
  static double queued(LoadPoint point, double quietSeconds) {
    return Math.max(0, point.perSecond() * (point.value() - quietSeconds));
  }
}

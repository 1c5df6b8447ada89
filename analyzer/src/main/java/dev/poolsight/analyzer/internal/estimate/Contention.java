package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Finds throughput that fell as more callers crowded into a hidden station. */
final class Contention {
  /** One point in this many, the fastest, make up the peak. */
  private static final int PEAK_ONE_IN = 6;

  /** Crowding is holds this many times the quiet one, with this many times the peak's queue. */
  private static final double CROWDED_RATIO = 2;

  /** A briefer fall may be a pause. */
  private static final double LEAST_SECONDS = 15;

  /** One slow holder crowds the two scrapes that it straddles, but not a third. */
  private static final int LEAST_RUN = 3;

  /** Throughput must fall by this ratio, and by this many standard errors more. */
  private static final double LEAST_FALL_RATIO = 1.1;

  private static final double SIGMAS = 3;

  private Contention() {}

  /** The share by which each queued caller slows the station, or 0 if throughput did not fall. */
  static double of(List<LoadPoint> points, double quietSeconds) {
    List<LoadPoint> byRate = new ArrayList<>(points);
    byRate.sort(Comparator.comparingDouble(LoadPoint::perSecond).reversed());
    List<LoadPoint> peak = byRate.subList(0, Math.max(1, points.size() / PEAK_ONE_IN));
    double peakRate = LoadPoint.mean(peak, LoadPoint::perSecond);
    double peakQueue = LoadPoint.mean(peak, point -> queued(point, quietSeconds));
    List<LoadPoint> crowded = new ArrayList<>();
    List<LoadPoint> calm = new ArrayList<>();
    List<LoadPoint> run = new ArrayList<>();
    for (LoadPoint point : points) {
      if (point.value() > CROWDED_RATIO * quietSeconds
          && queued(point, quietSeconds) > CROWDED_RATIO * (peakQueue + 1)) {
        run.add(point);
      } else {
        calm.add(point);
        crowded.addAll(heldBack(run));
        run.clear();
      }
    }
    crowded.addAll(heldBack(run));
    if (crowded.stream().mapToDouble(LoadPoint::seconds).sum() < LEAST_SECONDS) {
      return 0;
    }
    // The peak is the highest of several noisy points, so it stands a little above any plateau.
    double least = LEAST_FALL_RATIO + SIGMAS * Math.sqrt(peak.size() / LoadPoint.count(peak));
    // Something must have let the crowd in: more load, or more slots. Otherwise it just got slow.
    boolean provoked =
        peakRate > least * LoadPoint.mean(calm, LoadPoint::perSecond)
            || LoadPoint.mean(crowded, LoadPoint::slots)
                > LEAST_FALL_RATIO * LoadPoint.mean(peak, LoadPoint::slots);
    double fall = peakRate / LoadPoint.mean(crowded, LoadPoint::perSecond);
    double queue = LoadPoint.mean(crowded, point -> queued(point, quietSeconds));
    return provoked && fall > least
        ? (fall - 1) / Math.max(queue - fall * peakQueue, queue / 2)
        : 0;
  }

  /** While a pool has room and its crowd soon clears, throughput is just what arrived. */
  private static List<LoadPoint> heldBack(List<LoadPoint> run) {
    return run.size() >= LEAST_RUN ? run : run.stream().filter(LoadPoint::full).toList();
  }

  /** Callers inside beyond those that the uncongested hold time explains (Little's law). */
  static double queued(LoadPoint point, double quietSeconds) {
    return Math.max(0, point.perSecond() * (point.value() - quietSeconds));
  }
}

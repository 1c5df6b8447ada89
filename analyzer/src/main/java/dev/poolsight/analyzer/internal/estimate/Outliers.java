package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Drops a slice whose times stand far from those of the slices around it. */
final class Outliers {
  private static final double LEAST_RATIO = 1.7;

  private Outliers() {}

  static List<ServiceInterval> removed(TimeAttribution accounts, List<ServiceInterval> slices) {
    Set<Long> wild = new HashSet<>();
    for (PoolInfo pool : accounts.layout().pools()) {
      mark(accounts.points(slices, pool, slice -> accounts.telltaleSeconds(slice, pool)), wild);
    }
    return wild.isEmpty()
        ? slices
        : slices.stream().filter(slice -> !wild.contains(slice.endMillis())).toList();
  }

  private static void mark(List<LoadPoint> points, Set<Long> wild) {
    if (points.size() < 4) {
      return;
    }
    for (int i = 0; i < points.size(); i++) {
      LoadPoint point = points.get(i);
      int from = Math.max(0, Math.min(i - 2, points.size() - 5));
      double highest = 0;
      double lowest = Double.POSITIVE_INFINITY;
      double busiest = 0;
      for (int j = from; j < Math.min(points.size(), from + 5); j++) {
        if (j != i) {
          highest = Math.max(highest, points.get(j).value());
          lowest = Math.min(lowest, points.get(j).value());
          busiest = Math.max(busiest, points.get(j).perSecond());
        }
      }
      double ratio = Math.max(LEAST_RATIO, 1 + 8 / Math.sqrt(point.count()));
      // Slowness at a new height of load is evidence of a limit, not an accident, unless it is the
      // newest and so extreme that it had better wait for a second opinion.
      boolean explained =
          point.perSecond() >= 1.08 * busiest
              && !(i == points.size() - 1 && point.value() > 2 * ratio * highest);
      boolean slow = point.value() > ratio * highest && !explained;
      boolean fast = point.value() < lowest / (2 * ratio) && point.perSecond() > 0.9 * busiest;
      if (highest > 0 && (slow || fast)) {
        wild.add(point.endMillis());
      }
    }
  }
}

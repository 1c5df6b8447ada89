package dev.poolsight.analyzer.internal.attribution;

import dev.poolsight.analyzer.internal.observe.ClassTotals;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * An executor's tasks beside the requests, in the intervals that show how many were handed to it. A
 * full executor completes as many at any load, so those count only where its queue took the rest.
 *
 * @param counted false if it counts no tasks, so that the readings of its gauge stand in for them
 */
record TaskCounts(List<Count> counts, boolean counted) {
  /** Chance seldom queues more than this many tasks for each thread of an executor with room. */
  private static final double QUEUED_PER_SLOT = 3;

  /** A ratio within this share of a whole number is that number, but for tasks under way. */
  private static final double WHOLE_RATIO = 0.02;

  /**
   * Rates over all replicas.
   *
   * @param submitted the tasks completed, and those by which the queue grew
   */
  record Count(
      double seconds,
      double replicas,
      double requests,
      double completed,
      double submitted,
      ClassTotals classes) {
    /** Those of one class; 0 where the mix is unknown. */
    double requests(String name) {
      int index = classes.names().indexOf(name);
      return index < 0 || classes.completions(index) == 0 ? 0 : requests * classes.share(index);
    }
  }

  static TaskCounts of(
      String executor, List<ServiceInterval> intervals, ToDoubleFunction<ServiceInterval> load) {
    boolean counted = intervals.stream().anyMatch(one -> one.pool(executor).completions() >= 0);
    List<Count> counts = new ArrayList<>(intervals.size());
    ServiceInterval before = ServiceInterval.NONE;
    for (ServiceInterval interval : intervals) {
      Usage usage = interval.pool(executor);
      double replicas = interval.replicas();
      double tasks =
          replicas
              * (counted ? usage.perSecond() : usage.gauge() * usage.scrapes() / usage.seconds());
      double queuedMore = counted ? queueGrowth(executor, before, interval) : 0;
      boolean clipped =
          backedUp(usage)
              && !(usage.utilisation() < Usage.FULL_RATIO)
              && !(Math.abs(queuedMore) > Math.sqrt(tasks * interval.seconds()) / 2);
      double requests = load.applyAsDouble(interval) * replicas;
      if (tasks >= 0 && requests >= 0 && !clipped && !interval.failing()) {
        counts.add(
            new Count(
                interval.seconds(),
                replicas,
                requests,
                tasks,
                Math.max(0, tasks + queuedMore / interval.seconds()),
                interval.classes()));
      }
      before = interval;
    }
    return new TaskCounts(counts, counted);
  }

  /** Whether tasks may have come faster than it could complete them. */
  static boolean backedUp(Usage executor) {
    return (executor.timed() && executor.utilisation() >= Usage.FULL_RATIO)
        || queued(executor) > QUEUED_PER_SLOT * executor.slots();
  }

  /** Whether something happens the same whole number of times for each of something else. */
  static boolean isWhole(double ratio) {
    return Math.rint(ratio) >= 1 && Math.abs(ratio / Math.rint(ratio) - 1) < WHOLE_RATIO;
  }

  /** Tasks for each request; NaN if no interval shows it. */
  double perRequest() {
    double tasks = 0;
    double requests = 0;
    for (Count count : counts) {
      tasks += count.submitted * count.seconds;
      requests += count.requests * count.seconds;
    }
    return counted ? tasks / requests : Double.NaN;
  }

  /** Whether requests were served and it was given nothing to do. */
  boolean idle() {
    return counts.stream().allMatch(count -> count.submitted == 0 && count.completed == 0)
        && counts.stream().anyMatch(count -> count.requests > 0);
  }

  TaskCounts first(int size) {
    return new TaskCounts(counts.subList(0, size), counted);
  }

  /** Over all replicas; 0 unless both are single scrapes, and one follows the other. */
  private static double queueGrowth(
      String executor, ServiceInterval before, ServiceInterval interval) {
    boolean adjacent =
        single(before, executor)
            && single(interval, executor)
            && Math.round((interval.endMillis() - before.endMillis()) / 1000.0 / interval.seconds())
                == 1;
    double growth = queued(interval.pool(executor)) - queued(before.pool(executor));
    return adjacent && !Double.isNaN(growth) ? growth * interval.replicas() : 0;
  }

  private static boolean single(ServiceInterval interval, String executor) {
    return interval.pool(executor).scrapes() < 1.5 * interval.replicas();
  }

  private static double queued(Usage usage) {
    return usage.waitingSeconds() / usage.seconds();
  }
}

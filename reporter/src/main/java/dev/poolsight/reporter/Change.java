package dev.poolsight.reporter;

import dev.poolsight.reporter.AdviceFollower.Bounded;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

/** One pool's move from one size to another. */
record Change(Bounded target, int from, int to) {

  /**
   * Makes changes in an order that cannot deadlock, leaving out those that depend on a failed one.
   *
   * @param step makes one change, and returns false if it did not
   */
  static void inSafeOrder(List<Change> changes, Predicate<Change> step) {
    List<Change> failed = new ArrayList<>();
    for (Change change : changes.stream().sorted(Comparator.comparingInt(Change::order)).toList()) {
      if (failed.stream().noneMatch(change::dependsOn) && !step.test(change)) {
        failed.add(change);
      }
    }
  }

  boolean isCut() {
    return to < from;
  }

  String describe() {
    return LogText.clean(target.pool().name()) + " from " + from + " to " + to;
  }

  /**
   * Threads may hold several connections at once, so no step may leave more threads for each
   * connection than there are at the start or at the end.
   */
  private int order() {
    boolean connections = target.pool().kind().equals("hikari");
    if (isCut()) {
      return connections ? 2 : 0;
    }
    return connections ? 1 : 3;
  }

  /** Threads grow only once connections have, and connections shrink only once threads have. */
  private boolean dependsOn(Change earlier) {
    return from != to && order() == earlier.order() + 2;
  }
}

package dev.poolsight.analyzer.internal.sizing;

import dev.poolsight.analyzer.internal.model.Station;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Sizes for all the pools of a tree together.
 *
 * @param ceiling the part that no pool size gets past, if it keeps the goal out of reach
 * @param capacityPerSecond with these sizes
 */
public record Sizes(
    Map<String, Size> pools, Station.@Nullable Id ceiling, double capacityPerSecond) {

  /** What decided a size. */
  public enum Reason {
    HEADROOM,
    WAIT_TARGET,
    MINIMUM,
    MAXIMUM,
    DEADLOCK_FLOOR,
    PARENT,
    DOWNSTREAM,
    CPU,
    PIPELINE
  }

  /**
   * One pool's size.
   *
   * @param low with high, the sizes that are good enough to leave alone
   * @param floor the least that the minimum and the deadlock rule allow; may exceed the maximum
   */
  public record Size(int needed, int low, int high, int floor, Reason reason) {

    /** Applies the user's bounds. The maximum wins a conflict, which the floor then shows. */
    static Size bounded(
        int needed, int low, int high, Reason reason, Goal.Bounds bounds, int deadlockFloor) {
      int floor = Math.max(bounds.min(), deadlockFloor);
      int size = Math.min(bounds.max(), Math.max(floor, needed));
      Reason why = reason;
      if (size < Math.max(floor, needed)) {
        why = Reason.MAXIMUM;
      } else if (size > needed) {
        why = deadlockFloor > bounds.min() ? Reason.DEADLOCK_FLOOR : Reason.MINIMUM;
      }
      int top = Math.max(high, size > needed ? size + (size + 3) / 4 : size);
      return new Size(
          size, Math.min(size, Math.max(floor, low)), Math.min(bounds.max(), top), floor, why);
    }

    /** The range is the sizes that would be up to 12 points busier, or 25 points idler. */
    static Size withRange(int needed, Reason reason, Goal goal, String pool, int deadlockFloor) {
      double target = goal.utilisation();
      int low =
          reason == Reason.WAIT_TARGET
              ? needed
              : (int) Math.ceil(needed * target / Math.min(target + 0.12, (1 + target) / 2));
      int high = (int) Math.ceil(needed * target / Math.max(target - 0.25, target / 2)) + 1;
      return bounded(needed, low, high, reason, goal.boundsOf(pool), deadlockFloor);
    }
  }

  static Map<String, Integer> needed(Map<String, Size> pools) {
    Map<String, Integer> needed = new HashMap<>();
    pools.forEach((name, size) -> needed.put(name, size.needed));
    return needed;
  }
}

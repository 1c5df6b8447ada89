package dev.poolsight.analyzer.internal.sizing;

import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.model.TandemModel;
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

  /** A pool is left alone while it would be at most this much busier than the target. */
  private static final double BUSIER_POINTS = 0.12;

  /** Or this much idler. Spare slots cost less than missing ones, so this side is the wider. */
  private static final double IDLER_POINTS = 0.25;

  /** A pool held up by a floor may be this much above it, so that a round number is left alone. */
  private static final double ABOVE_FLOOR_FACTOR = 1.25;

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
    PIPELINE,
    BUDGET
  }

  /**
   * One pool's size.
   *
   * @param low with high, the sizes that are good enough to leave alone
   * @param floor the least that the minimum and the deadlock rule allow; may exceed the maximum
   */
  public record Size(int needed, int low, int high, int floor, Reason reason) {

    /** Moves the floor up, and the range with it. */
    public Size withFloor(int higher) {
      return new Size(needed, Math.max(higher, low), Math.max(higher, high), higher, reason);
    }

    /** With no growth past a size, unless the floor asks for it. */
    public Size cappedAt(int size, Reason why) {
      int most = Math.max(size, floor);
      return needed <= most ? this : new Size(most, Math.min(low, most), high, floor, why);
    }

    public Size boundBy(Reason other) {
      return new Size(needed, low, high, floor, other);
    }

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
      int top = Math.max(high, size > needed ? (int) Math.ceil(ABOVE_FLOOR_FACTOR * size) : size);
      return new Size(
          size, Math.min(size, Math.max(floor, low)), Math.min(bounds.max(), top), floor, why);
    }

    static Size withRange(int needed, Reason reason, Goal goal, String pool, int deadlockFloor) {
      double target = goal.utilisation();
      int low =
          reason == Reason.WAIT_TARGET
              ? needed
              : (int)
                  Math.ceil(needed * target / Math.min(target + BUSIER_POINTS, (1 + target) / 2));
      int high = (int) Math.ceil(needed * target / Math.max(target - IDLER_POINTS, target / 2)) + 1;
      return bounded(needed, low, high, reason, goal.boundsOf(pool), deadlockFloor);
    }
  }

  /**
   * Sizes a network for a goal.
   *
   * @param cpuFull whether the cores, though not part of this network, have none to spare
   */
  public static Sizes of(Network network, Goal goal, boolean cpuFull) {
    return network.solved() instanceof TandemModel pipeline
        ? PipelineSizer.of(pipeline, goal)
        : network.assignments().isEmpty()
            ? new TreeSizer(network, goal).size(cpuFull)
            : ListenerSizer.of(network, goal, cpuFull);
  }

  static Map<String, Integer> needed(Map<String, Size> pools) {
    Map<String, Integer> needed = new HashMap<>();
    pools.forEach((name, size) -> needed.put(name, size.needed));
    return needed;
  }
}

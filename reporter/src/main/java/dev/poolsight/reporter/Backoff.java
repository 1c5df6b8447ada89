package dev.poolsight.reporter;

import dev.poolsight.reporter.AdviceFollower.Bounded;
import java.util.HashMap;
import java.util.Map;

/** Keeps a size that was undone from being tried again at once. */
final class Backoff {
  /** A failed try costs half a minute, so this keeps the harm under a twentieth of the time. */
  private static final long FIRST_SECONDS = 600;

  /** The longest wait, and how long after a wait the next one still doubles. */
  private static final long LONGEST_SECONDS = 86_400;

  private record Direction(Bounded target, boolean cut) {
    Direction(Change change) {
      this(change.target(), change.isCut());
    }
  }

  private record Wait(Change undone, long seconds, double untilSeconds) {}

  private final Map<Direction, Wait> waits = new HashMap<>();

  /** Returns the length of the wait in seconds. */
  long begin(Change undone, double nowSeconds) {
    Wait last = waits.get(new Direction(undone));
    long seconds =
        last != null && nowSeconds < last.untilSeconds + LONGEST_SECONDS
            ? Math.min(LONGEST_SECONDS, 2 * last.seconds)
            : FIRST_SECONDS;
    waits.put(new Direction(undone), new Wait(undone, seconds, nowSeconds + (double) seconds));
    return seconds;
  }

  /** Ends the wait for a change that turned out not to be at fault. */
  void lift(Change innocent) {
    waits.remove(new Direction(innocent));
  }

  /** Advice wavers, so this covers every size that is over half way to the one that hurt. */
  boolean forbids(Change change, double nowSeconds) {
    Wait wait = waits.get(new Direction(change));
    if (wait == null || nowSeconds >= wait.untilSeconds) {
      return false;
    }
    double halfWay = (wait.undone.from() + (double) wait.undone.to()) / 2;
    return change.isCut() ? change.to() < halfWay : change.to() > halfWay;
  }
}

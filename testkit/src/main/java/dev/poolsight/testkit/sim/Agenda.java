package dev.poolsight.testkit.sim;

import java.util.ArrayDeque;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SplittableRandom;

/** The simulated clock, what is due on it, and the run's source of chance. */
final class Agenda {
  private record Event(double seconds, long order, Runnable action) implements Comparable<Event> {
    @Override
    public int compareTo(Event other) {
      // Times are never NaN, and Double.compare is slow in the simulator's hottest line.
      if (seconds != other.seconds) {
        return seconds < other.seconds ? -1 : 1;
      }
      return Long.compare(order, other.order);
    }
  }

  final SplittableRandom random;
  private final PriorityQueue<Event> events = new PriorityQueue<>();

  /** What was made due at once, which needs no sorting. */
  private final Queue<Runnable> immediate = new ArrayDeque<>();

  private double now;
  private long scheduled;

  Agenda(long seed) {
    random = new SplittableRandom(seed);
  }

  double now() {
    return now;
  }

  void at(double seconds, Runnable action) {
    if (seconds <= now) {
      immediate.add(action);
    } else {
      events.add(new Event(seconds, scheduled++, action));
    }
  }

  void after(double seconds, Runnable action) {
    at(now + seconds, action);
  }

  /** Does the next thing due, unless that lies after the given time. */
  boolean step(double untilSeconds) {
    Event next = events.peek();
    // An event that was planned earlier for this very moment goes first.
    if (!immediate.isEmpty() && (next == null || next.seconds > now)) {
      immediate.remove().run();
      return true;
    }
    if (next == null || next.seconds > untilSeconds) {
      return false;
    }
    events.remove();
    now = next.seconds;
    next.action.run();
    return true;
  }

  void runUntil(double seconds) {
    boolean more = true;
    while (more) {
      more = step(seconds);
    }
    now = seconds;
  }
}

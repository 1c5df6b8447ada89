package dev.poolsight.testkit.sim;

import java.util.PriorityQueue;
import java.util.SplittableRandom;

/** The simulated clock, what is due on it, and the run's source of chance. */
final class Agenda {
  private record Event(double seconds, long order, Runnable action) implements Comparable<Event> {
    @Override
    public int compareTo(Event other) {
      int byTime = Double.compare(seconds, other.seconds);
      return byTime != 0 ? byTime : Long.compare(order, other.order);
    }
  }

  final SplittableRandom random;
  private final PriorityQueue<Event> events = new PriorityQueue<>();
  private double now;
  private long scheduled;

  Agenda(long seed) {
    random = new SplittableRandom(seed);
  }

  double now() {
    return now;
  }

  void at(double seconds, Runnable action) {
    events.add(new Event(Math.max(now, seconds), scheduled++, action));
  }

  void after(double seconds, Runnable action) {
    at(now + seconds, action);
  }

  /** Does the next thing due, unless that lies after the given time. */
  boolean step(double untilSeconds) {
    Event next = events.peek();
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

package dev.poolsight.agent.stream;

import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/**
 * How far all of this agent's input has been read. In a backlog partitions drift apart by more than
 * a window, so facts are held until the slowest has passed them, and the fastest are made to wait
 * when too many are held. Any thread may call it.
 */
final class Watermark {
  /** Input that has not moved for this long is not waited for. */
  static final long PATIENCE_MILLIS = 5_000;

  /** Ample time for a fact to pass through the repartition topic while the agent is busy. */
  private static final long TRANSIT_MILLIS = 1_000;

  /** The same once it has nothing else to do. */
  private static final long IDLE_TRANSIT_MILLIS = 300;

  private static final long SAMPLE_EVERY_MILLIS = 50;

  private record Position(long atMillis, long upToMillis) {}

  private final InstantSource clock;
  private final long maxHeldBytes;
  private final AtomicLong heldBytes = new AtomicLong();
  private final Map<Object, Position> byConsumer = new HashMap<>();

  /** The slowest position over the time of a transit, oldest first. */
  private final Deque<Position> lately = new ArrayDeque<>();

  /** The consumers that are working through input. */
  private final Set<Object> busy = new HashSet<>();

  private long settledMillis = Long.MIN_VALUE;
  private long busyAtMillis;

  Watermark(InstantSource clock, long maxHeldBytes) {
    this.clock = clock;
    this.maxHeldBytes = maxHeldBytes;
  }

  /** A consumer is done with what it had, and asks for more. */
  synchronized void polling(Object consumer) {
    if (busy.remove(consumer)) {
      busyAtMillis = clock.millis();
    }
  }

  /**
   * A consumer has polled.
   *
   * @param upToMillis the time of the records that its slowest input partition has reached
   */
  synchronized void polled(Object consumer, long upToMillis, boolean gotInput) {
    long now = clock.millis();
    byConsumer.put(consumer, new Position(now, upToMillis));
    byConsumer.values().removeIf(other -> Math.abs(now - other.atMillis) > PATIENCE_MILLIS);
    if (gotInput) {
      busy.add(consumer);
    }
    busy.retainAll(byConsumer.keySet());
    // A partition that has just been assigned may be far behind the rest.
    long slowest = slowestMillis();
    settledMillis = Math.min(settledMillis, slowest);
    lately.removeIf(position -> position.upToMillis > slowest);
    if (lately.isEmpty() || Math.abs(now - lately.getLast().atMillis) >= SAMPLE_EVERY_MILLIS) {
      lately.add(new Position(now, slowest));
    }
    while (!lately.isEmpty() && Math.abs(now - lately.getFirst().atMillis) >= TRANSIT_MILLIS) {
      settledMillis = Math.max(settledMillis, lately.removeFirst().upToMillis);
    }
    if (busy.isEmpty() && Math.abs(now - busyAtMillis) >= IDLE_TRANSIT_MILLIS) {
      settledMillis = slowest;
    }
  }

  /** The facts of all records up to this time have reached their services. */
  synchronized long settledMillis() {
    return settledMillis;
  }

  /** Input partitions that are past this time should wait. */
  synchronized long pauseAfterMillis() {
    long slowest = slowestMillis();
    if (heldBytes.get() < maxHeldBytes / 2 || slowest == Long.MIN_VALUE) {
      return Long.MAX_VALUE;
    }
    // A lead of half a transit's progress costs little room, and keeps every thread at work.
    return slowest + (settledMillis > 0 ? Math.max(0, slowest - settledMillis) / 2 : 0);
  }

  void addHeldBytes(long change) {
    heldBytes.addAndGet(change);
  }

  boolean holdsTooMuch() {
    return heldBytes.get() > maxHeldBytes;
  }

  private long slowestMillis() {
    long slowest = clock.millis();
    for (Position position : byConsumer.values()) {
      slowest = Math.min(slowest, position.upToMillis);
    }
    return slowest;
  }
}

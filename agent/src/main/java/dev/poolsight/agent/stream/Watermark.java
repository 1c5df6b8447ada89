package dev.poolsight.agent.stream;

import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToLongFunction;

/**
 * How far all of this agent's input has been read. In a backlog partitions drift apart by more than
 * a window, so facts are held until the slowest has passed them, and the fastest are made to wait
 * when too many are held. Any thread may call it.
 */
final class Watermark {
  /** A partition that has not moved for this long is not waited for. */
  static final long PATIENCE_MILLIS = 5_000;

  /** Ample time for a fact to reach the repartition topic while the agent is busy. */
  private static final long TRANSIT_MILLIS = 1_000;

  /** The same once it has no input in hand. */
  private static final long IDLE_TRANSIT_MILLIS = 250;

  private static final long SAMPLE_EVERY_MILLIS = 50;
  private static final int MAX_SAMPLES = 10_000;

  /**
   * The times of the records that one consumer's slowest partitions have reached.
   *
   * @param factsMillis in the repartition topic, whose records are stamped when they are decoded
   */
  record Reading(long inputMillis, long factsMillis, boolean gotInput) {}

  private record Report(long atMillis, Reading reading) {}

  private record Sample(long atMillis, long inputMillis) {}

  private final InstantSource clock;
  private final long maxHeldBytes;
  private final AtomicLong heldBytes = new AtomicLong();
  private final Map<Object, Report> byConsumer = new HashMap<>();

  /** Where the slowest input stood at times whose facts may be on their way, oldest first. */
  private final Deque<Sample> inTransit = new ArrayDeque<>();

  /** The consumers that are working through input. */
  private final Set<Object> busy = new HashSet<>();

  private long busyAtMillis;
  private long settledMillis = Long.MIN_VALUE;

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

  synchronized void polled(Object consumer, Reading reading) {
    long now = clock.millis();
    byConsumer.put(consumer, new Report(now, reading));
    byConsumer.values().removeIf(other -> Math.abs(now - other.atMillis) > PATIENCE_MILLIS);
    if (reading.gotInput) {
      busy.add(consumer);
    }
    busy.retainAll(byConsumer.keySet());
    long input = slowest(Reading::inputMillis);
    sample(input, now);
    long facts = slowest(Reading::factsMillis);
    while (!inTransit.isEmpty() && inTransit.getFirst().atMillis + TRANSIT_MILLIS <= facts) {
      settledMillis = Math.max(settledMillis, inTransit.removeFirst().inputMillis);
    }
    // A partition that has just been assigned may be far behind the rest, and take it back.
    boolean idle = busy.isEmpty() && Math.min(now, busyAtMillis) + IDLE_TRANSIT_MILLIS <= facts;
    settledMillis = idle ? input : Math.min(settledMillis, input);
  }

  /** The facts of all records up to this time have reached their services. */
  synchronized long settledMillis() {
    return settledMillis;
  }

  /** Input partitions that are past this time should wait, unless they are live. */
  synchronized long pauseAfterMillis() {
    long input = slowest(Reading::inputMillis);
    if (heldBytes.get() < maxHeldBytes / 2 || input == Long.MIN_VALUE) {
      return Long.MAX_VALUE;
    }
    // A lead of half a transit's progress costs little room, and keeps every thread at work.
    return input + (settledMillis > 0 ? Math.max(0, input - settledMillis) / 2 : 0);
  }

  void addHeldBytes(long change) {
    heldBytes.addAndGet(change);
  }

  boolean holdsTooMuch() {
    return heldBytes.get() > maxHeldBytes;
  }

  private void sample(long inputMillis, long nowMillis) {
    // Neither the input nor our clock is sure to go only forward.
    while (!inTransit.isEmpty()
        && (inTransit.getLast().inputMillis > inputMillis
            || inTransit.getLast().atMillis > nowMillis)) {
      inTransit.removeLast();
    }
    if (inTransit.isEmpty()
        || (nowMillis - inTransit.getLast().atMillis >= SAMPLE_EVERY_MILLIS
            && inTransit.size() < MAX_SAMPLES)) {
      inTransit.add(new Sample(nowMillis, inputMillis));
    }
  }

  private long slowest(ToLongFunction<Reading> timeMillis) {
    long slowest = clock.millis();
    for (Report report : byConsumer.values()) {
      slowest = Math.min(slowest, timeMillis.applyAsLong(report.reading));
    }
    return slowest;
  }
}

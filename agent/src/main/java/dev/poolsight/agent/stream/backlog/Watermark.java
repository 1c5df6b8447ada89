package dev.poolsight.agent.stream.backlog;

import dev.poolsight.agent.fleet.AgentStatus;
import dev.poolsight.agent.fleet.AgentStatus.Reading;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * How far all of this agent's input has been read. In a backlog partitions drift apart by more than
 * a window, so facts are held until the slowest has passed them, and the fastest are made to wait
 * when too many are held. Any thread may call it.
 */
public final class Watermark {
  /** A partition that has not moved for this long is not waited for. */
  static final long PATIENCE_MILLIS = 5_000;

  /** Ample time for a fact to reach the repartition topic while the agent is busy. */
  private static final long TRANSIT_MILLIS = 1_000;

  /** The same once it has no input in hand. */
  private static final long IDLE_TRANSIT_MILLIS = 250;

  private static final long SAMPLE_EVERY_MILLIS = 50;
  private static final int MAX_SAMPLES = 10_000;

  private record Sample(long atMillis, long inputMillis) {}

  private final AgentStatus status;
  private final InstantSource clock;
  private final long maxHeldBytes;
  private final AtomicLong heldBytes = new AtomicLong();

  /** Where the slowest input stood at times whose facts may be on their way, oldest first. */
  private final Deque<Sample> inTransit = new ArrayDeque<>();

  /** The consumers that are working through input. */
  private final Set<Object> busy = new HashSet<>();

  private long busyAtMillis;
  private long settledMillis = Long.MIN_VALUE;

  public Watermark(AgentStatus status, InstantSource clock, long maxHeldBytes) {
    this.status = status;
    this.clock = clock;
    this.maxHeldBytes = maxHeldBytes;
  }

  /** A consumer is done with what it had, and asks for more. */
  public synchronized void polling(Object consumer) {
    if (busy.remove(consumer)) {
      busyAtMillis = clock.millis();
    }
  }

  public synchronized void polled(Object consumer, Reading reading, boolean gotInput) {
    status.polled(consumer, reading);
    long now = clock.millis();
    if (gotInput) {
      busy.add(consumer);
    }
    busy.removeIf(other -> !isRecent(status.readings().get(other), now));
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
  public synchronized long pauseAfterMillis() {
    long input = slowest(Reading::inputMillis);
    if (heldBytes.get() < maxHeldBytes / 2 || input == Long.MIN_VALUE) {
      return Long.MAX_VALUE;
    }
    // A lead of half a transit's progress costs little room, and keeps every thread at work.
    return input + (settledMillis > 0 ? Math.max(0, input - settledMillis) / 2 : 0);
  }

  public void addHeldBytes(long change) {
    heldBytes.addAndGet(change);
  }

  public boolean holdsTooMuch() {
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
    long now = clock.millis();
    return status.readings().values().stream()
        .filter(reading -> isRecent(reading, now))
        .mapToLong(timeMillis)
        .reduce(now, Math::min);
  }

  private static boolean isRecent(@Nullable Reading reading, long nowMillis) {
    return reading != null && Math.abs(nowMillis - reading.atMillis()) <= PATIENCE_MILLIS;
  }
}

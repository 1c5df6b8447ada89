package dev.poolsight.agent.fleet;

import dev.poolsight.agent.Printable;
import dev.poolsight.agent.publish.Health;
import java.time.InstantSource;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** How the agent stands with Kafka and with its own work. Any thread may call it. */
public final class AgentStatus {
  public static final long BACKLOG_MILLIS = 5_000;
  private static final long READY_WITHIN_MILLIS = 30_000;

  /**
   * One consumer after its last poll.
   *
   * @param upToMillis the time of the records that its slowest partition has reached
   * @param known false until it has heard from each of its partitions
   * @param inputMillis the same among input partitions that are worth waiting for
   * @param factsMillis and in the repartition topic, whose records are stamped when decoded
   */
  public record Reading(
      long atMillis,
      long upToMillis,
      boolean unread,
      boolean known,
      long inputMillis,
      long factsMillis) {}

  /**
   * One task's services that wait to be assessed.
   *
   * @param restoring whether some have had no result since the task came here
   */
  public record Waiting(long sinceMillis, boolean restoring) {}

  private final InstantSource clock;
  private final Map<Object, Reading> readings = new ConcurrentHashMap<>();
  private final Map<Object, Waiting> waits = new ConcurrentHashMap<>();

  private volatile @Nullable String obstacle;
  private volatile @Nullable String failure;
  private volatile @Nullable String fatal;
  private volatile boolean cutOff;
  private volatile boolean running;
  private volatile boolean fleetLoaded;
  private volatile long lastBehindMillis;

  public AgentStatus(InstantSource clock) {
    this.clock = clock;
    this.lastBehindMillis = clock.millis();
  }

  /** What the last look at the cluster found wrong, and whether that stops all input. */
  public void obstacle(@Nullable String problem, boolean stopsInput) {
    obstacle = problem;
    cutOff = stopsInput;
  }

  /** Why processing stopped. It stands until processing runs again. */
  public void failed(String why) {
    failure = why;
  }

  public void died(Error error) {
    fatal =
        error instanceof OutOfMemoryError
            ? "The agent ran out of memory. Raise -Xmx in JAVA_OPTS, or add agents."
            : "The agent failed with " + Printable.brief(error.toString());
  }

  public void running(boolean isRunning) {
    running = isRunning;
    if (isRunning) {
      failure = null;
    }
  }

  public void fleetLoaded(boolean loaded) {
    fleetLoaded = loaded;
  }

  /** Whether the other agents' results have been read, which shared budgets depend on. */
  public boolean fleetLoaded() {
    return fleetLoaded;
  }

  public void polled(Object consumer, Reading reading) {
    // Asked first, so that a long gap between two polls counts as having been behind.
    if (!running || inBacklog() || problem() != null) {
      lastBehindMillis = clock.millis();
    }
    readings.put(consumer, reading);
  }

  public Map<Object, Reading> readings() {
    return Collections.unmodifiableMap(readings);
  }

  public void waiting(Object task, Waiting waiting) {
    waits.put(task, waiting);
  }

  public void forget(Object consumerOrTask) {
    readings.remove(consumerOrTask);
    waits.remove(consumerOrTask);
  }

  public @Nullable String fatal() {
    return fatal;
  }

  public @Nullable String problem() {
    String found = obstacle;
    return found != null ? found : failure;
  }

  /** Why no input can arrive, or null when it can. */
  @Nullable String outage() {
    return cutOff ? obstacle : failure;
  }

  public boolean hasUnread() {
    return readings.values().stream().anyMatch(Reading::unread);
  }

  public boolean inBacklog() {
    return readLagMillis() > BACKLOG_MILLIS;
  }

  /** For how long silence from a service has meant that it sends nothing. */
  public long caughtUpForMillis() {
    return inBacklog() || outage() != null ? 0 : clock.millis() - lastBehindMillis;
  }

  /** The age of the oldest input that the results do not yet reflect. */
  public long lagMillis() {
    long now = clock.millis();
    long since = waits.values().stream().mapToLong(Waiting::sinceMillis).reduce(now, Math::min);
    return Math.max(readLagMillis(), now - since);
  }

  public Health health() {
    String dead = fatal;
    if (dead != null) {
      return new Health(false, false, dead);
    }
    String why = whyNotReady();
    return new Health(true, why == null, why == null ? "Ready." : why);
  }

  private @Nullable String whyNotReady() {
    String problem = problem();
    if (problem != null) {
      return problem;
    } else if (!running) {
      return "Joining the group of agents and restoring state.";
    } else if (!fleetLoaded || !readings.values().stream().allMatch(Reading::known)) {
      return "Starting to read.";
    }
    long lag = lagMillis();
    if (lag > READY_WITHIN_MILLIS) {
      return "Catching up: " + lag / 1000 + " s behind the input.";
    }
    return waits.values().stream().anyMatch(Waiting::restoring)
        ? "Assessing the services that it has taken over."
        : null;
  }

  private long readLagMillis() {
    long now = clock.millis();
    return now - readings.values().stream().mapToLong(Reading::upToMillis).reduce(now, Math::min);
  }
}

package dev.poolsight.reporter;

import dev.poolsight.reporter.AdviceFollower.Bounded;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows Poolsight's advice topic and resizes the pools that it is given, within the bounds that
 * it is given. By default it only logs what it would do.
 *
 * <p>It ignores advice that is stale, malformed, of an unknown version, or not marked safe to
 * apply. A change that hurts throughput or latency is undone within a minute, even if Kafka or the
 * agent is gone by then. No method waits for Kafka.
 *
 * <pre>{@code
 * Resizer resizer =
 *     Resizer.builder("orders", "kafka:9092")
 *         .pool(new ResizableHikari(dataSource), 5, 40)
 *         .dryRun(false)
 *         .start();
 * }</pre>
 */
public final class Resizer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Resizer.class);

  private final AdviceReader reader;
  private final Watchdog watchdog;
  private final List<Thread> threads = new ArrayList<>();

  private Resizer(AdviceReader reader, Watchdog watchdog, boolean dryRun) {
    this.reader = reader;
    this.watchdog = watchdog;
    threads.add(new Thread(reader, "poolsight-resizer"));
    if (!dryRun) {
      // The reader can wait for Kafka for a minute at a time.
      threads.add(new Thread(() -> checkEverySecond(watchdog), "poolsight-watchdog"));
    }
    for (Thread thread : threads) {
      thread.setDaemon(true);
      thread.start();
    }
  }

  private static void checkEverySecond(Watchdog watchdog) {
    long lastNanos = System.nanoTime();
    try {
      while (!watchdog.isStopped()) {
        Thread.sleep(1000);
        long nowNanos = System.nanoTime();
        watchdog.check((nowNanos - lastNanos) / 1e9);
        lastNanos = nowNanos;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /**
   * Begins to describe a resizer.
   *
   * @param service the service's name, as Poolsight reports it
   * @param bootstrapServers Kafka brokers, as {@code host:port,host:port}
   * @return a builder with the defaults
   */
  public static Builder builder(String service, String bootstrapServers) {
    return new Builder(service, bootstrapServers);
  }

  /** Stops following advice. The pools keep the sizes that they have. */
  @Override
  public void close() {
    reader.stop();
    watchdog.stop();
    threads.forEach(Thread::interrupt);
  }

  /** Settings of a resizer. A bad value is an {@link IllegalArgumentException}. */
  public static final class Builder {
    private final String service;
    private final List<Bounded> pools = new ArrayList<>();
    private ClientSettings client;
    private String topic = "poolsight-advice";
    private boolean dryRun = true;
    private MeterRegistry meters = new CompositeMeterRegistry();

    private Builder(String service, String bootstrapServers) {
      this.service = Arguments.requireText("service", service);
      client = new ClientSettings(bootstrapServers, Map.of());
    }

    /**
     * Puts a pool under the resizer's control.
     *
     * @param pool the pool
     * @param min the least size to set, whatever the advice
     * @param max the greatest size to set, whatever the advice
     * @return this builder
     */
    public Builder pool(ResizablePool pool, int min, int max) {
      Objects.requireNonNull(pool, "pool");
      if (min < 1 || max < min) {
        throw new IllegalArgumentException(
            "The bounds of %s must have 1 <= min <= max, but are %s and %s"
                .formatted(pool.name(), min, max));
      }
      if (pools.stream().anyMatch(other -> sameIdentity(other.pool(), pool))) {
        throw new IllegalArgumentException("The pool " + pool.name() + " is given twice");
      }
      pools.add(new Bounded(pool, min, max));
      return this;
    }

    /**
     * Sets where advice comes from.
     *
     * @param topic {@code poolsight-advice} by default
     * @return this builder
     */
    public Builder topic(String topic) {
      this.topic = Arguments.requireTopic(topic);
      return this;
    }

    /**
     * Chooses between logging changes and making them.
     *
     * @param dryRun true, the default, to log only
     * @return this builder
     */
    public Builder dryRun(boolean dryRun) {
      this.dryRun = dryRun;
      return this;
    }

    /**
     * Lets changes be judged by the service's requests too, and not only by each pool's callers.
     *
     * @param registry where {@code http.server.requests} and HikariCP's meters are read, and {@code
     *     poolsight.resizer.undone} is counted
     * @return this builder
     */
    public Builder meters(MeterRegistry registry) {
      meters = Objects.requireNonNull(registry, "registry");
      return this;
    }

    /**
     * Passes settings to the Kafka consumer.
     *
     * @param properties any consumer properties, such as those for TLS and SASL
     * @return this builder
     */
    public Builder kafkaProperties(Map<String, ?> properties) {
      client = new ClientSettings(client.bootstrapServers(), properties);
      return this;
    }

    /**
     * Starts following advice, whether or not Kafka can be reached yet.
     *
     * @return the resizer, to be closed when the application stops
     */
    public Resizer start() {
      if (pools.isEmpty()) {
        throw new IllegalArgumentException("A resizer needs at least one pool");
      }
      LOG.info(
          "Following topic {}{} for {}.",
          topic,
          dryRun ? " as a dry run" : "",
          pools.stream()
              .map(
                  p ->
                      "%s %s (%s to %s)"
                          .formatted(p.pool().kind(), p.pool().name(), p.min(), p.max()))
              .collect(Collectors.joining(", ")));
      Watchdog watchdog = new Watchdog(pools, meters, LOG);
      AdviceFollower follower =
          new AdviceFollower(service, pools, dryRun, watchdog, InstantSource.system(), LOG);
      return new Resizer(new AdviceReader(client, topic, service, follower, LOG), watchdog, dryRun);
    }

    private static boolean sameIdentity(ResizablePool one, ResizablePool other) {
      // Connection pools that have not started have no name yet.
      return !one.name().isEmpty()
          && one.name().equals(other.name())
          && one.kind().equals(other.kind());
    }
  }
}

package dev.poolsight.reporter;

import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.LongTaskTimer;
import io.micrometer.core.instrument.Measurement;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.config.NamingConvention;
import io.micrometer.core.instrument.cumulative.CumulativeCounter;
import io.micrometer.core.instrument.cumulative.CumulativeFunctionCounter;
import io.micrometer.core.instrument.cumulative.CumulativeFunctionTimer;
import io.micrometer.core.instrument.distribution.DistributionStatisticConfig;
import io.micrometer.core.instrument.distribution.pause.PauseDetector;
import io.micrometer.core.instrument.internal.DefaultGauge;
import io.micrometer.core.instrument.internal.DefaultLongTaskTimer;
import io.micrometer.core.instrument.internal.DefaultMeter;
import io.micrometer.core.instrument.push.PushMeterRegistry;
import io.micrometer.core.instrument.push.PushRegistryConfig;
import io.micrometer.core.instrument.util.NamedThreadFactory;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A Micrometer registry that publishes to a Kafka topic as cumulative OTLP, keyed by replica.
 *
 * <p>No method waits for Kafka, except that {@link #close} gives the last record up to two seconds.
 * While Kafka is down, records are dropped and counted.
 *
 * <pre>{@code
 * KafkaMeterRegistry registry = KafkaMeterRegistry.builder("orders", "kafka:9092").start();
 * }</pre>
 */
// Not Micrometer's OTLP registry with a Kafka sender: on finding that registry on the class path,
// Spring Boot starts a second one that posts to localhost.
public final class KafkaMeterRegistry extends PushMeterRegistry {
  private final OtlpEncoder encoder;
  private final Outbox outbox;

  KafkaMeterRegistry(
      String service, String replica, Duration step, Clock clock, Outbox.Destination destination) {
    super(new Schedule(step), clock);
    config().namingConvention(NamingConvention.dot);
    encoder = new OtlpEncoder(service, replica, clock.wallTime());
    outbox = Outbox.start(destination);
  }

  /**
   * Begins to describe a registry.
   *
   * @param service the name that all replicas share
   * @param bootstrapServers Kafka brokers, as {@code host:port,host:port}
   * @return a builder with the defaults
   */
  public static Builder builder(String service, String bootstrapServers) {
    return new Builder(service, bootstrapServers);
  }

  /**
   * Counts successes.
   *
   * @return records that Kafka has acknowledged
   */
  public long sentRecords() {
    return outbox.sent();
  }

  /**
   * Counts losses.
   *
   * @return records that failed, or gave way to newer ones
   */
  public long droppedRecords() {
    return outbox.dropped();
  }

  @Override
  protected void publish() {
    outbox.offer(encoder.encode(getMeters(), clock.wallTime()));
  }

  @Override
  public void close() {
    try {
      super.close();
    } finally {
      outbox.close();
    }
  }

  @Override
  protected <T> Gauge newGauge(Meter.Id id, @Nullable T object, ToDoubleFunction<T> value) {
    return new DefaultGauge<>(id, object, value);
  }

  @Override
  protected Counter newCounter(Meter.Id id) {
    return new CumulativeCounter(id);
  }

  @Override
  protected Timer newTimer(Meter.Id id, DistributionStatisticConfig config, PauseDetector pauses) {
    return new CumulativeMeters.Timer(id, clock, config, pauses);
  }

  @Override
  protected DistributionSummary newDistributionSummary(
      Meter.Id id, DistributionStatisticConfig config, double scale) {
    return new CumulativeMeters.Summary(id, clock, config, scale);
  }

  @Override
  protected LongTaskTimer newLongTaskTimer(Meter.Id id, DistributionStatisticConfig config) {
    return new DefaultLongTaskTimer(id, clock, getBaseTimeUnit(), config, false);
  }

  @Override
  protected <T> FunctionTimer newFunctionTimer(
      Meter.Id id, T object, ToLongFunction<T> count, ToDoubleFunction<T> total, TimeUnit unit) {
    return new CumulativeFunctionTimer<>(id, object, count, total, unit, getBaseTimeUnit());
  }

  @Override
  protected <T> FunctionCounter newFunctionCounter(
      Meter.Id id, T object, ToDoubleFunction<T> count) {
    return new CumulativeFunctionCounter<>(id, object, count);
  }

  @Override
  protected Meter newMeter(Meter.Id id, Meter.Type type, Iterable<Measurement> measurements) {
    return new DefaultMeter(id, type, measurements);
  }

  @Override
  protected TimeUnit getBaseTimeUnit() {
    return TimeUnit.MILLISECONDS;
  }

  @Override
  protected DistributionStatisticConfig defaultHistogramConfig() {
    return DistributionStatisticConfig.DEFAULT;
  }

  private record Schedule(Duration step) implements PushRegistryConfig {
    @Override
    public String prefix() {
      return "poolsight";
    }

    @Override
    public @Nullable String get(String key) {
      return key.equals("poolsight.step") ? step.toMillis() + "ms" : null;
    }
  }

  /** Settings of a registry. A bad value is an {@link IllegalArgumentException}. */
  public static final class Builder {
    private final String service;
    private ClientSettings client;
    private String topic = "otlp_metrics";
    private String replica = defaultReplica();
    private Duration step = Duration.ofSeconds(10);

    private Builder(String service, String bootstrapServers) {
      this.service = Arguments.requireText("service", service);
      client = new ClientSettings(bootstrapServers, Map.of());
    }

    /**
     * Sets where metrics go.
     *
     * @param topic {@code otlp_metrics} by default
     * @return this builder
     */
    public Builder topic(String topic) {
      this.topic = Arguments.requireTopic(topic);
      return this;
    }

    /**
     * Names this process among the service's replicas.
     *
     * @param replica by default {@code $HOSTNAME} and the process id, or else a random name
     * @return this builder
     */
    public Builder replica(String replica) {
      this.replica = Arguments.requireText("replica", replica);
      return this;
    }

    /**
     * Sets the time between publications.
     *
     * @param step at least a second; 10 seconds by default
     * @return this builder
     */
    public Builder step(Duration step) {
      this.step = Arguments.requireAtLeast("step", step, Duration.ofSeconds(1));
      return this;
    }

    /**
     * Passes settings to the Kafka producer.
     *
     * @param properties any producer properties, such as those for TLS and SASL
     * @return this builder
     */
    public Builder kafkaProperties(Map<String, ?> properties) {
      client = new ClientSettings(client.bootstrapServers(), properties);
      return this;
    }

    /**
     * Starts publishing, whether or not Kafka can be reached yet.
     *
     * @return the registry, to be closed when the application stops
     */
    public KafkaMeterRegistry start() {
      // The service is part of the key, since two services may name their replicas alike.
      TopicDestination destination = new TopicDestination(client, topic, service + "/" + replica);
      KafkaMeterRegistry registry =
          new KafkaMeterRegistry(service, replica, step, Clock.SYSTEM, destination);
      registry.start(new NamedThreadFactory("poolsight-reporter"));
      return registry;
    }

    /** Asking the network for the host's name could stall the application's start. */
    private static String defaultReplica() {
      String host = System.getenv("HOSTNAME");
      return host == null || host.isBlank()
          ? UUID.randomUUID().toString()
          : host + "-" + ProcessHandle.current().pid();
    }
  }
}

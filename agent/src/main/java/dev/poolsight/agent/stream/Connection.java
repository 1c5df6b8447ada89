package dev.poolsight.agent.stream;

import dev.poolsight.agent.fleet.AgentStatus;
import dev.poolsight.agent.stream.cluster.ClientSettings;
import dev.poolsight.agent.stream.cluster.Cluster.TopicLayout;
import dev.poolsight.agent.stream.cluster.KafkaFaults;
import dev.poolsight.agent.stream.internals.WatchedConsumer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.CloseOptions.GroupMembershipOperation;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;

/** One life of the Streams client and of the reader of the fleet's results. */
final class Connection implements AutoCloseable {
  static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(10);

  private final TopicLayout layout;
  private final AgentStatus status;
  private final KafkaStreams streams;
  private final ResultsReader reader;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private volatile boolean closed;

  /** Where the group has no offsets, reading begins {@code readBack} ago. */
  Connection(
      AgentContext agent,
      ClientSettings settings,
      TopicLayout layout,
      @Nullable Duration readBack) {
    this.layout = layout;
    this.status = agent.status();
    this.streams =
        new KafkaStreams(
            AgentTopology.build(agent, layout.inputs(), layout.partitions(), readBack),
            settings.streams(),
            new Clients(agent));
    this.reader = new ResultsReader(agent, settings, this::fail);
  }

  TopicLayout layout() {
    return layout;
  }

  /** What stopped it, if anything has. */
  @Nullable Throwable failure() {
    return failure.get();
  }

  @Override
  public void close() {
    closed = true;
    status.running(false);
    // Without this the others wait out the session time-out before they take over.
    streams.close(
        CloseOptions.groupMembershipOperation(GroupMembershipOperation.LEAVE_GROUP)
            .withTimeout(CLOSE_TIMEOUT));
    reader.close();
  }

  void start() {
    streams.setUncaughtExceptionHandler(
        thrown -> {
          fail(thrown);
          return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
    streams.setStateListener(
        (state, before) -> {
          if (!closed) {
            status.running(state == KafkaStreams.State.RUNNING);
            if (state == KafkaStreams.State.ERROR) {
              fail(new KafkaFaults.Explained("Kafka Streams stopped and will be started again."));
            }
          }
        });
    reader.start();
    streams.start();
  }

  private void fail(Throwable thrown) {
    failure.compareAndSet(null, thrown);
  }

  private record Clients(AgentContext agent) implements KafkaClientSupplier {
    @Override
    public Admin getAdmin(Map<String, Object> config) {
      return Admin.create(config);
    }

    @Override
    public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
      return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
    }

    @Override
    public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
      return new WatchedConsumer(
          config, agent.status(), agent.watermark(), agent.clock(), agent.topics().facts());
    }

    @Override
    public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
      return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    @Override
    public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> config) {
      return getRestoreConsumer(config);
    }
  }
}

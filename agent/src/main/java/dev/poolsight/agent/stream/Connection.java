package dev.poolsight.agent.stream;

import dev.poolsight.agent.stream.Cluster.Layout;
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

  private final Layout layout;
  private final Status status;
  private final KafkaStreams streams;
  private final ResultsReader reader;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private volatile boolean closed;

  private Connection(
      Shared shared, ClientSettings settings, Layout layout, @Nullable Duration readBack) {
    this.layout = layout;
    this.status = shared.status();
    this.streams =
        new KafkaStreams(
            Pipeline.build(shared, layout.inputs(), layout.partitions(), readBack),
            settings.streams(),
            new Clients(shared));
    this.reader = new ResultsReader(shared, settings, this::fail);
  }

  /** Starts both. Where the group has no offsets, reading begins {@code readBack} ago. */
  static Connection open(
      Shared shared, ClientSettings settings, Layout layout, @Nullable Duration readBack) {
    Connection connection = new Connection(shared, settings, layout, readBack);
    connection.start();
    return connection;
  }

  Layout layout() {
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

  private void start() {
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
              fail(new Faults.Explained("Kafka Streams stopped and will be started again."));
            }
          }
        });
    reader.start();
    streams.start();
  }

  private void fail(Throwable thrown) {
    failure.compareAndSet(null, thrown);
  }

  private record Clients(Shared shared) implements KafkaClientSupplier {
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
      return new WatchedConsumer(config, shared);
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

package dev.poolsight.reporter;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Makes Kafka clients: our defaults, then the application's properties, then what must hold. */
final class ClientSettings {
  /** Each attempt to make a client writes all its settings to the application's log. */
  static final Duration RECREATE_AFTER = Duration.ofSeconds(30);

  private final String bootstrapServers;
  private final Map<String, Object> properties;

  ClientSettings(String bootstrapServers, Map<String, ?> properties) {
    this.bootstrapServers = Arguments.requireText("bootstrapServers", bootstrapServers);
    this.properties = Map.copyOf(properties);
  }

  String bootstrapServers() {
    return bootstrapServers;
  }

  Producer<byte[], byte[]> producer() {
    Map<String, Object> settings =
        over(
            Map.of(
                "max.block.ms",
                5000,
                "buffer.memory",
                4L * 1024 * 1024,
                // The one codec that needs no native library.
                "compression.type",
                "gzip",
                // Duplicates are harmless, and idempotence needs a further ACL on old brokers.
                "enable.idempotence",
                false));
    settings.remove("transactional.id");
    return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
  }

  Consumer<byte[], byte[]> consumer() {
    Map<String, Object> settings = over(Map.of("default.api.timeout.ms", 10_000));
    // Every replica reads all advice, so there is no group and nothing to commit.
    settings.remove("group.id");
    settings.put("enable.auto.commit", false);
    settings.put("auto.offset.reset", "earliest");
    // A topic created by a reader would not be compacted.
    settings.put("allow.auto.create.topics", false);
    return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  private Map<String, Object> over(Map<String, ?> defaults) {
    Map<String, Object> settings = new HashMap<>(defaults);
    // Kafka logs every attempt to connect, into the application's log.
    settings.put("reconnect.backoff.ms", 500);
    settings.put("reconnect.backoff.max.ms", 10_000);
    settings.putAll(properties);
    settings.put("bootstrap.servers", bootstrapServers);
    return settings;
  }
}

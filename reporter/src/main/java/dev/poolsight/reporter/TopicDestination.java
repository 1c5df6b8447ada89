package dev.poolsight.reporter;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** A Kafka topic, written under one key so that a replica's records stay in order. */
final class TopicDestination implements Outbox.Destination {
  private final ClientSettings settings;
  private final String topic;
  private final byte[] key;
  private @Nullable Producer<byte[], byte[]> producer;
  private long nextAttemptNanos = System.nanoTime();

  TopicDestination(ClientSettings settings, String topic, String key) {
    this.settings = settings;
    this.topic = topic;
    this.key = key.getBytes(UTF_8);
  }

  @Override
  public void send(byte[] record) throws ExecutionException, InterruptedException {
    if (producer == null) {
      if (System.nanoTime() - nextAttemptNanos < 0) {
        throw new IllegalStateException("there is no Kafka client yet");
      }
      nextAttemptNanos = System.nanoTime() + ClientSettings.RECREATE_AFTER.toNanos();
      // Fails while no broker's name resolves.
      producer = settings.producer();
    }
    producer.send(new ProducerRecord<>(topic, key, record)).get();
  }

  @Override
  public void close() {
    Thread.interrupted(); // Kafka's client would give up closing.
    if (producer != null) {
      producer.close(Duration.ZERO);
    }
  }

  @Override
  public String toString() {
    return "topic " + topic + " at " + LogText.clean(settings.bootstrapServers());
  }
}

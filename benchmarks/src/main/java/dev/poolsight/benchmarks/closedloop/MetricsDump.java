package dev.poolsight.benchmarks.closedloop;

import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.zip.GZIPOutputStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/** Keeps what the agent read, as gzipped OTLP records that each follow their length. */
final class MetricsDump implements AutoCloseable {
  private final DataOutputStream out;

  /** Without a file, the records are discarded. */
  MetricsDump(@Nullable Path file) throws IOException {
    out =
        new DataOutputStream(
            file == null
                ? OutputStream.nullOutputStream()
                : new GZIPOutputStream(Files.newOutputStream(file)));
  }

  /** Appends a topic of one partition. */
  void append(String bootstrapServers, String topic) throws IOException {
    TopicPartition partition = new TopicPartition(topic, 0);
    try (KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(
            Map.of("bootstrap.servers", bootstrapServers, "auto.offset.reset", "earliest"),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer())) {
      consumer.assign(List.of(partition));
      long end = Objects.requireNonNull(consumer.endOffsets(List.of(partition)).get(partition));
      while (consumer.position(partition) < end) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofSeconds(1))) {
          out.writeInt(record.value().length);
          out.write(record.value());
        }
      }
    }
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}

package dev.poolsight.benchmarks.fleet;

import com.fasterxml.jackson.core.JsonParser;
import dev.poolsight.agent.report.Json;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** Reads an agent's results topic, to see from outside how far the results have got. */
final class ResultsWatcher implements AutoCloseable {
  private final SyntheticFleet fleet;
  private final KafkaConsumer<String, byte[]> consumer;

  /** For each service, when the first export that its result does not reflect is due. */
  private final Map<String, Long> firstMissingMillis = new HashMap<>();

  private long lastSeenNanos;

  ResultsWatcher(Rig rig, String applicationId, SyntheticFleet fleet) {
    this.fleet = fleet;
    consumer =
        new KafkaConsumer<>(
            Map.of("bootstrap.servers", rig.servers(), "auto.offset.reset", "earliest"),
            new StringDeserializer(),
            new ByteArrayDeserializer());
    consumer.assign(List.of(new TopicPartition(applicationId + "-results", 0)));
  }

  /** Returns, for each new result, how long the oldest export in it had waited. */
  List<Long> poll() throws IOException {
    List<Long> waitsMillis = new ArrayList<>();
    for (ConsumerRecord<String, byte[]> record : consumer.poll(Duration.ofMillis(50))) {
      lastSeenNanos = System.nanoTime();
      long missing = fleet.nextDueMillis(record.key(), (dataAtSeconds(record.value()) + 1) * 1000);
      Long before = firstMissingMillis.put(record.key(), missing);
      if (before != null && missing > before) {
        waitsMillis.add(System.currentTimeMillis() - before);
      }
    }
    return waitsMillis;
  }

  void pollFor(long millis) throws IOException {
    for (long end = System.currentTimeMillis() + millis; System.currentTimeMillis() < end; ) {
      poll();
    }
  }

  /** When the newest result was read, by {@link System#nanoTime}. */
  long lastSeenNanos() {
    return lastSeenNanos;
  }

  /** The time before which every export of every service is in a result, or 0. */
  long completeUntilMillis() {
    return firstMissingMillis.size() < fleet.services()
        ? 0
        : firstMissingMillis.values().stream().mapToLong(Long::longValue).min().orElseThrow();
  }

  @Override
  public void close() {
    consumer.close();
  }

  private static long dataAtSeconds(byte[] value) throws IOException {
    InputStream in = new ByteArrayInputStream(value);
    try (JsonParser parser =
        Json.MAPPER.createParser(value[0] == '{' ? in : new GZIPInputStream(in))) {
      while (parser.nextToken() != null) {
        if ("data_at_epoch_seconds".equals(parser.currentName())) {
          return parser.nextLongValue(0);
        }
      }
    }
    throw new IOException("A result has no time.");
  }
}

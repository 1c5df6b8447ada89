package dev.poolsight.agent.stream;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.stream.cluster.ClientSettings;
import dev.poolsight.agent.stream.cluster.KafkaFaults;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;

/**
 * Reads the newest records of some topics. It joins no group, commits nothing and creates nothing.
 */
public final class TopicSampler {
  private static final Duration ANSWER_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration READ_TIMEOUT = Duration.ofSeconds(30);
  private static final Duration POLL = Duration.ofMillis(200);

  /** How much is read of a partition that nothing was written to within the window. */
  private static final int RECORDS_WHEN_QUIET = 10_000;

  /** Takes each record. */
  @FunctionalInterface
  public interface Sink {
    /** The key is the topic's name when there is none. The position is for a person. */
    void record(String topic, String key, byte[] value, long timestampMillis, String position);
  }

  private TopicSampler() {}

  /**
   * Hands over the records of the last window, oldest first.
   *
   * @return notes for the user on what was and was not read
   * @throws BadInputException when Kafka cannot be reached, or a topic cannot be read
   */
  public static List<String> sample(AgentOptions options, Sink sink) {
    ClientSettings settings = options.clientSettings(System.getenv());
    KafkaFaults faults = new KafkaFaults(settings, options.topicNames());
    try (Consumer<byte[], byte[]> consumer = new KafkaConsumer<>(settings.reader())) {
      List<TopicPartition> partitions = partitions(consumer, options.topics(), settings);
      consumer.assign(partitions);
      Map<TopicPartition, Long> ends = consumer.endOffsets(partitions, ANSWER_TIMEOUT);
      long sinceMillis = System.currentTimeMillis() - options.config().window().millis();
      List<String> notes = seek(consumer, ends, sinceMillis, options.topics());
      if (!read(consumer, ends, sink)) {
        notes.add(
            "Reading stopped after " + READ_TIMEOUT.toSeconds() + " s, before the newest records.");
      }
      return notes;
    } catch (KafkaException e) {
      // The cause is left out because Kafka's own message may quote a secret.
      throw new BadInputException(faults.explain(e));
    }
  }

  private static List<TopicPartition> partitions(
      Consumer<?, ?> consumer, List<String> topics, ClientSettings settings) {
    List<TopicPartition> partitions = new ArrayList<>();
    for (String topic : topics) {
      List<PartitionInfo> found = consumer.partitionsFor(topic, ANSWER_TIMEOUT);
      if (found.isEmpty()) {
        throw new BadInputException(
            "Topic %s does not exist at %s. Correct --topics."
                .formatted(topic, settings.bootstrapServers()));
      }
      found.forEach(partition -> partitions.add(new TopicPartition(topic, partition.partition())));
    }
    return partitions;
  }

  private static List<String> seek(
      Consumer<?, ?> consumer,
      Map<TopicPartition, Long> ends,
      long sinceMillis,
      List<String> topics) {
    Map<TopicPartition, Long> since = new HashMap<>();
    ends.keySet().forEach(partition -> since.put(partition, sinceMillis));
    Map<TopicPartition, OffsetAndTimestamp> recent =
        consumer.offsetsForTimes(since, ANSWER_TIMEOUT);
    Map<TopicPartition, Long> starts = consumer.beginningOffsets(ends.keySet(), ANSWER_TIMEOUT);
    Set<String> live = new HashSet<>();
    recent.forEach(
        (partition, first) -> {
          if (first != null) {
            live.add(partition.topic());
          }
        });
    Set<String> filled = new HashSet<>();
    ends.forEach(
        (partition, end) -> {
          long start = starts.getOrDefault(partition, end);
          OffsetAndTimestamp first = recent.get(partition);
          long quiet = live.contains(partition.topic()) ? end : end - RECORDS_WHEN_QUIET;
          consumer.seek(partition, first != null ? first.offset() : Math.max(start, quiet));
          if (start < end) {
            filled.add(partition.topic());
          }
        });
    List<String> notes = new ArrayList<>();
    for (String topic : topics) {
      if (!filled.contains(topic)) {
        notes.add("Topic " + topic + " is empty. Check that its producer runs and writes there.");
      } else if (!live.contains(topic)) {
        notes.add(
            "Topic " + topic + " has had no record within the window, so older ones are read.");
      }
    }
    return notes;
  }

  /** Returns whether it reached the ends. */
  private static boolean read(
      Consumer<byte[], byte[]> consumer, Map<TopicPartition, Long> ends, Sink sink) {
    long startNanos = System.nanoTime();
    Map<TopicPartition, Long> unread = new HashMap<>(ends);
    while (true) {
      unread
          .entrySet()
          .removeIf(end -> consumer.position(end.getKey(), ANSWER_TIMEOUT) >= end.getValue());
      if (unread.isEmpty() || System.nanoTime() - startNanos > READ_TIMEOUT.toNanos()) {
        return unread.isEmpty();
      }
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
        if (record.value() != null) {
          boolean hasKey = record.key() != null && record.key().length > 0;
          sink.record(
              record.topic(),
              hasKey ? new String(record.key(), StandardCharsets.UTF_8) : record.topic(),
              record.value(),
              record.timestamp() > 0 ? record.timestamp() : System.currentTimeMillis(),
              "%s partition %d offset %d"
                  .formatted(record.topic(), record.partition(), record.offset()));
        }
      }
    }
  }
}

package dev.poolsight.agent.stream;

import java.time.Duration;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * The consumer of a stream thread, reporting how far behind it is. A partition with nothing unread
 * is current whatever its timestamps say, so an idle topic or a producer's wrong clock is not lag.
 */
final class WatchedConsumer extends KafkaConsumer<byte[], byte[]> {
  private final Status status;
  private final InstantSource clock;

  /** For each partition, the time up to which everything has been read. */
  private final Map<TopicPartition, Long> readUpToMillis = new HashMap<>();

  WatchedConsumer(Map<String, Object> config, Status status, InstantSource clock) {
    super(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    this.status = status;
    this.clock = clock;
  }

  @Override
  public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    ConsumerRecords<byte[], byte[]> records = super.poll(timeout);
    long now = clock.millis();
    Set<TopicPartition> assigned = assignment();
    readUpToMillis.keySet().retainAll(assigned);
    boolean unread = false;
    long oldest = now;
    for (TopicPartition partition : assigned) {
      OptionalLong lag = currentLag(partition);
      if (lag.isPresent() && lag.getAsLong() <= 0) {
        readUpToMillis.put(partition, now);
        continue;
      }
      unread = true;
      long newest = -1;
      for (ConsumerRecord<byte[], byte[]> record : records.records(partition)) {
        newest = Math.max(newest, record.timestamp());
      }
      if (newest > 0) {
        readUpToMillis.merge(partition, Math.min(newest, now), Math::max);
      }
      oldest = Math.min(oldest, readUpToMillis.getOrDefault(partition, now));
    }
    boolean known = readUpToMillis.size() == assigned.size();
    status.polled(this, new Status.Reading(oldest, unread, known));
    return records;
  }

  /**
   * Where nothing is that new, Streams would seek to the end a moment later and skip whatever came
   * in between. The end as it was before the search skips nothing.
   */
  @Override
  public Map<TopicPartition, OffsetAndTimestamp> offsetsForTimes(Map<TopicPartition, Long> times) {
    Map<TopicPartition, Long> ends = endOffsets(times.keySet());
    Map<TopicPartition, OffsetAndTimestamp> found = new HashMap<>(super.offsetsForTimes(times));
    ends.forEach((partition, end) -> found.putIfAbsent(partition, new OffsetAndTimestamp(end, 0)));
    return found;
  }

  @Override
  public void close() {
    status.forget(this);
    super.close();
  }

  @Override
  public void close(CloseOptions options) {
    status.forget(this);
    super.close(options);
  }
}

package dev.poolsight.agent.stream;

import java.time.Duration;
import java.time.InstantSource;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** The consumer of a stream thread. It reports how far behind it is, and waits when far ahead. */
final class WatchedConsumer extends KafkaConsumer<byte[], byte[]> {
  private final Status status;
  private final Watermark watermark;
  private final InstantSource clock;
  private final String factsTopic;
  private final Map<TopicPartition, Progress> progress = new HashMap<>();

  /** The partitions that sit out this poll. */
  private Set<TopicPartition> waiting = new HashSet<>();

  WatchedConsumer(Map<String, Object> config, Shared shared) {
    super(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    this.status = shared.status();
    this.watermark = shared.watermark();
    this.clock = shared.clock();
    this.factsTopic = shared.topics().facts();
  }

  @Override
  public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    watermark.polling(this);
    waiting = farAhead();
    super.pause(waiting);
    ConsumerRecords<byte[], byte[]> records;
    try {
      records = super.poll(timeout);
    } finally {
      waiting.retainAll(assignment());
      resume(waiting);
    }
    report(records);
    return records;
  }

  /** A rebalance within a poll may pause partitions, and they must stay so. */
  @Override
  public void pause(Collection<TopicPartition> partitions) {
    partitions.forEach(waiting::remove);
    super.pause(partitions);
  }

  /** Leaves out those that Streams has paused, since they are not ours to resume. */
  private Set<TopicPartition> farAhead() {
    long limitMillis = watermark.pauseAfterMillis();
    long liveMillis = clock.millis() - Status.BACKLOG_MILLIS;
    Set<TopicPartition> ahead = new HashSet<>();
    progress.forEach(
        (partition, read) -> {
          if (read.upToMillis() > limitMillis
              && read.upToMillis() < liveMillis
              && isInput(partition)) {
            ahead.add(partition);
          }
        });
    if (!ahead.isEmpty()) {
      ahead.retainAll(assignment());
      ahead.removeAll(paused());
    }
    return ahead;
  }

  private void report(ConsumerRecords<byte[], byte[]> records) {
    long now = clock.millis();
    Set<TopicPartition> assigned = assignment();
    progress.keySet().retainAll(assigned);
    boolean unread = false;
    boolean known = true;
    long oldest = now;
    long input = now;
    long facts = now;
    for (TopicPartition partition : assigned) {
      Progress read = progress.computeIfAbsent(partition, unused -> new Progress(now));
      if (currentLag(partition).orElse(1) <= 0) {
        read.caughtUp(now);
        continue;
      }
      unread = true;
      read.read(records.records(partition), now);
      if (waiting.contains(partition)) {
        read.paused(now);
      }
      if (read.upToMillis() == Long.MIN_VALUE) {
        known = false;
      } else {
        oldest = Math.min(oldest, read.upToMillis());
      }
      long awaited = read.isStuck(now) ? now : read.upToMillis();
      if (isInput(partition)) {
        input = Math.min(input, awaited);
      } else {
        facts = Math.min(facts, awaited);
      }
    }
    status.polled(this, new Status.Reading(oldest, unread, known));
    boolean gotInput = records.partitions().stream().anyMatch(this::isInput);
    watermark.polled(this, new Watermark.Reading(input, facts, gotInput));
  }

  private boolean isInput(TopicPartition partition) {
    return !partition.topic().equals(factsTopic);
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
    // The client takes any offset that it has looked up for the partition's end, and reports no
    // lag.
    var unused = endOffsets(times.keySet());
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

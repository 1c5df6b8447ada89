package dev.poolsight.agent.stream.internals;

import dev.poolsight.agent.fleet.AgentStatus;
import dev.poolsight.agent.stream.backlog.PartitionProgress;
import dev.poolsight.agent.stream.backlog.Watermark;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * The consumer of a stream thread. It reports how far behind it is, and waits when far ahead. It
 * relies on Streams letting partitions be paused within a poll, and on how the client tracks lag.
 */
public final class WatchedConsumer extends KafkaConsumer<byte[], byte[]> {
  /** Each may keep a whole fetch response on the heap for as long as it waits. */
  private static final int MAX_WAITING = 4;

  private final AgentStatus status;
  private final Watermark watermark;
  private final InstantSource clock;
  private final String factsTopic;
  private final Map<TopicPartition, PartitionProgress> progress = new HashMap<>();

  /** The partitions that sit out this poll. */
  private Set<TopicPartition> waiting = new HashSet<>();

  private long factsMillis = Long.MIN_VALUE;

  public WatchedConsumer(
      Map<String, Object> config,
      AgentStatus status,
      Watermark watermark,
      InstantSource clock,
      String factsTopic) {
    super(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    this.status = status;
    this.watermark = watermark;
    this.clock = clock;
    this.factsTopic = factsTopic;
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
    long nowMillis = clock.millis();
    follow(records, nowMillis);
    report(records, nowMillis);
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
    if (limitMillis == Long.MAX_VALUE) {
      return new HashSet<>();
    }
    long liveMillis = clock.millis() - AgentStatus.BACKLOG_MILLIS;
    Set<TopicPartition> running = new HashSet<>(assignment());
    running.removeAll(paused());
    return progress.entrySet().stream()
        .filter(each -> running.contains(each.getKey()) && isInput(each.getKey()))
        .filter(each -> each.getValue().isBetween(limitMillis, liveMillis))
        .sorted(Comparator.comparingLong(each -> -each.getValue().upToMillis()))
        .limit(MAX_WAITING)
        .map(Map.Entry::getKey)
        .collect(Collectors.toCollection(HashSet::new));
  }

  private void follow(ConsumerRecords<byte[], byte[]> records, long nowMillis) {
    Set<TopicPartition> assigned = assignment();
    Set<TopicPartition> restoring = paused();
    progress.keySet().retainAll(assigned);
    boolean backlogMoved =
        records.partitions().stream()
            .anyMatch(partition -> assigned.contains(partition) && unread(partition) > 0);
    for (TopicPartition partition : assigned) {
      PartitionProgress read =
          progress.computeIfAbsent(partition, unused -> new PartitionProgress(nowMillis));
      long unread = unread(partition);
      if (unread <= 0) {
        read.caughtUp(nowMillis);
        continue;
      }
      read.read(records.records(partition), unread, nowMillis);
      if (waiting.contains(partition) || restoring.contains(partition)) {
        read.paused(nowMillis);
      } else if (backlogMoved) {
        read.queued(nowMillis);
      }
    }
  }

  private void report(ConsumerRecords<byte[], byte[]> records, long nowMillis) {
    boolean unread = false;
    boolean known = true;
    long oldest = nowMillis;
    long input = nowMillis;
    long facts = nowMillis;
    for (Map.Entry<TopicPartition, PartitionProgress> each : progress.entrySet()) {
      PartitionProgress read = each.getValue();
      unread |= read.hasUnread();
      if (read.upToMillis() == Long.MIN_VALUE) {
        known = false;
      } else {
        oldest = Math.min(oldest, read.upToMillis());
      }
      long awaited = read.isStuck(nowMillis) ? nowMillis : read.upToMillis();
      if (isInput(each.getKey())) {
        input = Math.min(input, awaited);
      } else {
        facts = Math.min(facts, awaited);
      }
    }
    // The facts of this poll have not reached their services yet.
    long delivered =
        records.partitions().stream().allMatch(this::isInput)
            ? facts
            : Math.min(facts, factsMillis);
    factsMillis = facts;
    boolean gotInput = records.partitions().stream().anyMatch(this::isInput);
    watermark.polled(
        this,
        new AgentStatus.Reading(nowMillis, oldest, unread, known, input, delivered),
        gotInput);
  }

  /** As many as can be, until that is known. */
  private long unread(TopicPartition partition) {
    return currentLag(partition).orElse(Long.MAX_VALUE);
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

package dev.poolsight.reporter;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** Reads one service's latest advice from the topic until it is stopped, outlasting any outage. */
final class AdviceReader implements Runnable {
  private static final Duration POLL = Duration.ofSeconds(1);
  private static final long RETRY_MILLIS = 3000;

  private final ClientSettings client;
  private final String topic;
  private final byte[] key;
  private final AdviceFollower follower;
  private final Logger log;
  private boolean failing;
  private boolean stopped;

  AdviceReader(
      ClientSettings client, String topic, String service, AdviceFollower follower, Logger log) {
    this.client = client;
    this.topic = topic;
    this.key = service.getBytes(UTF_8);
    this.follower = follower;
    this.log = log;
  }

  /** No resize begins after this returns. The thread ends once it is interrupted as well. */
  synchronized void stop() {
    stopped = true;
  }

  private synchronized boolean isStopped() {
    return stopped;
  }

  @Override
  public void run() {
    while (!isStopped()) {
      try (Consumer<byte[], byte[]> consumer = client.consumer()) {
        try {
          readThroughOutages(consumer);
        } finally {
          Thread.interrupted(); // Kafka's client would give up closing.
        }
      } catch (RuntimeException | LinkageError e) {
        retryLater(e, ClientSettings.RECREATE_AFTER.toMillis());
      }
    }
  }

  private void readThroughOutages(Consumer<byte[], byte[]> consumer) {
    while (!isStopped()) {
      try {
        read(consumer);
      } catch (RetriableException e) {
        retryLater(e, RETRY_MILLIS);
      }
    }
  }

  /** Returns when stopped, or to start again because the topic's partitions changed. */
  private void read(Consumer<byte[], byte[]> consumer) {
    List<TopicPartition> partitions =
        consumer.partitionsFor(topic).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .toList();
    if (partitions.isEmpty()) {
      throw new UnknownTopicOrPartitionException("the agent creates it when it first runs");
    }
    consumer.assign(partitions);
    consumer.seekToBeginning(partitions);
    Map<TopicPartition, Long> backlog = consumer.endOffsets(partitions);
    if (failing) {
      log.info("Reading advice from topic {}.", topic);
    }
    failing = false;
    boolean caughtUp = false;
    ConsumerRecord<byte[], byte[]> latest = null;
    while (!isStopped() && consumer.partitionsFor(topic).size() == partitions.size()) {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
        if (Arrays.equals(record.key(), key) && supersedes(record, latest)) {
          latest = record;
        }
      }
      // Compaction leaves superseded advice behind, which may still look valid.
      caughtUp |=
          backlog.entrySet().stream()
              .allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
      if (caughtUp && latest != null) {
        deliver(latest.value());
        latest = null;
      }
    }
  }

  /** A key moves to another partition when partitions are added. */
  private static boolean supersedes(
      ConsumerRecord<?, ?> record, @Nullable ConsumerRecord<?, ?> earlier) {
    return earlier == null
        || record.partition() == earlier.partition()
        || record.timestamp() >= earlier.timestamp();
  }

  private synchronized void deliver(byte @Nullable [] message) {
    // A tombstone withdraws advice; the pools keep the sizes they have.
    if (message != null && !stopped) {
      follower.follow(message);
    }
  }

  private void retryLater(Throwable failure, long afterMillis) {
    if (isStopped()) {
      return;
    }
    if (!failing) {
      log.warn(
          "Cannot read advice from topic {} at {} ({}). Pools keep their sizes until it works.",
          topic,
          LogText.clean(client.bootstrapServers()),
          LogText.cause(failure));
    }
    failing = true;
    try {
      Thread.sleep(afterMillis);
    } catch (InterruptedException e) {
      stop();
    }
  }
}

package dev.poolsight.agent.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.stream.cluster.TopicNames;
import dev.poolsight.agent.stream.internals.WatchedConsumer;
import dev.poolsight.demo.broker.Topics;
import dev.poolsight.system.TestBroker;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A backlog of 1,000 s in two partitions, of which one has ten times the records. */
class WatchedConsumerTest {
  private final String servers = TestBroker.shared().bootstrapServers();
  private final String topic = TestBroker.uniqueName("backlog");
  private final TopicPartition sparse = new TopicPartition(topic, 0);
  private final TopicPartition dense = new TopicPartition(topic, 1);
  private final Instant now = Instant.now();
  private final long startMillis = now.toEpochMilli() - 1_000_000;
  private final AgentContext agent =
      AgentContext.of(
          Config.defaults(), new TopicNames("app", List.of(topic), "advice", null), () -> now);
  private WatchedConsumer consumer;

  @BeforeEach
  void fillTheTopic() {
    Topics.create(servers, topic, 2);
    try (KafkaProducer<byte[], byte[]> producer =
        new KafkaProducer<>(
            Map.of("bootstrap.servers", servers, "batch.size", 2_000),
            new ByteArraySerializer(),
            new ByteArraySerializer())) {
      for (int second = 0; second < 1_000; second++) {
        int partition = (second % 10 == 0 ? sparse : dense).partition();
        var unused =
            producer.send(
                new ProducerRecord<>(
                    topic, partition, startMillis + 1000L * second, null, new byte[200]));
      }
    }
    consumer =
        new WatchedConsumer(
            Map.of(
                "bootstrap.servers",
                servers,
                "auto.offset.reset",
                "earliest",
                "max.partition.fetch.bytes",
                2_000,
                "fetch.max.wait.ms",
                10),
            agent.status(),
            agent.watermark(),
            agent.clock(),
            agent.topics().facts());
    consumer.assign(List.of(sparse, dense));
  }

  @AfterEach
  void close() {
    consumer.close();
  }

  @Test
  void withLittleHeldThePartitionsDriftApart() {
    assertThat(largestLeadSeconds()).isGreaterThan(600);
  }

  @Test
  void withMuchHeldTheLeaderWaitsAndNothingIsSkipped() {
    agent.watermark().addHeldBytes(agent.budget().maxHeldBytes());

    assertThat(largestLeadSeconds()).isLessThan(300);
    assertThat(consumer.paused()).isEmpty();
  }

  @Test
  void seekingByTimeDoesNotHideTheLag() {
    long offset = consumer.offsetsForTimes(Map.of(dense, startMillis)).get(dense).offset();
    consumer.seek(dense, offset);

    assertThat(consumer.currentLag(dense)).hasValue(900);
  }

  /** Reads every record. */
  private long largestLeadSeconds() {
    long[] largest = {0};
    int[] read = {0, 0};
    await()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(1))
        .atMost(Duration.ofSeconds(60))
        .until(
            () -> {
              consumer.poll(Duration.ofMillis(20)).forEach(record -> read[record.partition()]++);
              largest[0] = Math.max(largest[0], 10L * read[0] - read[1] * 10L / 9);
              return read[0] == 100 && read[1] == 900;
            });
    return largest[0];
  }
}

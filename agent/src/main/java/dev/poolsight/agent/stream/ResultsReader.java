package dev.poolsight.agent.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.agent.stream.cluster.ClientSettings;
import dev.poolsight.agent.stream.cluster.KafkaFaults;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/** Follows the results topic from its start, so that this agent can answer for the whole fleet. */
final class ResultsReader implements AutoCloseable {
  private final AgentContext agent;
  private final ClientSettings settings;
  private final Consumer<Throwable> onFailure;
  private final Thread thread = new Thread(this::run, "poolsight-results");
  private volatile boolean closed;

  ResultsReader(AgentContext agent, ClientSettings settings, Consumer<Throwable> onFailure) {
    this.agent = agent;
    this.settings = settings;
    this.onFailure = onFailure;
  }

  void start() {
    agent.status().fleetLoaded(false);
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler((unused, thrown) -> onFailure.accept(thrown));
    thread.start();
  }

  @Override
  public void close() {
    closed = true;
    thread.interrupt();
  }

  private void run() {
    try (KafkaConsumer<byte[], byte[]> consumer = new KafkaConsumer<>(settings.reader())) {
      while (!closed) {
        try {
          follow(consumer);
        } catch (TimeoutException e) {
          // Try again. The supervisor reports an unreachable broker.
        }
      }
    }
  }

  private void follow(KafkaConsumer<byte[], byte[]> consumer) {
    String topic = agent.topics().results();
    List<TopicPartition> partitions =
        consumer.partitionsFor(topic).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .toList();
    if (partitions.isEmpty()) {
      throw new KafkaFaults.Explained("Topic " + topic + " is not there yet.");
    }
    consumer.assign(partitions);
    Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
    while (!closed) {
      if (!agent.status().fleetLoaded()
          && ends.entrySet().stream()
              .allMatch(end -> consumer.position(end.getKey()) >= end.getValue())) {
        agent.status().fleetLoaded(true);
      }
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(500))) {
        if (record.key() != null) {
          agent
              .snapshot()
              .read(new String(record.key(), UTF_8), record.value(), record.timestamp());
        }
      }
    }
  }
}

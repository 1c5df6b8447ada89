package dev.poolsight.system.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.stream.Agent;
import dev.poolsight.agent.stream.AgentOptions;
import dev.poolsight.demo.broker.Topics;
import dev.poolsight.system.TestBroker;
import dev.poolsight.testkit.sim.Scrape;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;

/**
 * An input topic and an application id that no other test uses.
 *
 * @param kafkaYaml more lines for the config's {@code kafka} section
 */
record Scenario(String servers, String topic, String applicationId, List<String> kafkaYaml) {

  static Scenario on(String servers, String... kafkaYaml) {
    String id = TestBroker.uniqueName("agent");
    return new Scenario(servers, id + "_input", id, List.of(kafkaYaml));
  }

  /** On the shared broker, with its topic of three partitions in place. */
  static Scenario create(String... kafkaYaml) {
    return on(TestBroker.shared().bootstrapServers(), kafkaYaml).withTopic();
  }

  Scenario withTopic() {
    Topics.create(servers, topic, 3);
    return this;
  }

  String yaml() {
    StringBuilder yaml = new StringBuilder("kafka:\n");
    if (kafkaYaml.stream().noneMatch(line -> line.startsWith("partitions"))) {
      yaml.append("  partitions: 6\n");
    }
    if (kafkaYaml.stream().noneMatch(line -> line.startsWith("stale_after"))) {
      // However slowly a test runs, its data stays current.
      yaml.append("  stale_after_seconds: 1800\n");
    }
    kafkaYaml.forEach(line -> yaml.append("  ").append(line).append('\n'));
    return yaml.toString();
  }

  /** Starts an agent in this JVM. */
  Agent agent() {
    return Agent.start(
        new AgentOptions(
            servers, List.of(topic), "127.0.0.1", 0, applicationId, ConfigLoader.parse(yaml())));
  }

  Admin admin() {
    return Admin.create(Map.of("bootstrap.servers", servers));
  }

  /** Spreads the scrapes over the partitions, as a producer with no key does. */
  void send(List<Scrape> scrapes) {
    sendValues(scrapes.stream().map(Scrape::bytes).toList());
  }

  void sendValues(List<byte[]> values) {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (byte[] value : values) {
      records.add(new ProducerRecord<>(topic, records.size() % 3, null, value));
    }
    sendRecords(records);
  }

  /** A record with a Kafka timestamp and key of the caller's choice. */
  ProducerRecord<byte[], byte[]> record(long timestampMillis, String key, String value) {
    return new ProducerRecord<>(
        topic, null, timestampMillis, key.getBytes(UTF_8), value.getBytes(UTF_8));
  }

  void sendRecords(List<ProducerRecord<byte[], byte[]>> records) {
    Map<String, Object> settings =
        Map.of("bootstrap.servers", servers, "compression.type", "lz4", "batch.size", 262_144);
    List<Future<?>> sent = new ArrayList<>();
    try (KafkaProducer<byte[], byte[]> producer =
        new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer())) {
      records.forEach(record -> sent.add(producer.send(record)));
    }
    try {
      for (Future<?> future : sent) {
        future.get();
      }
    } catch (ExecutionException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Everything in the first partition of a topic. */
  List<ConsumerRecord<String, byte[]>> read(String name) {
    List<ConsumerRecord<String, byte[]>> records = new ArrayList<>();
    Map<String, Object> settings = Map.of("bootstrap.servers", servers, "fetch.max.wait.ms", 20);
    try (KafkaConsumer<String, byte[]> consumer =
        new KafkaConsumer<>(settings, new StringDeserializer(), new ByteArrayDeserializer())) {
      TopicPartition partition = new TopicPartition(name, 0);
      consumer.assign(List.of(partition));
      consumer.seekToBeginning(List.of(partition));
      long end = consumer.endOffsets(List.of(partition)).get(partition);
      while (consumer.position(partition) < end) {
        consumer.poll(Duration.ofMillis(100)).forEach(records::add);
      }
    }
    return records;
  }
}

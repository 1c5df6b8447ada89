package dev.poolsight.system.reporter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.poolsight.demo.broker.BrokerProcess;
import dev.poolsight.demo.broker.EmbeddedBroker;
import dev.poolsight.reporter.KafkaMeterRegistry;
import dev.poolsight.reporter.ResizableExecutor;
import dev.poolsight.reporter.ResizablePool;
import dev.poolsight.reporter.Resizer;
import dev.poolsight.system.TestBroker;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.MetricsData;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReporterKafkaTest {
  private final TestBroker broker = TestBroker.shared();
  private final String topic = TestBroker.uniqueName("reporter");

  @Test
  void theLastValuesArePublishedOnCloseUnderTheReplicasKey() throws Exception {
    broker.createTopic(topic, 1);
    KafkaMeterRegistry registry =
        KafkaMeterRegistry.builder("orders", broker.bootstrapServers())
            .topic(topic)
            .replica("pod-1")
            .step(Duration.ofSeconds(1))
            .start();
    registry.counter("jobs").increment();
    patiently().until(() -> registry.sentRecords() > 0);
    registry.counter("jobs").increment(41);
    registry.close();

    List<ConsumerRecord<byte[], byte[]>> records = read(registry.sentRecords());
    assertThat(records)
        .extracting(record -> new String(record.key(), UTF_8))
        .containsOnly("orders/pod-1");
    Metric last =
        MetricsData.parseFrom(records.get(records.size() - 1).value())
            .getResourceMetrics(0)
            .getScopeMetrics(0)
            .getMetrics(0);
    assertThat(last.getSum().getDataPoints(0).getAsDouble()).isEqualTo(42);
  }

  @Test
  void bothStartWithoutABrokerAndTakeUpWorkWhenOneAppears(@TempDir Path dir) throws Exception {
    String address = EmbeddedBroker.reserve(dir);
    Map<String, Object> hurry = Map.of("max.block.ms", 200, "reconnect.backoff.max.ms", 500);
    KafkaMeterRegistry registry =
        KafkaMeterRegistry.builder("orders", address)
            .step(Duration.ofSeconds(1))
            .kafkaProperties(hurry)
            .start();
    registry.counter("jobs");
    ThreadPoolExecutor executor =
        new ThreadPoolExecutor(2, 2, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>());
    Resizer resizer =
        Resizer.builder("orders", address)
            .kafkaProperties(hurry)
            .pool(new ResizableExecutor("work", executor), 1, 10)
            .dryRun(false)
            .start();
    try (resizer) {
      patiently().until(() -> registry.droppedRecords() > 0);
      try (BrokerProcess late = BrokerProcess.start(dir, "-XX:TieredStopAtLevel=1")) {
        late.createTopic("otlp_metrics", 1);
        late.createTopic("poolsight-advice", 1);
        sendTo(address, "poolsight-advice", "orders", advice("orders", 50));
        patiently().until(() -> registry.sentRecords() > 0 && executor.getCorePoolSize() == 10);
        late.kill();
      }
    } finally {
      registry.close();
    }
  }

  @Test
  void onlyTheLatestAdviceOfTheBacklogIsFollowedAndThenEachNewOne() throws Exception {
    broker.createTopic(topic, 3);
    send("orders", advice("orders", 3), advice("orders", 4), advice("orders", 5));
    send("billing", advice("billing", 9));
    Pool pool = new Pool();
    Resizer resizer = builder("orders", pool).dryRun(false).start();
    try (resizer) {
      patiently().until(() -> pool.size() == 5);
      send("orders", "{not json", null, advice("orders", 6));
      patiently().until(() -> pool.size() == 6);
    }
    assertThat(pool.history).containsExactly(2, 5, 6);
  }

  @Test
  void nothingChangesByDefaultNorAfterATombstone() throws Exception {
    broker.createTopic(topic, 1);
    send("departed", advice("departed", 7), null);
    send("orders", advice("orders", 7));
    Pool dry = new Pool();
    Pool departed = new Pool();
    Resizer byDefault = builder("orders", dry).start();
    Resizer afterTombstone = builder("departed", departed).dryRun(false).start();
    try (byDefault;
        afterTombstone) {
      patiently().until(() -> dry.consulted);
      await().during(Duration.ofSeconds(2)).until(() -> departed.size() == 2);
      send("departed", advice("departed", 8));
      patiently().until(() -> departed.size() == 8);
    }
    assertThat(dry.history).containsExactly(2);
    assertThat(departed.history).containsExactly(2, 8);
  }

  private Resizer.Builder builder(String service, Pool pool) {
    return Resizer.builder(service, broker.bootstrapServers())
        .topic(topic)
        // One record a poll, so that the backlog cannot arrive all at once.
        .kafkaProperties(Map.of("max.poll.records", 1, "group.id", "ignored"))
        .pool(pool, 1, 20);
  }

  private static String advice(String service, int size) {
    long now = Instant.now().getEpochSecond();
    return """
        {"version":1,"service":"%s","issued_at_epoch_seconds":%s,"valid_until_epoch_seconds":%s,
         "pools":[{"pool":"work","kind":"executor","recommended_size":%s,"safe_to_apply":true}]}"""
        .formatted(service, now, now + 300, size);
  }

  private void send(String key, String... values) throws ExecutionException, InterruptedException {
    sendTo(broker.bootstrapServers(), topic, key, values);
  }

  private static void sendTo(String address, String topic, String key, String... values)
      throws ExecutionException, InterruptedException {
    try (KafkaProducer<String, String> producer =
        new KafkaProducer<>(
            Map.of("bootstrap.servers", address), new StringSerializer(), new StringSerializer())) {
      for (String value : values) {
        producer.send(new ProducerRecord<>(topic, key, value)).get();
      }
    }
  }

  private List<ConsumerRecord<byte[], byte[]>> read(long count) {
    List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    try (KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(
            Map.of("bootstrap.servers", broker.bootstrapServers(), "auto.offset.reset", "earliest"),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer())) {
      consumer.assign(List.of(new TopicPartition(topic, 0)));
      patiently()
          .until(
              () -> {
                consumer.poll(Duration.ofMillis(200)).forEach(records::add);
                return records.size() >= count;
              });
    }
    return records;
  }

  private static ConditionFactory patiently() {
    return await().pollInSameThread().atMost(Duration.ofSeconds(90));
  }

  private static final class Pool implements ResizablePool {
    final List<Integer> history = new CopyOnWriteArrayList<>(List.of(2));
    volatile boolean consulted;

    @Override
    public String name() {
      return "work";
    }

    @Override
    public String kind() {
      return "executor";
    }

    @Override
    public int size() {
      consulted = true;
      return history.get(history.size() - 1);
    }

    @Override
    public void resize(int size) {
      history.add(size);
    }
  }
}

package dev.poolsight.system.formats;

import static dev.poolsight.system.formats.Analyses.saturation;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.stream.Agent;
import dev.poolsight.agent.stream.AgentOptions;
import dev.poolsight.system.TestBroker;
import dev.poolsight.testkit.Prerequisites;
import dev.poolsight.testkit.wire.Exposition;
import dev.poolsight.testkit.wire.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** However a recording's metrics travel, they give the same saturation throughput. */
class SameAnswerTest {
  static final List<String> RECORDINGS =
      List.of(
          "balanced",
          "connection-bound",
          "cpu-bound",
          "database-lock",
          "mixed-endpoints",
          "overload",
          "pipeline",
          "thread-bound");
  private static final double TOLERANCE = 0.03;
  private static final int PARTITIONS = 4;
  private static final Config CONFIG =
      ConfigLoader.parse(
          Stream.concat(
                  Stream.of("imaging"), Arrays.stream(Wire.values()).map(w -> "pipeline-" + w))
              .map(name -> "  - {name: " + name + ", pipeline: [decode, encode]}\n")
              .collect(joining("", "services:\n", "")));

  private static Path scrapes(String recording) {
    return Prerequisites.shared("recordings/" + recording + "/scrapes.prom.gz");
  }

  private static double expected(String recording) {
    double perSecond =
        saturation(new Analyses(CONFIG).source(scrapes(recording).toString()).report());
    assertThat(perSecond).as(recording).isPositive();
    return perSecond;
  }

  /** Each answer as a share of the expected one, where they differ too much. */
  private static Map<String, Double> outliers(Map<String, Double> ratios) {
    Map<String, Double> outliers = new TreeMap<>(ratios);
    outliers.values().removeIf(ratio -> Math.abs(ratio - 1) <= TOLERANCE);
    return outliers;
  }

  @ParameterizedTest
  @FieldSource("RECORDINGS")
  void fromEveryFileOfTheRunAndInEveryEncoding(String recording) throws IOException {
    double expected = expected(recording);
    Map<String, Analyses> inputs = new TreeMap<>();
    try (Stream<Path> files = Files.list(scrapes(recording).getParent())) {
      for (Path file : files.filter(each -> each.toString().endsWith(".gz")).toList()) {
        inputs.put(file.getFileName().toString(), new Analyses(CONFIG).source(file.toString()));
      }
    }
    List<Exposition> scrapes = Exposition.read(scrapes(recording));
    for (Wire wire : Wire.values()) {
      inputs.put(wire.name(), new Analyses(CONFIG).records(wire.encode(scrapes)));
    }
    Map<String, Double> ratios = new TreeMap<>();
    inputs.forEach((name, input) -> ratios.put(name, saturation(input.report()) / expected));
    assertThat(outliers(ratios)).as(recording).isEmpty();
    assertThat(inputs).allSatisfy((name, input) -> assertThat(input.drops).as(name).isEmpty());
  }

  @Test
  void theOpenTelemetryAgentsDatabasePoolIsKnownAsHikari() {
    Path file = Prerequisites.shared("recordings/connection-bound/otel-agent.otlp.gz");
    assertThat(new Analyses(CONFIG).source(file.toString()).report().limit().kind())
        .isEqualTo("hikari");
  }

  @Test
  void shuffledOverThePartitionsOfOneTopicWithNoKeys() {
    Map<String, Double> expected = new TreeMap<>();
    List<byte[]> records = new ArrayList<>();
    for (String recording : RECORDINGS) {
      double perSecond = expected(recording);
      List<Exposition> scrapes = Exposition.read(scrapes(recording));
      for (Wire wire : Wire.values()) {
        String service = recording + "-" + wire;
        expected.put(service, perSecond);
        records.addAll(
            wire.encode(scrapes.stream().map(s -> s.labelled("application", service)).toList()));
      }
    }
    TestBroker broker = TestBroker.shared();
    String topic = TestBroker.uniqueName("formats");
    broker.createTopic(topic, PARTITIONS);
    send(broker, topic, records);

    AgentOptions options =
        new AgentOptions(
            broker.bootstrapServers(),
            List.of(topic),
            "127.0.0.1",
            0,
            TestBroker.uniqueName("formats-agent"),
            CONFIG);
    try (Agent agent = Agent.start(options)) {
      await()
          .atMost(Duration.ofSeconds(120))
          // An answer from a part of the records could be right by chance.
          .during(Duration.ofSeconds(2))
          .untilAsserted(
              () -> {
                assertThat(agent.fleet().health().ready()).isTrue();
                Map<String, Double> ratios = new TreeMap<>();
                expected.forEach(
                    (service, perSecond) -> {
                      ServiceResult result = agent.fleet().find(service);
                      ratios.put(
                          service, result == null ? 0 : saturation(result.report()) / perSecond);
                    });
                assertThat(outliers(ratios)).isEmpty();
              });
    }
  }

  private static void send(TestBroker broker, String topic, List<byte[]> records) {
    Random random = new Random(7);
    Collections.shuffle(records, random);
    Map<String, Object> settings =
        Map.of(
            "bootstrap.servers", broker.bootstrapServers(), "batch.size", 500_000, "linger.ms", 50);
    try (KafkaProducer<byte[], byte[]> producer =
        new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer())) {
      for (byte[] record : records) {
        var unused =
            producer.send(new ProducerRecord<>(topic, random.nextInt(PARTITIONS), null, record));
      }
    }
  }
}

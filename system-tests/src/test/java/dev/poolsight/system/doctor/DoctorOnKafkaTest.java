package dev.poolsight.system.doctor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.cli.Main;
import dev.poolsight.system.TestBroker;
import dev.poolsight.testkit.Prerequisites;
import dev.poolsight.testkit.wire.Exposition;
import dev.poolsight.testkit.wire.Wire;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.GroupListing;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;

class DoctorOnKafkaTest {
  private final TestBroker broker = TestBroker.shared();
  private final Map<String, Object> client = Map.of("bootstrap.servers", broker.bootstrapServers());
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int doctor(String topics) {
    return Main.run(
        new PrintWriter(out),
        new PrintWriter(err),
        "doctor",
        "--bootstrap-servers=" + broker.bootstrapServers(),
        "--topics=" + topics);
  }

  @Test
  void itReportsOnLiveQuietAndEmptyTopicsAndJoinsNoGroup() throws Exception {
    String live = TestBroker.uniqueName("live");
    String quiet = TestBroker.uniqueName("quiet");
    String empty = TestBroker.uniqueName("empty");
    List.of(live, quiet, empty).forEach(topic -> broker.createTopic(topic, 2));
    List<Exposition> scrapes =
        Exposition.read(Prerequisites.projectRoot().resolve("examples/orders.prom.gz"));
    List<Exposition> other = scrapes.stream().map(s -> s.labelled("application", "pay")).toList();
    long hourAgo = System.currentTimeMillis() - 3_600_000;
    try (var producer =
        new KafkaProducer<>(client, new ByteArraySerializer(), new ByteArraySerializer())) {
      int next = 0;
      for (byte[] sample : Wire.KAFKA_ADAPTER.encode(scrapes)) {
        var unused = producer.send(new ProducerRecord<>(live, next++ % 2, null, sample));
      }
      for (byte[] export : Wire.OTLP_MICROMETER.encode(other)) {
        var unused = producer.send(new ProducerRecord<>(quiet, 0, hourAgo, null, export));
      }
      producer.send(new ProducerRecord<>(live, 1, null, "{\"a\":".getBytes(UTF_8))).get();
    }

    assertThat(doctor(String.join(",", live, quiet, empty))).as("%s", err).isZero();

    assertThat(out.toString())
        .contains("otlp_protobuf", "kafka_adapter_json")
        .contains("orders: 1 replica, 30 intervals of 5 s", "pay: 1 replica, 30 intervals of 5 s")
        .contains("first: " + live + " partition 1 offset ");
    assertThat(err.toString()).contains(empty + " is empty", quiet + " has had no record");
    try (Admin admin = Admin.create(client)) {
      assertThat(admin.listGroups().all().get())
          .map(GroupListing::groupId)
          .doesNotContain("poolsight");
    }
  }

  @Test
  void aMistypedTopicIsNamedAndNotCreated() throws Exception {
    String topic = TestBroker.uniqueName("mistyped");
    assertThat(doctor(topic)).isEqualTo(2);
    assertThat(err.toString()).hasLineCount(1).contains("Topic " + topic + " does not exist");
    try (Admin admin = Admin.create(client)) {
      assertThat(admin.listTopics().names().get()).doesNotContain(topic);
    }
  }
}

package dev.poolsight.system.stream;

import static dev.poolsight.system.stream.Endpoint.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.stream.Agent;
import dev.poolsight.agent.stream.AgentOptions;
import dev.poolsight.testkit.Prerequisites;
import dev.poolsight.testkit.sim.Scrape;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;

/** What the agent reads from its input topics, and what it writes to its own. */
class TopicsTest {
  @Test
  void aFirstStartReadsBackOneWindowAndNoMore() throws Exception {
    Scenario scenario = Scenario.create();
    List<Scrape> recent = Traffic.of("recent", 1, 200);
    List<Scrape> all = new ArrayList<>(Traffic.shift(Traffic.of("old", 1, 200), -600_000));
    all.addAll(recent);
    scenario.sendRecords(
        all.stream()
            .map(scrape -> scenario.record(scrape.timeMillis(), "k", scrape.text()))
            .toList());

    try (Agent agent = scenario.agent()) {
      Endpoint http = new Endpoint(agent.port());
      Figures.undisturbed(recent).awaitAt(http);
      assertThat(http.services()).containsOnlyKeys("recent");
      assertThat(http.service("recent").get("state").asText()).isEqualTo("ok");
    }
  }

  @Test
  void untimedTextWithNoLabelsIsToldApartByKeyAndTimedByKafka() {
    Scenario scenario = Scenario.create();
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (String key : List.of("billing", "search")) {
      for (Scrape scrape : Traffic.of(key, 1, 200)) {
        String bare =
            scrape
                .text()
                .replace(" " + scrape.timeMillis() + "\n", "\n")
                .replaceAll("(application|instance)=\"[^\"]*\",?", "");
        records.add(scenario.record(scrape.timeMillis(), key, bare));
      }
    }
    scenario.sendRecords(records);

    try (Agent agent = scenario.agent()) {
      Endpoint http = new Endpoint(agent.port());
      eventually()
          .untilAsserted(
              () -> assertThat(http.exported()).containsExactlyInAnyOrder("billing", "search"));
      assertThat(http.service("search").get("throughput_per_second").asDouble())
          .isBetween(54., 66.);
    }
  }

  @Test
  void topicsAndPartitionsThatComeLateAreRead() throws Exception {
    Scenario first = Scenario.on(Scenario.create().servers());
    Scenario second = Scenario.on(first.servers());
    List<Scrape> scrapes = Traffic.fleet(2, 240);
    AgentOptions options =
        new AgentOptions(
            first.servers(),
            List.of(first.topic(), second.topic()),
            "127.0.0.1",
            0,
            first.applicationId(),
            ConfigLoader.parse(first.yaml() + "  properties: {metadata.max.age.ms: '1000'}\n"));

    try (Agent agent = Agent.start(options);
        Admin admin = first.admin()) {
      Endpoint http = new Endpoint(agent.port());
      http.awaitNotReady("Topic " + first.topic() + " does not exist");
      assertThat(http.get("/healthz").statusCode()).isEqualTo(200);

      first.withTopic().send(Traffic.part(scrapes, 0, 0.6));
      Figures.undisturbed(Traffic.part(scrapes, 0, 0.6)).awaitAt(http);
      http.awaitNotReady("Topic " + second.topic() + " does not exist");

      second.withTopic().send(Traffic.part(scrapes, 0.6, 0.8));
      Figures.undisturbed(Traffic.part(scrapes, 0, 0.8)).awaitAt(http);
      http.awaitReady();

      admin.createPartitions(Map.of(first.topic(), NewPartitions.increaseTo(8))).all().get();
      first.sendRecords(
          Traffic.part(scrapes, 0.8, 1).stream()
              .map(
                  scrape ->
                      new ProducerRecord<byte[], byte[]>(first.topic(), 7, null, scrape.bytes()))
              .toList());
      Figures.undisturbed(scrapes).awaitAt(http);
    }
  }

  @Test
  void adviceFitsItsSchemaAndADepartedServiceLeavesATombstone() throws Exception {
    Scenario scenario = Scenario.create("forget_after_seconds: 4");
    String adviceTopic = scenario.applicationId() + "-advice";
    scenario.send(Traffic.of("orders", 1, 200));
    Schema schema =
        SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
            .getSchema(
                Files.readString(Prerequisites.projectRoot().resolve("docs/advice.schema.json")));

    try (Agent agent = scenario.agent();
        Admin admin = scenario.admin()) {
      Endpoint http = new Endpoint(agent.port());
      eventually().until(http::exported, List.of("orders")::equals);
      eventually().until(() -> http.services().isEmpty() && http.exported().isEmpty());
      eventually().until(() -> http.metric("poolsight_agent_state_bytes"), bytes -> bytes == 0);

      List<ConsumerRecord<String, byte[]>> records = scenario.read(adviceTopic);
      assertThat(records).extracting(ConsumerRecord::key).containsOnly("orders");
      assertThat(records.get(records.size() - 1).value()).isNull();
      JsonNode advice = Json.MAPPER.readTree(records.get(records.size() - 2).value());
      assertThat(schema.validate(advice)).isEmpty();
      assertThat(advice.get("pools").findValuesAsText("pool")).contains("db");
      assertThat(advice.get("valid_until_epoch_seconds").asLong())
          .isGreaterThan(advice.get("issued_at_epoch_seconds").asLong());
      assertThat(scenario.read(scenario.applicationId() + "-results"))
          .last()
          .matches(record -> record.value() == null);

      ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, adviceTopic);
      assertThat(admin.describeConfigs(List.of(topic)).all().get().get(topic).get("cleanup.policy"))
          .matches(policy -> policy.value().equals("compact"));
    }
  }
}

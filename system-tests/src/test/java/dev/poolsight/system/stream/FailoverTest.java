package dev.poolsight.system.stream;

import static dev.poolsight.system.stream.Endpoint.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.report.Json;
import dev.poolsight.testkit.sim.Scrape;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Agent processes that are killed, join and leave. */
class FailoverTest {
  private static final int SERVICES = 12;

  @TempDir Path dir;

  @Test
  void aKilledAgentComesBackWithTheSameFitsAndAdvice() throws Exception {
    Scenario scenario = Scenario.create("properties: {session.timeout.ms: '6000'}");
    String results = scenario.applicationId() + "-results";
    List<Scrape> scrapes = Traffic.fleet(3, 280);
    Figures early = Figures.undisturbed(Traffic.part(scrapes, 0, 0.7));
    Figures later = Figures.undisturbed(Traffic.part(scrapes, 0, 0.8));
    Map<String, JsonNode> before;
    scenario.send(Traffic.part(scrapes, 0, 0.7));

    try (AgentProcess agent = AgentProcess.start(dir, scenario)) {
      Endpoint http = agent.http();
      early.awaitAt(http);
      // What is committed can come back only from the changelog; the rest is read a second time.
      awaitCommitted(scenario);
      scenario.send(Traffic.part(scrapes, 0.7, 0.8));
      later.awaitAt(http);
      before = http.services();
      agent.kill();
    }
    int writtenBefore = scenario.read(results).size();

    try (AgentProcess agent = AgentProcess.start(dir, scenario)) {
      Endpoint http = agent.http();
      eventually().until(() -> http.exported().size() == 3);
      later.awaitAt(http);
      before.forEach(
          (name, was) ->
              assertThat(http.service(name).findValues("recommended_size"))
                  .isNotEmpty()
                  .isEqualTo(was.findValues("recommended_size")));

      scenario.send(Traffic.part(scrapes, 0.8, 1));
      Figures.undisturbed(scrapes).awaitAt(http);
      agent.stop();
      agent.assertTidyLog();
    }
    List<ConsumerRecord<String, byte[]>> written = scenario.read(results);
    assertThat(written.size()).isGreaterThan(writtenBefore);
    for (ConsumerRecord<String, byte[]> record : written.subList(writtenBefore, written.size())) {
      assertThat(Json.MAPPER.readTree(record.value()).at("/result/report/state").asText())
          .isEqualTo("ok");
    }
  }

  @Test
  void eachServiceHasOneExporterAsAgentsJoinLeaveAndDie() throws Exception {
    Scenario scenario = Scenario.create();
    List<Scrape> scrapes = Traffic.fleet(SERVICES, 240);
    scenario.send(Traffic.part(scrapes, 0, 0.7));

    try (AgentProcess first = AgentProcess.start(dir, scenario);
        Admin admin = scenario.admin()) {
      Endpoint a = first.http();
      awaitOneExporterEach(a);
      try (AgentProcess second = AgentProcess.start(dir, scenario);
          AgentProcess third = AgentProcess.start(dir, scenario)) {
        Endpoint b = second.http();
        Endpoint c = third.http();
        awaitOneExporterEach(a, b, c);
        scenario.send(Traffic.part(scrapes, 0.7, 0.8));
        Figures shared = Figures.undisturbed(Traffic.part(scrapes, 0, 0.8));
        List.of(a, b, c).forEach(shared::awaitAt);

        second.stop();
        assertThat(members(admin, scenario)).as("a clean stop leaves the group").isEqualTo(2);
        System.out.println("Takeover after a clean stop: " + awaitOneExporterEach(a, c));

        scenario.send(Traffic.part(scrapes, 0.8, 0.9));
        first.kill();
        scenario.send(Traffic.part(scrapes, 0.9, 1));
        Duration takeover = awaitOneExporterEach(c);
        System.out.println("Takeover after kill -9: " + takeover);
        assertThat(takeover).isLessThan(Duration.ofSeconds(30));
        Figures.undisturbed(scrapes).awaitAt(c);
        List.of(first, second, third).forEach(AgentProcess::assertTidyLog);
      }
    }
  }

  private static Duration awaitOneExporterEach(Endpoint... agents) {
    long start = System.nanoTime();
    List<String> services = IntStream.range(0, SERVICES).mapToObj(i -> "s" + i).toList();
    eventually()
        .untilAsserted(
            () -> {
              List<String> exported = new ArrayList<>();
              for (Endpoint agent : agents) {
                assertThat(agent.isReady()).isTrue();
                assertThat(agent.exported()).isNotEmpty();
                exported.addAll(agent.exported());
              }
              assertThat(exported).containsExactlyInAnyOrderElementsOf(services);
            });
    return Duration.ofNanos(System.nanoTime() - start);
  }

  private static int members(Admin admin, Scenario scenario) throws Exception {
    String group = scenario.applicationId();
    return admin.describeConsumerGroups(List.of(group)).all().get().get(group).members().size();
  }

  private static void awaitCommitted(Scenario scenario) {
    try (Admin admin = scenario.admin()) {
      eventually()
          .until(
              () ->
                  admin
                      .listConsumerGroupOffsets(scenario.applicationId())
                      .partitionsToOffsetAndMetadata()
                      .get()
                      .keySet()
                      .stream()
                      .anyMatch(partition -> partition.topic().endsWith("-repartition")));
    }
  }
}

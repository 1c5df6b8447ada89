package dev.poolsight.system.stream;

import static dev.poolsight.system.stream.Endpoint.eventually;
import static dev.poolsight.system.stream.UpgradeFleet.FOLLOWER;
import static dev.poolsight.system.stream.UpgradeFleet.PEAKED;
import static dev.poolsight.system.stream.UpgradeFleet.POOL;
import static dev.poolsight.system.stream.UpgradeFleet.RESIZED;
import static dev.poolsight.system.stream.UpgradeFleet.RISING;
import static dev.poolsight.system.stream.UpgradeFleet.SHARING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.zaxxer.hikari.HikariDataSource;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The last release and today's agent on one broker, as processes, seen only through HTTP and Kafka.
 * It is one story, because each step needs the state that the step before it stored.
 */
class UpgradeTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String SATURATION = "/saturation_throughput_per_second/estimate";

  /** The two versions need not estimate alike, but lost state moves a figure much further. */
  private static final Percentage SAME_FIT = withinPercentage(5);

  /** A claim on a budget takes a few results to be published, read back and granted. */
  private static final int MAX_BUDGET_ROUNDS = 20;

  @TempDir Path dir;

  private final List<AgentProcess> agents = new ArrayList<>();
  private Scenario scenario;
  private UpgradeFleet fleet;

  @AfterEach
  void endAgents() {
    agents.forEach(AgentProcess::close);
  }

  @Test
  void todaysAgentTakesOverFromTheReleaseRunsBesideItAndHandsBack() throws Exception {
    Release release = Release.build();
    scenario = Scenario.create("partitions: 2", "stale_after_seconds: 7200");
    fleet = new UpgradeFleet(scenario);

    Map<String, JsonNode> stored = storeState(start(release.agentJar()));
    int resultsOfLearning = scenario.read(scenario.applicationId() + "-results").size();
    deleteInput();

    AgentProcess today = start(AgentProcess.packagedJar());
    assertTakesOver(today.http(), stored);
    assertThat(today.http().metric("poolsight_agent_records_total")).as("input read").isZero();
    assertDampingGoesOn(today.http(), stored);
    assertTheOldResizerFollows(today.http(), release);

    Map<String, JsonNode> beforeSharing = today.http().services();
    AgentProcess old = start(release.agentJar());
    awaitSharing(old.http(), today.http());
    assertSameFits(old.http(), beforeSharing);
    assertBudgetIsKept(old.http(), today.http());
    assertBothAnswerForAll(old.http(), today.http());

    Map<String, JsonNode> beforeRollback = today.http().services();
    stop(today);
    assertTakesOver(old.http(), beforeRollback);

    today = start(AgentProcess.packagedJar());
    awaitSharing(old.http(), today.http());
    // It skips the metrics that only today's catalogue reads. FactIdsTest guards those that it
    // knows.
    stop(old, "unknown_fact");
    assertTakesOver(today.http(), beforeRollback);
    stop(today);

    assertNeverLearningAfter(resultsOfLearning);
    assertNoAdviceEverBrokeTheBudget();
  }

  private Map<String, JsonNode> storeState(AgentProcess release) {
    Endpoint http = release.http();
    fleet.sendPast();
    fleet.setUtilisation(RISING, 0.8);
    fleet.advance(300, http);
    fleet.setUtilisation(RISING, 0.93);
    fleet.advance(240, http);
    fleet.resize(RESIZED, 12);
    fleet.advance(30, http);
    Map<String, JsonNode> stored = http.services();
    stop(release);

    // What follows proves nothing unless the stored state is what decides these.
    assertThat(stored.get(PEAKED).at("/limit/kind").asText()).isEqualTo("downstream");
    assertThat(stored.get(PEAKED).at("/load/peak_per_second").asDouble())
        .isGreaterThan(3 * stored.get(PEAKED).get("throughput_per_second").asDouble());
    assertThat(recommended(stored.get(RISING)))
        .isNotIn(fleet.size(RISING), needed(stored.get(RISING)));
    assertThat(isSafe(stored.get(RESIZED))).isFalse();
    return stored;
  }

  /** With the input gone, all that the next agent knows comes from the stored state. */
  private void deleteInput() throws Exception {
    Map<TopicPartition, RecordsToDelete> all = new HashMap<>();
    try (Admin admin = scenario.admin()) {
      for (String topic :
          List.of(scenario.topic(), scenario.applicationId() + "-facts-repartition")) {
        admin
            .describeTopics(List.of(topic))
            .allTopicNames()
            .get()
            .get(topic)
            .partitions()
            .forEach(
                info ->
                    all.put(
                        new TopicPartition(topic, info.partition()),
                        RecordsToDelete.beforeOffset(-1)));
      }
      admin.deleteRecords(all).all().get();
    }
  }

  /** An agent exports only what it has assessed itself, so these are not the other's results. */
  private void assertTakesOver(Endpoint agent, Map<String, JsonNode> before) {
    eventually().until(() -> agent.isReady() && agent.exported().size() == before.size());
    assertSameFits(agent, before);
    JsonNode rising = agent.service(RISING);
    assertThat(recommended(rising))
        .as("the damped size, which was%n%s%nand is%n%s", before.get(RISING), rising)
        .isEqualTo(recommended(before.get(RISING)));
  }

  private void assertSameFits(Endpoint agent, Map<String, JsonNode> before) {
    fleet.awaitCurrent(agent);
    Map<String, JsonNode> now = agent.services();
    before.forEach(
        (name, was) -> {
          JsonNode is = now.get(name);
          for (String figure :
              List.of(SATURATION, "/throughput_per_second", "/load/peak_per_second")) {
            assertThat(is.at(figure).asDouble())
                .as("%s of %s, which was%n%s%nand is%n%s", figure, name, was, is)
                .isPositive()
                .isCloseTo(was.at(figure).asDouble(), SAME_FIT);
          }
          assertThat(is.at("/limit/kind"))
              .as("the limit of %s", is)
              .isEqualTo(was.at("/limit/kind"));
        });
  }

  private void assertDampingGoesOn(Endpoint today, Map<String, JsonNode> stored) {
    fleet.advance(30, today);
    assertThat(isSafe(today.service(RESIZED))).as("60 s into a hold of 180").isFalse();
    fleet.advance(150, today);
    assertThat(isSafe(today.service(RESIZED)))
        .as("after the hold: %s", today.service(RESIZED))
        .isTrue();
    assertThat(recommended(today.service(RISING))).isEqualTo(recommended(stored.get(RISING)));
  }

  private void assertTheOldResizerFollows(Endpoint today, Release release) throws Exception {
    try (HikariDataSource pool = new HikariDataSource()) {
      pool.setPoolName(POOL);
      pool.setMaximumPoolSize(fleet.size(FOLLOWER));
      AutoCloseable resizer = release.startResizer(FOLLOWER, scenario, pool);
      try (resizer) {
        fleet.setUtilisation(FOLLOWER, 0.9);
        fleet.advance(300, today);
        JsonNode follower = today.service(FOLLOWER);
        assertThat(recommended(follower)).as("%s", follower).isGreaterThan(fleet.size(FOLLOWER));
        assertThat(isSafe(follower)).as("%s", follower).isTrue();
        eventually().until(pool::getMaximumPoolSize, size -> size == recommended(follower));
      }
    }
  }

  private void awaitSharing(Endpoint one, Endpoint other) {
    eventually()
        .untilAsserted(
            () -> {
              assertThat(one.isReady() && other.isReady()).isTrue();
              assertThat(Stream.concat(one.exported().stream(), other.exported().stream()))
                  .containsExactlyInAnyOrderElementsOf(fleet.names());
              assertThat(one.exported()).filteredOn(SHARING::contains).hasSize(1);
            });
  }

  /**
   * Both services come to need more than the budget holds, in unequal parts. An agent that could
   * not read the other's claim would assume an equal share, and so cut one or give the other all.
   */
  private void assertBudgetIsKept(Endpoint old, Endpoint today) {
    SHARING.forEach(name -> fleet.setUtilisation(name, 0.9));
    fleet.advance(300, old, today);
    for (int round = 0;
        round < MAX_BUDGET_ROUNDS && !SHARING.stream().allMatch(name -> mayGrow(today, name));
        round++) {
      fleet.advance(Traffic.SCRAPE_SECONDS, old, today);
    }
    int connections = 0;
    for (String name : SHARING) {
      JsonNode service = today.service(name);
      assertThat(mayGrow(today, name)).as("%s", service).isTrue();
      assertThat(recommended(service)).as("%s", service).isLessThan(needed(service));
      connections += recommended(service) * service.get("recommended_replicas").asInt();
    }
    assertThat(connections).isLessThanOrEqualTo(UpgradeFleet.BUDGET_CONNECTIONS);
  }

  private boolean mayGrow(Endpoint agent, String name) {
    JsonNode service = agent.service(name);
    return isSafe(service) && recommended(service) > fleet.size(name);
  }

  private void assertBothAnswerForAll(Endpoint old, Endpoint today) throws IOException {
    assertSameFits(old, today.services());
    for (String name : fleet.names()) {
      JsonNode byOld = whatIfHalved(old, name);
      JsonNode byToday = whatIfHalved(today, name);
      assertThat(byToday.at("/what_if" + SATURATION).asDouble())
          .as("what if %s had half its connections", name)
          .isPositive()
          .isCloseTo(byOld.at("/what_if" + SATURATION).asDouble(), SAME_FIT);
      if (!name.equals(PEAKED)) {
        assertThat(byToday.at("/what_if" + SATURATION).asDouble())
            .isCloseTo(byToday.at("/current" + SATURATION).asDouble() / 2, SAME_FIT);
      }
    }
  }

  private JsonNode whatIfHalved(Endpoint agent, String name) throws IOException {
    HttpResponse<String> answer =
        agent.get("/api/v1/what-if?service=" + name + "&set=hikari=" + fleet.size(name) / 2);
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
    return JSON.readTree(answer.body());
  }

  private void assertNeverLearningAfter(int results) throws IOException {
    List<ConsumerRecord<String, byte[]>> all = scenario.read(scenario.applicationId() + "-results");
    assertThat(all).hasSizeGreaterThan(results);
    for (ConsumerRecord<String, byte[]> record : all.subList(results, all.size())) {
      assertThat(JSON.readTree(record.value()).at("/result/report/state").asText())
          .as("the state of %s at offset %s", record.key(), record.offset())
          .isIn("ok", "at_risk", "saturated");
    }
  }

  /** Replays the advice topic as resizers and an autoscaler would follow it. */
  private void assertNoAdviceEverBrokeTheBudget() throws IOException {
    Map<String, Integer> connections = new HashMap<>();
    List<Integer> totals = new ArrayList<>();
    for (ConsumerRecord<String, byte[]> record :
        scenario.read(scenario.applicationId() + "-advice")) {
      JsonNode advice = JSON.readTree(record.value());
      JsonNode pool = pool(advice);
      if (SHARING.contains(record.key()) && pool.path("safe_to_apply").asBoolean()) {
        int replicas = advice.path("recommended_replicas").asInt(1);
        connections.put(record.key(), pool.get("recommended_size").asInt() * replicas);
        totals.add(connections.values().stream().mapToInt(Integer::intValue).sum());
      }
    }
    assertThat(Collections.max(totals)).isLessThanOrEqualTo(UpgradeFleet.BUDGET_CONNECTIONS);
  }

  private AgentProcess start(Path jar) throws IOException {
    AgentProcess agent = AgentProcess.start(jar, dir, scenario, UpgradeFleet.CONFIG);
    agents.add(agent);
    return agent;
  }

  /** Whatever an agent could not read, it has counted and logged by now. */
  private static void stop(AgentProcess agent, String... allowedCauses) {
    assertThat(
            agent
                .http()
                .metrics()
                .lines()
                .filter(line -> line.startsWith("poolsight_agent_dropped_total"))
                .filter(line -> Stream.of(allowedCauses).noneMatch(line::contains)))
        .allMatch(line -> line.matches(".* 0(\\.0)?"));
    agent.stop();
    agent.assertTidyLog();
    assertThat(agent.log()).doesNotContain("unreadable", "internal_error");
  }

  private static JsonNode pool(JsonNode service) {
    for (JsonNode pool : service.path("pools")) {
      if (pool.get("pool").asText().equals(POOL)) {
        return pool;
      }
    }
    return JSON.missingNode();
  }

  private static int recommended(JsonNode service) {
    return pool(service).required("recommended_size").asInt();
  }

  private static int needed(JsonNode service) {
    return pool(service).requiredAt("/advice/needed_size").asInt();
  }

  private static boolean isSafe(JsonNode service) {
    return pool(service).requiredAt("/advice/safe_to_apply").asBoolean();
  }
}

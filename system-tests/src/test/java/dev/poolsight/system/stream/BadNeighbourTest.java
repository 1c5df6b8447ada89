package dev.poolsight.system.stream;

import static dev.poolsight.system.stream.Endpoint.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.system.TestBroker;
import dev.poolsight.testkit.sim.Scrape;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One agent process takes each kind of bad input, while an ordinary service must not notice. */
class BadNeighbourTest {
  private static final int LIMIT_MEGABYTES = 4;

  @TempDir static Path dir;
  private static String deadLetters;
  private static Scenario scenario;
  private static AgentProcess agent;
  private static Endpoint http;

  @BeforeAll
  static void start() throws Exception {
    deadLetters = TestBroker.uniqueName("dead");
    scenario =
        Scenario.create(
            "dead_letter_topic: " + deadLetters, "max_state_megabytes: " + LIMIT_MEGABYTES);
    agent = AgentProcess.start(dir, scenario);
    http = agent.http();
    http.awaitReady();
  }

  @AfterAll
  static void stop() {
    try (AgentProcess running = agent) {
      running.assertTidyLog();
      assertThat(http.dropped("internal_error")).isZero();
    }
  }

  @Test
  void junkIsCountedLoggedOnceAndSentToDeadLetters() throws Exception {
    Random random = new Random(1);
    List<byte[]> junk = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      byte[] bytes = new byte[i == 0 ? 1_000_000 : 100 + i];
      random.nextBytes(bytes);
      junk.add(bytes);
    }
    double before = http.metric("poolsight_agent_dropped_total");

    sendBesideAnOrdinaryService(junk);

    eventually().until(() -> scenario.read(deadLetters).size(), size -> size == junk.size());
    assertThat(http.metric("poolsight_agent_dropped_total") - before).isGreaterThanOrEqualTo(200);
    ConsumerRecord<String, byte[]> letter = scenario.read(deadLetters).get(0);
    String cause = header(letter, "cause");
    assertThat(header(letter, "topic")).isEqualTo(scenario.topic());
    assertThat(scenario.read(deadLetters))
        .anySatisfy(record -> assertThat(record.value()).isEqualTo(junk.get(7)));
    assertThat(agent.log().lines().filter(line -> line.contains("(" + cause + ")")))
        .hasSizeBetween(1, 2)
        .allMatch(
            line -> line.matches(".*topic " + scenario.topic() + " partition \\d offset \\d+.*"));
  }

  @Test
  void aPairOfPrometheusServersCountsOnce() throws Exception {
    List<Scrape> once = Traffic.of("paired", 2, 200);
    List<Scrape> twice = new ArrayList<>();
    for (Scrape scrape : once) {
      twice.add(Traffic.replace(scrape, "application=", "prometheus_replica=\"a\",application="));
      twice.add(Traffic.replace(scrape, "application=", "prometheus_replica=\"b\",application="));
    }

    sendBesideAnOrdinaryService(twice.stream().map(Scrape::bytes).toList());

    Figures.undisturbed(once).awaitAt(http);
  }

  @ParameterizedTest
  @ValueSource(ints = {-5, 5})
  void aClockThatIsHoursOutOnOneReplicaLeavesItsServiceCurrent(int hours) throws Exception {
    String name = "clock" + hours;
    List<Scrape> right = Traffic.of(name, 3, 200);
    String wrong = right.get(0).instance();
    double capacity =
        Double.parseDouble(
            Figures.undisturbed(right)
                .byService()
                .get(name)
                .get("/saturation_throughput_per_second/estimate"));

    sendBesideAnOrdinaryService(
        right.stream()
            .map(s -> s.instance().equals(wrong) ? Traffic.shift(s, hours * 3_600_000L) : s)
            .map(Scrape::bytes)
            .toList());

    eventually()
        .untilAsserted(
            () -> {
              JsonNode service = http.service(name);
              assertThat(service.path("state").asText()).isEqualTo("ok");
              assertThat(service.get("replicas").asInt()).isGreaterThanOrEqualTo(2);
              assertThat(
                      service.at("/saturation_throughput_per_second/estimate").asDouble()
                          / service.get("replicas").asInt())
                  .isCloseTo(capacity / 3, withinPercentage(5));
            });
  }

  @Test
  void aLabelExplosionIsCutOffAndCounted() throws Exception {
    long now = System.currentTimeMillis();
    List<byte[]> records = new ArrayList<>();
    for (int record = 0; record < 20; record++) {
      StringBuilder text = new StringBuilder();
      for (int i = 0; i < 3000; i++) {
        text.append(
            "hikaricp_connections_max{application=\"wild\",instance=\"a\",pool=\"p%d-%d\"} 5 %d\n"
                .formatted(record, i, now - 1000L * (20 - record)));
      }
      records.add(text.toString().getBytes(UTF_8));
    }
    double before = http.metric("poolsight_agent_dropped_total");

    sendBesideAnOrdinaryService(records);

    assertThat(http.metric("poolsight_agent_dropped_total")).isGreaterThan(before);
    assertThat(http.service("wild").path("pools").size()).isLessThanOrEqualTo(100);
    assertStateIsBounded();
  }

  @Test
  void replicasThatChurnByTheThousandStayWithinTheLimit() throws Exception {
    List<Scrape> template = Traffic.of("churn", 1, 200);
    List<byte[]> records = new ArrayList<>();
    for (int i = 0; i < 8000; i++) {
      Scrape scrape = template.get(i * template.size() / 8000);
      records.add(Traffic.replace(scrape, scrape.instance(), "pod-" + i).bytes());
    }

    sendBesideAnOrdinaryService(records);

    assertThat(http.dropped("state_limit")).isPositive();
    eventually()
        .until(() -> http.service("churn").path("findings").toString().contains("state_limit"));
    assertStateIsBounded();
  }

  private static void assertStateIsBounded() {
    eventually()
        .until(() -> http.metric("poolsight_agent_state_bytes"), b -> b <= LIMIT_MEGABYTES << 20);
  }

  private static void sendBesideAnOrdinaryService(List<byte[]> bad) throws Exception {
    List<Scrape> good = Traffic.of(TestBroker.uniqueName("ordinary"), 2, 200);
    List<byte[]> mixed = new ArrayList<>();
    for (int i = 0; i < good.size(); i++) {
      mixed.addAll(bad.subList(bad.size() * i / good.size(), bad.size() * (i + 1) / good.size()));
      mixed.add(good.get(i).bytes());
    }
    scenario.sendValues(mixed);
    Figures.undisturbed(good).awaitAt(http);
  }

  private static String header(ConsumerRecord<?, ?> record, String name) {
    return new String(record.headers().lastHeader("poolsight." + name).value(), UTF_8);
  }
}

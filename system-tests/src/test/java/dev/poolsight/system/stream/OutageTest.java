package dev.poolsight.system.stream;

import static dev.poolsight.system.stream.Endpoint.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.poolsight.demo.broker.BrokerProcess;
import dev.poolsight.demo.broker.EmbeddedBroker;
import dev.poolsight.testkit.sim.Scrape;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A broker process that starts late, is killed, and comes back. */
class OutageTest {
  private static final String QUICK_START = "-XX:TieredStopAtLevel=1";

  @TempDir Path dir;

  @Test
  void recoversFromAShortOutage() throws Exception {
    surviveOutage(Duration.ofSeconds(1));
  }

  /** The longer one outlasts the producer's two minutes of retries. */
  @Tag("slow")
  @ParameterizedTest
  @ValueSource(ints = {60, 150})
  void recoversFromALongOutage(int seconds) throws Exception {
    surviveOutage(Duration.ofSeconds(seconds));
  }

  private void surviveOutage(Duration length) throws Exception {
    Path brokerDir = dir.resolve("broker");
    Scenario scenario = Scenario.on(EmbeddedBroker.reserve(brokerDir));
    String unreachable = "Cannot reach Kafka at " + scenario.servers();
    List<Scrape> scrapes = Traffic.fleet(3, 240);
    Figures early = Figures.undisturbed(Traffic.part(scrapes, 0, 0.7));

    try (AgentProcess agent = AgentProcess.start(dir, scenario)) {
      Endpoint http = agent.http();
      http.awaitNotReady(unreachable);

      try (BrokerProcess broker = BrokerProcess.start(brokerDir, QUICK_START)) {
        scenario.withTopic().send(Traffic.part(scrapes, 0, 0.7));
        early.awaitAt(http);
        http.awaitReady();
        broker.kill();
      }
      http.awaitNotReady(unreachable);
      await()
          .during(length)
          .atMost(length.plusSeconds(60))
          .pollInterval(Duration.ofSeconds(1))
          .untilAsserted(
              () -> {
                assertThat(http.isReady()).isFalse();
                assertThat(http.get("/healthz").statusCode()).isEqualTo(200);
                assertThat(states(http)).containsOnly("stale");
                assertThat(Figures.of(http.services())).isEqualTo(early);
                assertThat(http.exported()).hasSize(3);
              });

      try (BrokerProcess broker = BrokerProcess.start(brokerDir, QUICK_START)) {
        long start = System.nanoTime();
        assertThat(broker.bootstrapServers()).isEqualTo(scenario.servers());
        scenario.send(Traffic.part(scrapes, 0.7, 1));
        Figures.undisturbed(scrapes).awaitAt(http);
        http.awaitReady();
        eventually().untilAsserted(() -> assertThat(states(http)).containsOnly("ok"));
        System.out.println("Recovered in " + Duration.ofNanos(System.nanoTime() - start));
        agent.assertTidyLog();
        assertThat(agent.log().lines().filter(line -> line.contains(unreachable)))
            .as("one line for each outage")
            .hasSize(2);
        broker.kill();
      }
    }
  }

  private static List<String> states(Endpoint http) {
    return http.services().values().stream().map(service -> service.get("state").asText()).toList();
  }
}

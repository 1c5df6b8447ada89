package dev.poolsight.system.stream;

import static dev.poolsight.system.stream.Endpoint.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.report.Json;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Simulation;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Hours and days of data through one agent process. */
@Tag("slow")
class LongRunTest {
  private static final int DAY_SECONDS = 86_400;

  @TempDir Path dir;

  @Test
  void hoursOfBacklogAreNeverShownAsCurrent() throws Exception {
    Scenario scenario = Scenario.create("stale_after_seconds: 300");
    List<Scrape> scrapes = Traffic.fleet(10, 4 * 3600);
    // Less than the one window that a first start reads.
    List<Scrape> beforeTheStop = Traffic.part(scrapes, 0, 0.012);
    sendAsOfTheirTime(scenario, beforeTheStop);
    try (AgentProcess agent = AgentProcess.start(dir, scenario)) {
      Figures.undisturbed(beforeTheStop).awaitAt(agent.http());
      agent.stop();
    }
    sendAsOfTheirTime(scenario, Traffic.part(scrapes, 0.012, 1));
    Figures undisturbed = Figures.undisturbed(scrapes);

    try (AgentProcess agent = AgentProcess.start(dir, scenario)) {
      long start = System.nanoTime();
      Endpoint http = agent.http();
      http.awaitNotReady("Catching up");
      undisturbed.awaitAt(http);
      http.awaitReady();
      System.out.println(
          scrapes.size()
              + " records of backlog took "
              + Duration.ofNanos(System.nanoTime() - start));
      assertThat(http.service("s0").get("state").asText()).isEqualTo("ok");
      assertThat(http.dropped("late_sample")).isZero();
      agent.assertTidyLog();
    }
    for (ConsumerRecord<String, byte[]> record :
        scenario.read(scenario.applicationId() + "-results")) {
      JsonNode report = Json.MAPPER.readTree(record.value()).at("/result/report");
      if (record.timestamp() / 1000 - report.get("observed_at_epoch_seconds").asLong() > 302) {
        assertThat(report.get("state").asText()).isEqualTo("stale");
      }
    }
  }

  /** Ten services get new pods every hour, and ten more live for a day each. */
  @Test
  void aWeekLeavesTheHeapFlatAndTheStateBounded() throws Exception {
    // Kafka's buffers come and go, and at their usual size would hide a slow leak.
    Scenario scenario =
        Scenario.create(
            "forget_after_seconds: 15",
            "properties: {buffer.memory: 1048576, fetch.max.bytes: 262144}");
    Simulation simulation = new Simulation(Traffic.service("NAME", 2), 7);
    long shiftMillis = System.currentTimeMillis() - 7_000L * DAY_SECONDS - simulation.nowMillis();
    double[] heapBytes = new double[7];
    double[] stateBytes = new double[7];

    try (AgentProcess agent = AgentProcess.start(dir, scenario)) {
      Endpoint http = agent.http();
      for (int day = 0; day < 7; day++) {
        List<Scrape> scrapes = List.of();
        for (int quarter = 0; quarter < 4; quarter++) {
          Load load = Load.steps(DAY_SECONDS / 4.0, 4 + 3 * quarter);
          scrapes = Traffic.shift(simulation.record(load, DAY_SECONDS / 4.0, 60), shiftMillis);
          scenario.sendValues(copies(scrapes, day));
        }
        Scrape last = scrapes.get(scrapes.size() - 1);
        eventually()
            .until(
                () -> {
                  // The living keep sending while yesterday's services are forgotten.
                  scenario.sendValues(copies(List.of(last), (int) dayOf(last, shiftMillis)));
                  return http.metric("poolsight_agent_services") == 20
                      && http.exported().size() == 20
                      && http.services().values().stream()
                          .allMatch(
                              service ->
                                  service.get("observed_at_epoch_seconds").asLong()
                                      >= last.timeMillis() / 1000 - 60);
                });
        heapBytes[day] = agent.liveHeapBytes();
        stateBytes[day] = http.metric("poolsight_agent_state_bytes");
        System.out.printf(
            "Day %d: live heap %.1f MB, state %.0f kB%n",
            day + 1, heapBytes[day] / 1e6, stateBytes[day] / 1e3);
      }
      assertThat(http.exported()).hasSize(20);
      assertThat(http.dropped("internal_error")).isZero();
      agent.assertTidyLog();
    }
    assertThat(heapBytes[6]).isLessThan(1.15 * heapBytes[1]);
    assertThat(stateBytes[6]).isLessThan(1.5 * stateBytes[1]);
  }

  private static long dayOf(Scrape scrape, long shiftMillis) {
    return (scrape.timeMillis() - shiftMillis - Simulation.START_MILLIS - 1000)
        / 1000
        / DAY_SECONDS;
  }

  private static List<byte[]> copies(List<Scrape> scrapes, int day) {
    List<byte[]> records = new ArrayList<>();
    for (Scrape scrape : scrapes) {
      String pod = scrape.instance() + "-" + scrape.timeMillis() / 3_600_000;
      Scrape renamed = Traffic.replace(scrape, scrape.instance(), pod);
      for (int i = 0; i < 10; i++) {
        records.add(Traffic.replace(renamed, "NAME", "lasting" + i).bytes());
        records.add(Traffic.replace(scrape, "NAME", "day" + day + "-" + i).bytes());
      }
    }
    return records;
  }

  private static void sendAsOfTheirTime(Scenario scenario, List<Scrape> scrapes) {
    scenario.sendRecords(
        scrapes.stream()
            .map(scrape -> scenario.record(scrape.timeMillis(), scrape.instance(), scrape.text()))
            .toList());
  }
}

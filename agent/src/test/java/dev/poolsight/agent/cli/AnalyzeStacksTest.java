package dev.poolsight.agent.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.report.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.StringJoiner;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AnalyzeStacksTest {
  private static final long START_SECONDS = 1_750_000_000;
  private static final String CAPACITY = "/saturation_throughput_per_second/";

  /** 184 requests a second, of one second each. A value that ends in /s is a counter's rate. */
  private static final String REQUESTS =
      """
      http_server_requests_seconds_count{status="200",uri="/a"} 184/s
      http_server_requests_seconds_sum{status="200",uri="/a"} 184/s
      process_cpu_seconds_total 0.3/s
      process_uptime_seconds 1/s
      system_cpu_count 4
      """;

  private static final String TOMCAT =
      "tomcat_threads_config_max_threads 200\ntomcat_threads_busy_threads 184\n";

  @TempDir Path dir;

  private Path recording(String pools) throws IOException {
    StringBuilder text = new StringBuilder();
    for (int t = 0; t <= 300; t += 10) {
      for (String line : (REQUESTS + pools).lines().toList()) {
        String[] parts = line.split(" ", 2);
        double value = Double.parseDouble(parts[1].replace("/s", ""));
        text.append(parts[0] + " " + (line.endsWith("/s") ? value * (t + 3600) : value));
        text.append(" " + (START_SECONDS + t) * 1000 + "\n");
      }
    }
    return Files.writeString(dir.resolve("orders.prom"), text);
  }

  private Path sized(String pool, int size) throws IOException {
    return Files.writeString(
        dir.resolve("config.yaml"),
        "services: [{name: orders, pools: [{name: %s, size: %d}]}]".formatted(pool, size));
  }

  private void assertAllowsForABoundOf200(String kind, String setting, String pools)
      throws IOException {
    Path file = recording(pools);
    JsonNode service = Invocation.analyzed(file);
    assertThat(service.at(CAPACITY + "low").asDouble()).isBetween(184.0, 201.0);
    assertThat(service.get("findings").toString())
        .contains(setting, "92% full")
        .doesNotContain("downstream_suspected");
    JsonNode told = Invocation.analyzed(file, "--config", sized(kind, 200));
    assertThat(told.at(CAPACITY + "estimate").asDouble()).isBetween(190.0, 210.0);
  }

  @Test
  void quarkusRestMayBeBoundedByThreadsThatDoNotCountIt() throws IOException {
    assertAllowsForABoundOf200(
        "quarkus",
        "quarkus.thread-pool.max-threads",
        """
        worker_pool_active{pool_name="vert.x-worker-thread"} 1
        worker_pool_idle{pool_name="vert.x-worker-thread"} 199
        worker_pool_completed_total{pool_name="vert.x-worker-thread"} 0.1/s
        """);
  }

  @Test
  void jettysVirtualThreadsMayBeBounded() throws IOException {
    assertAllowsForABoundOf200(
        "jetty",
        "server.jetty.threads.max",
        "jetty_threads_current -1\nhttp_server_active_requests 185\n");
  }

  @Test
  void aSizeInTheConfigOverridesTheMetrics() throws IOException {
    JsonNode service = Invocation.analyzed(recording(TOMCAT), "--config", sized("tomcat", 400));
    assertThat(service.at("/pools/0/size").asInt()).isEqualTo(400);
    assertThat(service.at(CAPACITY + "estimate").asDouble()).isBetween(380.0, 420.0);
  }

  @Test
  void aFullPoolThatNoEntryReadsHoldsGrowthBackAndIsDrafted() throws IOException {
    String acme = "acme_db_active_count %d\nacme_db_max_active 50\nacme_db_waiters %d\n";
    JsonNode roomy = Invocation.analyzed(recording(TOMCAT + acme.formatted(20, 0)));
    assertThat(roomy.at("/pools/0/advice/safe_to_apply").asBoolean()).isTrue();
    assertThat(roomy.toString()).doesNotContain("acme");

    Path file = recording(TOMCAT + acme.formatted(50, 130));
    JsonNode full = Invocation.analyzed(file);
    assertThat(full.at("/pools/0/advice/safe_to_apply").toString()).isEqualTo("false");
    assertThat(full.get("findings").toString())
        .contains("acme_db_max_active, acme_db_active_count, acme_db_waiters");

    JsonNode checkup = Json.MAPPER.readTree(Invocation.of("doctor", "--json", file).out());
    Path config =
        Files.writeString(
            dir.resolve("draft.yaml"), checkup.at("/ignored/draft_catalogue").asText());
    JsonNode read = Invocation.analyzed(file, "--config", config);
    assertThat(read.at("/limit/kind").asText()).isEqualTo("acme_db_own");
  }

  @Test
  void aSavedRangeQueryIsReadWithoutTheStepsThatRepeatAScrape() throws IOException {
    StringJoiner series = new StringJoiner(",");
    for (String name : new String[] {"count", "sum"}) {
      StringJoiner values = new StringJoiner(",");
      for (int t = 0; t <= 320; t += 5) {
        values.add("[%d,\"%d\"]".formatted(START_SECONDS + t, 100 * (t - t % 30)));
      }
      series.add(
          "{\"metric\":{\"__name__\":\"http_server_requests_seconds_%s\"},\"values\":[%s]}"
              .formatted(name, values));
    }
    Path file =
        Files.writeString(
            dir.resolve("answer.json"),
            "{\"status\":\"success\",\"data\":{\"resultType\":\"matrix\",\"result\":[%s]}}"
                .formatted(series));
    assertThat(Invocation.analyzed(file).get("throughput_per_second").asDouble()).isEqualTo(100);
    assertThat(Invocation.of("doctor", file).out()).contains("intervals of 30 s");
  }
}

package dev.poolsight.system.oncall;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.report.Json;
import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A real Prometheus on a free loopback port, with the shipped rules, scraping one agent. */
final class Prometheus implements AutoCloseable {
  private static final Pattern LISTENING = Pattern.compile("Listening on\" address=\\S+:(\\d+)");

  private final Process process;
  private final Path log;

  Prometheus(Path dir, int agentPort) throws IOException {
    String config =
        """
        global: {scrape_interval: 2s, evaluation_interval: 2s}
        rule_files: ['%s']
        scrape_configs:
          - job_name: poolsight
            static_configs: [{targets: ['127.0.0.1:%d']}]
        """
            .formatted(Shipped.path(Shipped.RULES), agentPort);
    log = dir.resolve("prometheus.log");
    process =
        Ran.command(
                Prerequisites.tool("prometheus"),
                "--config.file=" + Files.writeString(dir.resolve("prometheus.yml"), config),
                "--storage.tsdb.path=" + dir.resolve("data"),
                "--web.listen-address=127.0.0.1:0")
            .redirectOutput(log.toFile())
            .start();
  }

  /** The series that an instant query returns. An error or a warning fails the test. */
  JsonNode query(String promql) throws Exception {
    return get("query?query=" + URLEncoder.encode(promql, UTF_8)).path("result");
  }

  JsonNode get(String path) throws Exception {
    await()
        .atMost(Duration.ofMinutes(1))
        .pollDelay(Duration.ZERO)
        .untilAsserted(() -> assertThat(log).content().contains("Server is ready"));
    Matcher port = LISTENING.matcher(Files.readString(log));
    assertThat(port.find()).as("the port in Prometheus's log").isTrue();
    String body = Http.get("http://127.0.0.1:" + port.group(1) + "/api/v1/" + path).body();
    JsonNode answer = Json.MAPPER.readTree(body);
    assertThat(answer.path("status").asText()).as(body).isEqualTo("success");
    assertThat(answer.has("warnings")).as(body).isFalse();
    return answer.path("data");
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}

package dev.poolsight.system.stream;

import static dev.poolsight.system.stream.Endpoint.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.cli.Main;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.stream.Agent;
import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real service's recording, replayed with its own timestamps through a real broker. */
class RecordingTest {
  @ParameterizedTest
  @ValueSource(strings = {"scrapes.prom.gz", "micrometer.otlp.gz"})
  void givesTheAnswerOfAnalyzeInValidMetrics(String name) throws Exception {
    Path promtool = Prerequisites.tool("promtool");
    Path file = Prerequisites.shared("recordings/connection-bound/" + name);
    JsonNode expected = analyze(file);
    // The recording is old whenever it was made.
    Scenario scenario = Scenario.create("stale_after_seconds: 1");
    scenario.sendValues(records(file));

    try (Agent agent = scenario.agent()) {
      Endpoint http = new Endpoint(agent.port());
      Figures.of(Map.of("orders", expected)).awaitAt(http);

      assertThat(http.metric("poolsight_saturation_throughput_per_second{service_name=\"orders\"}"))
          .isPositive()
          .isCloseTo(
              expected.at("/saturation_throughput_per_second/estimate").asDouble(),
              withinPercentage(1e-6));
      for (JsonNode pool : expected.get("pools")) {
        String labels = "{pool=\"" + pool.get("pool").asText() + "\",service_name=\"orders\"}";
        assertThat(http.metric("poolsight_pool_eff_score" + labels))
            .isCloseTo(pool.path("eff_score").asDouble(), withinPercentage(1e-6));
      }
      eventually().until(() -> http.service("orders").get("state").asText(), "stale"::equals);

      Process check =
          new ProcessBuilder(promtool.toString(), "check", "metrics")
              .redirectErrorStream(true)
              .start();
      try (OutputStream in = check.getOutputStream()) {
        in.write(http.metrics().getBytes(UTF_8));
      }
      assertThat(new String(check.getInputStream().readAllBytes(), UTF_8)).isEmpty();
      assertThat(check.waitFor()).isZero();
    }
  }

  /**
   * The service, its database's exporter and that one's host each have a partition of the input.
   */
  @Test
  void twoAgentsFindTheDatabaseThatAnalyzeFinds() throws Exception {
    Path file = Prerequisites.shared("systems/database-cpu/scrapes.prom.gz");
    StringWriter out = new StringWriter();
    Main.run(
        new PrintWriter(out),
        new PrintWriter(Writer.nullWriter()),
        "analyze",
        "--json",
        file.toString());
    JsonNode expected = Json.MAPPER.readTree(out.toString()).at("/services/0");
    Scenario scenario = Scenario.create();

    try (Agent one = scenario.agent();
        Agent other = scenario.agent()) {
      List<Endpoint> both = List.of(new Endpoint(one.port()), new Endpoint(other.port()));
      both.forEach(Endpoint::awaitReady);
      scenario.sendValues(records(file));
      for (Endpoint http : both) {
        for (String field : List.of("databases", "limit", "saturation_throughput_per_second")) {
          eventually()
              .untilAsserted(
                  () ->
                      assertThat(http.service("analytics").path(field))
                          .isEqualTo(expected.get(field)));
        }
        assertThat(Json.MAPPER.readTree(http.get("/api/v1/services").body()).get("services"))
            .hasSize(1);
      }
    }
  }

  private static JsonNode analyze(Path file) throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Path jar = Prerequisites.projectRoot().resolve("agent/target/poolsight.jar");
    Process process =
        new ProcessBuilder(java, "-jar", jar.toString(), "analyze", file.toString(), "--json")
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    return Json.MAPPER.readTree(process.getInputStream()).at("/services/0");
  }

  private static List<byte[]> records(Path file) throws IOException {
    byte[] bytes;
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      bytes = in.readAllBytes();
    }
    return file.toString().contains(".otlp") ? frames(bytes) : scrapes(new String(bytes, UTF_8));
  }

  private static List<byte[]> frames(byte[] bytes) {
    List<byte[]> frames = new ArrayList<>();
    for (ByteBuffer in = ByteBuffer.wrap(bytes); in.hasRemaining(); ) {
      byte[] frame = new byte[in.getInt()];
      in.get(frame);
      frames.add(frame);
    }
    return frames;
  }

  private static List<byte[]> scrapes(String text) {
    Map<String, StringBuilder> byTimestamp = new LinkedHashMap<>();
    StringBuilder pending = new StringBuilder();
    for (String line : text.lines().filter(line -> !line.isBlank()).toList()) {
      pending.append(line).append('\n');
      if (!line.startsWith("#")) {
        String timestamp = line.substring(line.lastIndexOf(' '));
        byTimestamp.computeIfAbsent(timestamp, unused -> new StringBuilder()).append(pending);
        pending.setLength(0);
      }
    }
    return byTimestamp.values().stream().map(scrape -> scrape.toString().getBytes(UTF_8)).toList();
  }
}

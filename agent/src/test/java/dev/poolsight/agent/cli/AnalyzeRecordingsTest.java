package dev.poolsight.agent.cli;

import static dev.poolsight.agent.cli.Invocation.analyzed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.report.Json;
import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Predictions from the metrics of real services, against load tests of the same processes. */
class AnalyzeRecordingsTest {
  @ParameterizedTest
  @CsvSource({
    "connection-bound, scrapes.prom.gz, hikari",
    "connection-bound, micrometer.otlp.gz, hikari",
    "connection-bound, micrometer.influx.gz, hikari",
    "connection-bound, otel-agent.otlp.gz, hikari",
    "thread-bound, scrapes.prom.gz, tomcat",
    "balanced, scrapes.prom.gz, tomcat|hikari",
    "mixed-endpoints, scrapes.prom.gz, hikari",
    "overload, scrapes.prom.gz, hikari",
    "cpu-bound, scrapes.prom.gz, cpu",
    "database-lock, scrapes.prom.gz, downstream"
  })
  void predictsEveryLoadTestAndNamesTheLimit(String name, String file, String limit)
      throws IOException {
    Path folder = Prerequisites.shared("recordings/" + name);
    assertThat(analyzed(folder.resolve(file)).at("/limit/kind").asText()).matches(limit);
    for (JsonNode test : loadTests(folder)) {
      assertThat(
              analyzed(resized(test, folder.resolve(file)))
                  .at("/saturation_throughput_per_second/estimate")
                  .asDouble())
          .as("%s", test)
          .isCloseTo(test.get("throughput_per_second").asDouble(), withinPercentage(10));
    }
  }

  @Test
  void predictsThePipelinesThroughputAtEveryLoadTested(@TempDir Path dir) throws IOException {
    Path folder = Prerequisites.shared("recordings/pipeline");
    Path config = pipelineConfig(dir);
    for (JsonNode test : loadTests(folder)) {
      JsonNode service =
          analyzed(
              resized(
                  test,
                  folder.resolve("scrapes.prom.gz"),
                  "--config",
                  config,
                  "--load",
                  test.get("offered_per_second")));
      assertThat(service.get("predicted_throughput_per_second").asDouble())
          .as("%s", test)
          .isCloseTo(test.get("throughput_per_second").asDouble(), withinPercentage(15));
    }
  }

  @Test
  void namesTheStageThatGoesUnstableAndTheSizeThatPreventsCollapse(@TempDir Path dir)
      throws IOException {
    Path scrapes = Prerequisites.shared("recordings/pipeline/scrapes.prom.gz");
    JsonNode wide = analyzed(scrapes, "--config", pipelineConfig(dir), "--load", 160);
    assertThat(wide.findValuesAsText("code")).contains("pipeline_collapse");
    assertThat(pool(wide, "decode").get("stable").asBoolean()).isTrue();
    assertThat(pool(wide, "encode").get("stable").asBoolean()).isFalse();
    // Two decoders keep being seen busy, so it is narrowed to two, and the encoders keep up.
    assertThat(pool(wide, "decode").get("recommended_size").asInt()).isEqualTo(2);
    assertThat(pool(wide, "decode").at("/advice/benefit").asText()).isEqualTo("pipeline");
    String encoders = "encode=" + pool(wide, "encode").get("recommended_size");
    JsonNode advised =
        analyzed(
            scrapes,
            "--config",
            pipelineConfig(dir),
            "--load",
            300,
            "--set",
            "decode=2",
            "--set",
            encoders);
    assertThat(advised.get("predicted_throughput_per_second").asDouble()).isGreaterThan(95);
    JsonNode narrow =
        analyzed(scrapes, "--config", pipelineConfig(dir), "--load", 160, "--set", "decode=1");
    assertThat(narrow.findValuesAsText("code")).doesNotContain("pipeline_collapse");
  }

  @ParameterizedTest
  @CsvSource({"database-lock, 160", "database-lock, 500", "cpu-bound, 140", "cpu-bound, 500"})
  void growsNoPoolPastALockOrTheProcessor(String name, int load) throws IOException {
    JsonNode service =
        analyzed(Prerequisites.shared("recordings/" + name + "/scrapes.prom.gz"), "--load", load);
    assertThat(service.get("state").asText()).isEqualTo("saturated");
    assertThat(service.findValuesAsText("code")).doesNotContain("grow_pool");
    assertThat(service.get("pools"))
        .hasSize(2)
        .allSatisfy(
            pool ->
                assertThat(pool.get("recommended_size").asInt())
                    .isBetween(1, pool.get("size").asInt()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "130", "200"})
  void givesAnOverloadedPoolEnoughConnectionsAndNoMore(String load) throws IOException {
    Path scrapes = Prerequisites.shared("recordings/overload/scrapes.prom.gz");
    JsonNode service = load.isEmpty() ? analyzed(scrapes) : analyzed(scrapes, "--load", load);
    assertThat(service.get("state").asText()).isEqualTo("saturated");
    assertThat(pool(service, "HikariPool-1").get("stable").asBoolean()).isFalse();
    assertThat(pool(service, "HikariPool-1").get("recommended_size").asInt()).isBetween(6, 12);
  }

  @Test
  void seesDemandAboveWhatAnOverloadedServiceCompletes() throws IOException {
    JsonNode load =
        analyzed(Prerequisites.shared("recordings/overload/scrapes.prom.gz")).get("load");
    assertThat(load.get("demand_per_second").asDouble()).isCloseTo(126.5, withinPercentage(8));
    assertThat(load.get("demand_is_lower_bound").asBoolean()).isTrue();
  }

  @Test
  void twoUntimedDumpsGiveTheMeanHold() throws IOException {
    Path samples = Prerequisites.shared("samples/prometheus-text");
    JsonNode service =
        analyzed(
            samples.resolve("onap-pap-2023-after.txt"),
            samples.resolve("onap-pap-2023-before.txt"));
    assertThat(pool(service, "HikariPool-1").get("service_time_seconds").asDouble())
        .isCloseTo(0.141, withinPercentage(1));
    assertThat(service.findValuesAsText("code"))
        .contains("long_averages")
        .doesNotContain("shrink_pool");
    assertThat(pool(service, "HikariPool-1").has("recommended_size")).isFalse();
  }

  @Test
  void aLoneDumpShowsItsBacklogAndInventsNoRates() throws IOException {
    Path dump =
        Prerequisites.shared("samples/prometheus-text/dependency-track-hikari-executors.txt");
    JsonNode service = analyzed(dump);
    assertThat(pool(service, "Alpine-SingleThreadedEventService").at("/observed/waiting").asInt())
        .isEqualTo(160_269);
    assertThat(service.findValues("throughput_per_second")).isEmpty();
    assertThat(service.findValues("parent")).isEmpty();
    assertThat(service.findValuesAsText("code")).contains("lifetime_averages");
    assertThat(Invocation.of("analyze", dump).out()).contains("160,269");
  }

  private static JsonNode loadTests(Path folder) throws IOException {
    JsonNode tests = Json.MAPPER.readTree(folder.resolve("truth.json").toFile()).get("load_tests");
    assertThat(tests).isNotEmpty();
    return tests;
  }

  private static Object[] resized(JsonNode test, Object... arguments) {
    List<Object> all = new ArrayList<>(List.of(arguments));
    test.get("resized")
        .properties()
        .forEach(size -> all.add("--set=" + size.getKey() + "=" + size.getValue()));
    return all.toArray();
  }

  private static Path pipelineConfig(Path dir) throws IOException {
    return Files.writeString(
        dir.resolve("config.yaml"),
        "services:\n  - name: imaging\n    pipeline: [decode, encode]\n");
  }

  private static JsonNode pool(JsonNode service, String name) {
    return service
        .get("pools")
        .valueStream()
        .filter(pool -> pool.get("pool").asText().equals(name))
        .findFirst()
        .orElseThrow();
  }
}

package dev.poolsight.agent.cli;

import static dev.poolsight.agent.cli.Invocation.analyzed;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.report.Json;
import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AnalyzeCommandTest {
  private static final Path EXAMPLE =
      Prerequisites.projectRoot().resolve("examples/orders.prom.gz");

  @TempDir Path dir;

  @Test
  void theVerdictComesFirstInOneSentenceAndThenThePools() {
    Invocation run = Invocation.of("analyze", EXAMPLE);
    assertThat(run.err()).isEmpty();
    assertThat(run.out().lines().findFirst().orElseThrow())
        .matches("orders has room: .* set by the 5 connections of HikariPool-1\\.");
    assertThat(run.out()).containsPattern("HikariPool-1 +hikari +5 ");
  }

  @Test
  void theReadmeShowsWhatTheExampleReallyPrints() throws IOException {
    String readme = Files.readString(Prerequisites.projectRoot().resolve("README.md"));
    assertThat(readme)
        .contains("./poolsight analyze examples/orders.prom.gz --load 150")
        .contains(Invocation.of("analyze", EXAMPLE, "--load", 150).out());
  }

  @Test
  void aLoadAboveCapacityIsCappedAndItsQueuesAreUnstable() throws IOException {
    JsonNode service = analyzed(EXAMPLE, "--load", 400);
    assertThat(service.get("predicted_throughput_per_second"))
        .isEqualTo(service.at("/saturation_throughput_per_second/estimate"));
    assertThat(service.findValuesAsText("stable")).containsExactly("false", "false");
    assertThat(service.get("load").has("predicted_latency_seconds")).isFalse();
  }

  @Test
  void theAdvisedSizesCarryTheLoadWithHeadroom() throws IOException {
    JsonNode pools = analyzed(EXAMPLE, "--load", 300).get("pools");
    JsonNode resized =
        analyzed(
            EXAMPLE,
            "--load",
            300,
            "--set",
            "tomcat=" + pools.get(0).get("recommended_size"),
            "--set",
            "HikariPool-1=" + pools.get(1).get("recommended_size"));
    assertThat(resized.at("/load/utilisation").asDouble()).isBetween(0.6, 0.715);
    assertThat(resized.get("recommended_replicas").asInt()).isEqualTo(1);
    assertThat(pools.get(1).at("/advice/setting").asText())
        .isEqualTo(
            "spring.datasource.hikari.maximum-pool-size=" + pools.get(1).get("recommended_size"));
  }

  @Test
  void tooLittleDataGivesTheReasonAndNoFigures() throws IOException {
    String firstScrapes = String.join("\n", exampleText().lines().limit(900).toList()) + "\n";
    JsonNode service = analyzed(Files.writeString(dir.resolve("short.txt"), firstScrapes));
    assertThat(service.get("state").asText()).isEqualTo("learning");
    assertThat(service.get("reason").asText()).containsPattern("\\d+ s more");
    assertThat(service.has("saturation_throughput_per_second")).isFalse();
    assertThat(service.findValues("recommended_size")).isEmpty();
  }

  @Test
  void aSizeAppliesOnlyToTheServicesThatHaveThePool() throws IOException {
    Path other =
        Files.writeString(
            dir.resolve("other.txt"),
            exampleText()
                .replace("application=\"orders\"", "application=\"other\"")
                .replace("HikariPool-1", "second"));
    JsonNode services =
        Json.MAPPER
            .readTree(
                Invocation.of("analyze", "--json", EXAMPLE, other, "--set", "second=10").out())
            .get("services");
    assertThat(services.findValues("estimate").get(1).asDouble())
        .isCloseTo(2 * services.findValues("estimate").get(0).asDouble(), withinPercentage(1));
  }

  @Test
  void namesCannotControlTheTerminal() throws IOException {
    Path hostile =
        Files.writeString(
            dir.resolve("hostile.txt"), exampleText().replace("HikariPool-1", "a\u001b[2Jb%s"));
    assertThat(Invocation.of("analyze", hostile, "--load", 200).out())
        .doesNotContain("\u001b")
        .contains("[2Jb%s");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--set=hikary=3|HikariPool-1 (hikari)",
        "--set=hikari|POOL=SIZE",
        "--set=hikari=0|from 1 to",
        "--load=-1|above 0",
        "--load=NaN|above 0",
        "--replicas=0|from 1 to",
        "--service=order|Found: orders",
        "--jsn|--json",
        "no-such-file|no-such-file",
        "--config=no-such.yaml|no-such.yaml"
      })
  void badInputGetsOneLineAndStatusTwo(String argument, String says) {
    Invocation run = Invocation.of("analyze", EXAMPLE, argument);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).hasLineCount(1).contains(says);
  }

  private static String exampleText() throws IOException {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(EXAMPLE))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}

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
  void choosingOneServiceDoesNotChangeItsShareOfABudget() throws IOException {
    String billing = exampleText().replace("application=\"orders\"", "application=\"billing\"");
    Path other = Files.writeString(dir.resolve("billing.txt"), billing);
    Path config =
        config(
            """
            databases: [{name: main, max_connections: 30}]
            services:
              - {name: orders, pools: [{name: hikari, database: main}]}
              - {name: billing, pools: [{name: hikari, database: main, min_size: 11}]}
            """);

    JsonNode orders = analyzed(EXAMPLE, other, "--config", config, "--service", "orders");

    // With the surge each pool counts twice, and billing's floor takes 22 of the 30.
    assertThat(orders.at("/pools/1/recommended_size").asInt()).isEqualTo(4);
  }

  @Test
  void theSavedPageKeepsToTheBudgetAsTheJsonDoes() throws IOException {
    Path config =
        config(
            """
            databases: [{name: main, max_connections: 16}]
            services: [{name: orders, pools: [{name: hikari, database: main}]}]
            """);
    Path page = dir.resolve("report.html");

    JsonNode printed = analyzed(EXAMPLE, "--config", config, "--load", 400, "--html", page);

    String data =
        Files.readString(page).replaceFirst("(?s).*?application/json\">(.*?)</script>.*", "$1");
    assertThat(printed.at("/pools/1/advice/bound_by").asText()).isEqualTo("budget");
    assertThat(Json.MAPPER.readTree(data).at("/views/0/what_if")).isEqualTo(printed);
  }

  @Test
  void theTableShowsMeasuredQueuesOnlyForTheServiceAsItIs() throws IOException {
    double measured = analyzed(EXAMPLE).at("/pools/1/observed/utilisation").asDouble();

    assertThat(Invocation.of("analyze", EXAMPLE).out())
        .contains("WAITING")
        .containsPattern(" " + Math.round(100 * measured) + "% +0 .* stable");
    assertThat(Invocation.of("analyze", EXAMPLE, "--load", 400).out())
        .doesNotContain("WAITING")
        .containsPattern("hikari .* 100% +- .* UNSTABLE");
    assertThat(Invocation.of("analyze", EXAMPLE, "--load", 20, "--set", "tomcat=12").out())
        .containsPattern("tomcat .*% +0 ms ");
  }

  @Test
  void aConfigEntryThatMatchesNoServiceGetsANote() throws IOException {
    assertThat(
            Invocation.of("analyze", EXAMPLE, "--config", config("services: [{name: order}]"))
                .err())
        .contains("names order, which the input lacks", "no entry for orders");
    assertThat(
            Invocation.of(
                    "analyze", EXAMPLE, "--config", config("services: [{name: orders}, {name: b}]"))
                .err())
        .isEmpty();
  }

  @Test
  void twoSizesForOnePoolAreRefused() {
    Invocation run = Invocation.of("analyze", EXAMPLE, "--set=hikari=3", "--set=hikari=9");

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("hikari two sizes");
  }

  @Test
  void soAreOneByItsNameAndOneByItsKind() {
    Invocation run = Invocation.of("analyze", EXAMPLE, "--set=hikari=3", "--set=HikariPool-1=9");

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("HikariPool-1 is given two sizes");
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

  private Path config(String yaml) throws IOException {
    return Files.writeString(dir.resolve("config.yaml"), yaml);
  }

  private static String exampleText() throws IOException {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(EXAMPLE))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}

package dev.poolsight.agent.cli;

import static dev.poolsight.agent.cli.Invocation.analyzed;
import static dev.poolsight.testkit.sim.DatabaseScrapes.client;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.report.Json;
import dev.poolsight.testkit.Prerequisites;
import dev.poolsight.testkit.sim.DatabaseScrapes;
import dev.poolsight.testkit.sim.Scrape;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AnalyzeDatabaseTest {
  private static final String CAPACITY = "/saturation_throughput_per_second/";
  private static final double LOAD_TEST_PER_SECOND = 157.6;

  @TempDir private Path dir;

  @Test
  void aRealDatabasesCoreIsTheLimit() throws IOException {
    JsonNode service = analyzed(Prerequisites.shared("systems/database-cpu/scrapes.prom.gz"));
    assertThat(service.at("/limit/kind").asText()).isEqualTo("database");
    assertThat(service.at(CAPACITY + "estimate").asDouble())
        .isCloseTo(LOAD_TEST_PER_SECOND, withinPercentage(25));
    assertThat(service.has("downstream")).as("the same limit, as a hidden station").isFalse();
  }

  @Test
  void andItsFirst75SecondsShowIt() throws IOException {
    List<String> lines;
    Path recording = Prerequisites.shared("systems/database-cpu/scrapes.prom.gz");
    try (InputStream in = new GZIPInputStream(Files.newInputStream(recording))) {
      lines =
          new String(in.readAllBytes(), UTF_8)
              .lines()
              .filter(line -> !line.startsWith("#"))
              .toList();
    }
    long end = timeOf(lines.get(0)) + 75_000;
    JsonNode service =
        analyzed(
            Files.write(
                dir.resolve("start.prom"),
                lines.stream().filter(line -> timeOf(line) <= end).toList()));
    assertThat(service.at("/limit/kind").asText()).isEqualTo("database");
    assertThat(LOAD_TEST_PER_SECOND)
        .isBetween(
            service.at(CAPACITY + "low").asDouble(), service.at(CAPACITY + "high").asDouble());
  }

  /**
   * Two HikariCP pools on MariaDB 10.11 beside nine idle connections, and one on PostgreSQL 15,
   * with the real exporters, all scraped at different moments. The servers' processor time was read
   * from /proc and written under cAdvisor's names. Flat out, a query then cost 1.0, 3.4 and 3.5 ms.
   */
  @Test
  void realServersAreLinkedToTheirClientsAndAreNoServices() throws Exception {
    JsonNode services =
        services(Path.of(getClass().getResource("mariadb-and-postgres.prom.gz").toURI()));
    assertThat(services)
        .extracting(
            one -> one.get("service").asText() + " " + one.at("/databases/0/database").asText())
        .containsExactly(
            "billing mariadb-1:9104", "orders mariadb-1:9104", "search postgres-1:9187");
    double[] flatOutSeconds = {0.00101, 0.00336, 0.00348};
    double[] freeCores = {1 - 23 * flatOutSeconds[1], 1 - 23 * flatOutSeconds[0], 1};
    for (int i = 0; i < flatOutSeconds.length; i++) {
      assertThat(services.get(i).at("/limit/kind").asText()).isEqualTo("database");
      assertThat(freeCores[i] / flatOutSeconds[i])
          .isBetween(
              services.get(i).at(CAPACITY + "low").asDouble(),
              services.get(i).at(CAPACITY + "high").asDouble());
    }
  }

  @Test
  void clientsShareTheCore() throws IOException {
    List<Scrape> clients = new ArrayList<>(client("billing", 20, 40));
    clients.addAll(client("orders", 20, 30, 90, 60));
    JsonNode services = services(write(new DatabaseScrapes(0.005, 100, 2).beside(clients)));
    assertThat(services.get(0).at(CAPACITY + "estimate").asDouble())
        .isCloseTo(200 - 60, withinPercentage(10));
    assertThat(services.get(1).at(CAPACITY + "estimate").asDouble())
        .isCloseTo(200 - 40, withinPercentage(10));
  }

  @Test
  void aBusyPoolGrowsUnlessItsDatabaseIsFull() throws IOException {
    List<Scrape> busy = client("orders", 5, 140);
    JsonNode roomy = analyzed(write(new DatabaseScrapes(0.001, 100, 2).beside(busy)));
    assertThat(roomy.at("/limit/kind").asText()).isEqualTo("hikari");
    assertThat(roomy.at("/pools/1/recommended_size").asInt()).isGreaterThan(5);
    JsonNode full = analyzed(write(new DatabaseScrapes(0.0067, 100, 2).beside(busy)));
    assertThat(full.at("/limit/kind").asText()).isEqualTo("database");
    assertThat(full.at("/pools/1/recommended_size").asInt()).isEqualTo(5);
    assertThat(full.get("recommended_replicas").asInt()).isEqualTo(1);
  }

  @Test
  void maxConnectionsBoundsGrowthAfterAReserveAndTheOtherClients() throws IOException {
    Path file = write(new DatabaseScrapes(0.0001, 100, 60).beside(client("orders", 5, 40, 90)));
    JsonNode service = analyzed(file, "--load", 1000);
    assertThat(service.at("/databases/0/budget_connections").asInt()).isEqualTo(32);
    // One replica is two during a rolling update.
    assertThat(service.at("/pools/1/recommended_size").asInt()).isEqualTo(16);
    assertThat(service.get("findings").findValuesAsText("code")).contains("budget_exceeded");
  }

  @Test
  void onlyABudgetInTheConfigCutsAPool() throws IOException {
    Path file = write(new DatabaseScrapes(0.001, 50, 2).beside(client("orders", 40, 40, 90)));
    JsonNode service = analyzed(file);
    assertThat(service.at("/pools/1/recommended_size").asInt()).isEqualTo(40);
    assertThat(service.get("findings").findValuesAsText("code"))
        .contains("budget_exceeded")
        .doesNotContain("constraint_conflict");
    JsonNode configured =
        analyzed(file, "--config", config("{name: db-1, max_connections: 44}", "db-1"));
    assertThat(configured.at("/pools/1/recommended_size").asInt()).isEqualTo(22);
  }

  @Test
  void anAmbiguousLinkStaysUnmadeUntilTheConfigSettlesIt() throws IOException {
    List<Scrape> scrapes =
        new ArrayList<>(new DatabaseScrapes(0.005, 100, 2).beside(client("orders", 20, 30, 90)));
    for (Scrape scrape : List.copyOf(scrapes)) {
      if (scrape.instance().startsWith("db-1")) {
        scrapes.add(new Scrape("db-2", scrape.timeMillis(), scrape.text().replace("db-1", "db-2")));
      }
    }
    Path file = write(scrapes);
    JsonNode service = analyzed(file);
    assertThat(service.at("/databases/0/match").asText()).isEqualTo("ambiguous");
    assertThat(service.at("/limit/kind").asText()).isEqualTo("hikari");
    assertThat(service.get("findings").findValuesAsText("code")).contains("dependency_unknown");
    assertThat(Invocation.of("doctor", file).out())
        .contains("Database db-2:9187", "db of orders, NOT LINKED: ambiguous");

    String main = "{name: main, instance: 'db-2:9187'}";
    assertThat(analyzed(file, "--config", config(main, "main")).at("/limit/database").asText())
        .isEqualTo("main");
    assertThat(analyzed(file, "--config", config(main, "none")).has("databases")).isFalse();
  }

  @Test
  void aPoolWithGaugesOnlyIsLinkedByConfig() throws IOException {
    Path file = write(new DatabaseScrapes(0.005, 100, 2).beside(client("orders", 20, 30, 90, 60)));
    Files.write(
        file,
        Files.readAllLines(file).stream()
            .filter(line -> !line.matches(".*hikaricp_connections_(usage|acquire).*"))
            .toList());
    JsonNode service = analyzed(file, "--config", config("{name: db-1}", "db-1"));
    assertThat(service.at("/limit/kind").asText()).isEqualTo("database");
    assertThat(service.at(CAPACITY + "estimate").asDouble()).isCloseTo(200, withinPercentage(15));
  }

  private static long timeOf(String line) {
    return Long.parseLong(line.substring(line.lastIndexOf(' ') + 1));
  }

  private static JsonNode services(Path file) throws IOException {
    return Json.MAPPER.readTree(Invocation.of("analyze", "--json", file).out()).get("services");
  }

  private Path write(List<Scrape> scrapes) throws IOException {
    return Files.writeString(
        dir.resolve("scrapes.prom"),
        scrapes.stream().map(Scrape::text).collect(Collectors.joining()));
  }

  private Path config(String database, String ofThePool) throws IOException {
    return Files.writeString(
        dir.resolve("config.yaml"),
        "databases: [%s]\nservices: [{name: orders, pools: [{name: hikari, database: %s}]}]"
            .formatted(database, ofThePool));
  }
}

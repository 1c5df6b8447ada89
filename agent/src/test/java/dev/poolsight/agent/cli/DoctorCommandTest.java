package dev.poolsight.agent.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.report.Json;
import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class DoctorCommandTest {
  private static final String EXAMPLE =
      Prerequisites.projectRoot().resolve("examples/orders.prom.gz").toString();

  private static String doctor(String... arguments) throws IOException {
    StringWriter out = new StringWriter();
    DoctorCommand command = new DoctorCommand();
    new CommandLine(command)
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(new StringWriter()))
        .parseArgs(arguments);
    assertThat(command.call()).isZero();
    return out.toString();
  }

  @Test
  void aCompleteServiceLacksNothing() throws IOException {
    assertThat(doctor(EXAMPLE))
        .contains("Formats: prometheus_text")
        .contains("orders: 1 replica, 30 intervals of 5 s")
        .contains("HikariPool-1 (hikari, size 5): busy, queue, throughput, hold time")
        .contains("Nothing is missing.")
        .doesNotContain("may be pools", "Dropped");
  }

  @Test
  void theJsonSaysTheSame() throws IOException {
    JsonNode json = Json.MAPPER.readTree(doctor(EXAMPLE, "--json"));
    assertThat(json.at("/formats/prometheus_text").asLong()).isGreaterThan(1000);
    assertThat(json.at("/services/0/pools/0/kind").asText()).isEqualTo("tomcat");
    assertThat(json.at("/services/0/pools/0/size").asInt()).isEqualTo(200);
    assertThat(json.at("/services/0/interval_seconds").asDouble()).isBetween(4.9, 5.1);
    assertThat(json.at("/services/0/gaps")).isEmpty();
    assertThat(json.at("/ignored/metrics").asInt()).isPositive();
  }

  @Test
  void itNamesTheSettingAndWhatItPassedOver(@TempDir Path dir) throws IOException {
    Path file =
        Files.writeString(
            dir.resolve("dump.txt"),
            """
            http_server_requests_seconds_count{application="shop\u001b[2J",uri="/a"} 10 1750000000000
            agroal_active_count{application="shop\u001b[2J",datasource="main"} 3 1750000000000
            sidekiq_queue_backlog{application="shop"} 7 1750000000000
            process_cpu_seconds_total{job="node"} 4 1750000000000
            container_spec_cpu_quota{pod="lost",container="app"} 50000 1750000000000
            this is{no metric
            up 1 1750000000000
            """);
    assertThat(doctor(file.toString()))
        .contains("one scrape")
        .contains("BLOCKS A FIT: main lacks its size.", "quarkus.datasource.jdbc.max-size")
        .contains("server.tomcat.mbeanregistry.enabled=true")
        .contains("how to add: sidekiq_queue_backlog")
        .contains("no pool and no request timer: node")
        .contains("1 sample of containers")
        .contains("1 bad_line")
        .doesNotContain("\u001b");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"--json", "--topics=a", "file --topics=a --bootstrap-servers=localhost:1"})
  void itNeedsASourceOrTopicsButNotBoth(String arguments) {
    assertThatThrownBy(() -> doctor(arguments.split(" ", -1)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("either a file or URL");
  }
}

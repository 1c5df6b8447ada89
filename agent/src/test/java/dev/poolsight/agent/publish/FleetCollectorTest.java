package dev.poolsight.agent.publish;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.testkit.Generated;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FleetCollectorTest {
  @Test
  void eachFigureIsExportedOnceUnderItsOwnName() throws IOException {
    List<String> wanted = resource("full-report.prom").lines().toList();

    assertThat(series(report("orders"))).containsExactlyInAnyOrderElementsOf(wanted);
    assertThat(Stream.concat(Gauges.OF_SERVICES.stream(), Gauges.OF_POOLS.stream()))
        .allMatch(gauge -> wanted.stream().anyMatch(line -> line.startsWith(gauge.name() + "{")));
  }

  @Test
  void aLearningServiceExportsNoZeros() throws IOException {
    String json =
        """
        {"service": "new", "state": "learning", "verdict": "", "replicas": 1, "findings": [],
         "observed_at_epoch_seconds": 5, "pools": [{"pool": "db", "kind": "hikari", "observed": {}}]}
        """;

    assertThat(series(Json.MAPPER.readValue(json, ServiceReport.class)))
        .containsExactlyInAnyOrder(
            "poolsight_service_state{service_name=\"new\",state=\"learning\"} 1.0",
            "poolsight_observed_timestamp_seconds{service_name=\"new\"} 5.0",
            "poolsight_replicas{service_name=\"new\"} 1.0");
  }

  @Test
  void aStaleServiceKeepsItsFiguresAndIsMarked() throws IOException {
    assertThat(series(report("orders").asStale("Silent.", List.of())))
        .contains(
            "poolsight_service_state{service_name=\"orders\",state=\"stale\"} 1.0",
            "poolsight_saturation_throughput_per_second{service_name=\"orders\"} 158.0",
            "poolsight_pool_safe_to_apply{pool=\"db\",service_name=\"orders\"} 0.0")
        .noneMatch(line -> line.contains("at_risk"));
  }

  @Test
  void theCaveatsAreRaisedForAWideIntervalAndForTroubleAtLowLoad() throws IOException {
    ObjectNode tree = (ObjectNode) Json.MAPPER.readTree(resource("full-report.json"));
    tree.put("state", "saturated");
    tree.withObjectProperty("load").put("utilisation", 0.1).put("demand_is_lower_bound", true);
    tree.withObjectProperty("saturation_throughput_per_second").put("low", 20);

    assertThat(series(Json.MAPPER.treeToValue(tree, ServiceReport.class)))
        .contains(
            "poolsight_headroom_in_doubt{service_name=\"orders\"} 1.0",
            "poolsight_demand_is_lower_bound{service_name=\"orders\"} 1.0",
            "poolsight_saturation_throughput_is_wide{service_name=\"orders\"} 1.0");
  }

  @Test
  void aNameCannotBreakOutOfItsLabel() throws IOException {
    assertThat(series(report("a\"} 9\nb\\ 注文")))
        .contains("poolsight_replicas{service_name=\"a\\\"} 9\\nb\\\\ 注文\"} 2.0")
        .hasSameSizeAs(series(report("orders")));
  }

  @Test
  void theReferenceListsEveryMetric() throws IOException {
    Generated.requireSection("docs/metrics.md", "services", table(Gauges.OF_SERVICES));
    Generated.requireSection("docs/metrics.md", "pools", table(Gauges.OF_POOLS));
    Generated.requireSection("docs/metrics.md", "calls", table(CallGauges.ALL));
    Generated.requireSection("docs/metrics.md", "databases", table(DatabaseGauges.ALL));
  }

  private static String table(List<Gauge> gauges) {
    return gauges.stream()
        .map(
            gauge ->
                "| `%s` | %s | %s |\n"
                    .formatted(gauge.name(), String.join(", ", gauge.labels()), gauge.help()))
        .collect(joining("", "| Metric | Further labels | Meaning |\n|---|---|---|\n", ""));
  }

  private static ServiceReport report(String name) throws IOException {
    ObjectNode tree = (ObjectNode) Json.MAPPER.readTree(resource("full-report.json"));
    return Json.MAPPER.treeToValue(tree.put("service", name), ServiceReport.class);
  }

  private static List<String> series(ServiceReport report) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    PrometheusTextFormatWriter.create().write(out, FleetCollector.collect(List.of(report)));
    return out.toString(UTF_8).lines().filter(line -> !line.startsWith("#")).toList();
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = FleetCollectorTest.class.getResourceAsStream(name)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}

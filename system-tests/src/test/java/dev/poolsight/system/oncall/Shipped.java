package dev.poolsight.system.oncall;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.poolsight.agent.report.Json;
import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The files under deploy/ and grafana/. */
final class Shipped {
  static final String RULES = "deploy/prometheus/rules.yaml";

  private Shipped() {}

  static Path path(String relative) {
    return Prerequisites.projectRoot().resolve(relative);
  }

  static String text(String relative) throws IOException {
    return Files.readString(path(relative));
  }

  static List<JsonNode> documents(String relative) throws IOException {
    return new YAMLMapper()
        .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
        .readerFor(JsonNode.class)
        .<JsonNode>readValues(text(relative))
        .readAll();
  }

  static JsonNode yaml(String relative) throws IOException {
    return documents(relative).get(0);
  }

  static List<JsonNode> alerts() throws IOException {
    return yaml(RULES).findParents("alert");
  }

  static List<JsonNode> dashboards() throws IOException {
    List<JsonNode> dashboards = new ArrayList<>();
    try (Stream<Path> files = Files.list(path("grafana/dashboards"))) {
      for (Path file : files.sorted().toList()) {
        dashboards.add(Json.MAPPER.readTree(file.toFile()));
      }
    }
    return dashboards;
  }
}

package dev.poolsight.benchmarks.scorecard;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.assess.Predictions;
import dev.poolsight.agent.assess.ServiceResult;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.track.Analysis;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Scores a folder of recorded real services against their load tests. */
final class RecordingScore {
  private record Test(double error, double ruleError, boolean covered) {}

  private record Limit(boolean right, boolean ruleRight) {}

  /** Load tests are good to about 5%, so a smaller gain than this is no gain. */
  private static final double CLEAR_GAIN_FACTOR = 1.1;

  private final Sheet sheet;
  private final List<Test> tests = new ArrayList<>();
  private final List<Limit> limits = new ArrayList<>();

  private RecordingScore(Sheet sheet) {
    this.sheet = sheet;
  }

  static void print(String title, Path folder, Sheet sheet) throws IOException {
    sheet.heading(title);
    RecordingScore score = new RecordingScore(sheet);
    if (Files.isDirectory(folder)) {
      try (Stream<Path> entries = Files.list(folder)) {
        for (Path recording : entries.sorted().toList()) {
          if (Files.exists(recording.resolve("truth.json"))
              && sheet.includes(recording.getFileName().toString())) {
            score.add(recording);
          }
        }
      }
    }
    score.summarise();
  }

  private void summarise() {
    if (tests.isEmpty()) {
      sheet.line("None found.");
      return;
    }
    errorRow("median error over " + tests.size() + " load tests", 0.5, 0.04);
    errorRow("worst error", 1, 0.15);
    sheet.row(
        "right limit",
        Sheet.count(limits, Limit::right),
        Sheet.count(limits, Limit::ruleRight),
        "all",
        limits.stream().allMatch(Limit::right));
    sheet.row("interval holds the load test", Sheet.count(tests, Test::covered), "-");
  }

  private void errorRow(String what, double rank, double target) {
    double ours = Sheet.quantile(tests, Test::error, rank);
    sheet.row(
        what,
        Sheet.percent(ours),
        Sheet.percent(Sheet.quantile(tests, Test::ruleError, rank)),
        "at most " + Sheet.percent(target),
        ours <= target);
  }

  private void add(Path recording) throws IOException {
    String name = recording.getFileName().toString();
    JsonNode truth = Json.MAPPER.readTree(recording.resolve("truth.json").toFile());
    byte[] scrapes = Files.readAllBytes(recording.resolve("scrapes.prom.gz"));
    Analysis analysis =
        new Analysis(config(recording, truth), (cause, detail) -> sheet.line(detail));
    analysis.begin(name);
    new Decoders().decode(scrapes, 0, analysis);
    UtilisationRule rule = new UtilisationRule();
    new Decoders().decode(scrapes, 0, rule);
    ServiceResult result = analysis.results().get(0);

    List<String> right = rightLimits(truth);
    ServiceReport.LayerRef limit = result.report().limit();
    String kind = limit == null ? "none" : limit.kind();
    boolean byName =
        limit != null && !kind.equals("downstream") && right.contains("" + limit.pool());
    UtilisationRule.Use busiest = rule.busiest(Map.of());
    limits.add(
        new Limit(
            right.contains(kind) || byName,
            right.contains(busiest.kind()) || right.contains(busiest.pool())));
    sheet.detail(name + ": limit " + kind + ", truly " + String.join(" or ", right));
    for (JsonNode test : truth.path("load_tests")) {
      score(test, result, rule);
    }
  }

  private void score(JsonNode test, ServiceResult result, UtilisationRule rule) {
    Map<String, Integer> sizes = new TreeMap<>();
    test.path("resized").properties().forEach(e -> sizes.put(e.getKey(), e.getValue().asInt()));
    Double offered =
        test.has("offered_per_second") ? test.get("offered_per_second").asDouble() : null;
    double measured = test.path("throughput_per_second").asDouble();

    ServiceReport report = Predictions.report(result, new WhatIf(sizes, null, offered));
    ServiceReport.Estimate saturation = report.saturationThroughputPerSecond();
    double ours = Double.NaN;
    double low = Double.NaN;
    double high = Double.NaN;
    if (saturation != null) {
      Double underLoad = report.predictedThroughputPerSecond();
      ours = offered == null || underLoad == null ? saturation.estimate() : underLoad;
      low = saturation.low() * ours / saturation.estimate();
      high = saturation.high() * ours / saturation.estimate();
    }
    double byRule = Math.min(rule.capacityPerSecond(sizes), offered == null ? 1e300 : offered);
    tests.add(
        new Test(
            Sheet.error(ours, measured),
            Sheet.error(byRule, measured),
            low <= measured && measured <= high));
    sheet.detail(
        Sheet.format(
            "  %-32s true %6.1f  ours %6.1f (%.1f to %.1f) %+6.1f%%  rule %7.1f",
            sizes + (offered == null ? "" : " at " + offered),
            measured,
            ours,
            low,
            high,
            100 * (ours / measured - 1),
            byRule));
  }

  private static Config config(Path recording, JsonNode truth) {
    if (Files.exists(recording.resolve("config.yaml"))) {
      return ConfigLoader.load(recording.resolve("config.yaml"));
    }
    String stages = truth.path("work").path("stages").asText("").replaceAll(":[^,]*", "");
    return stages.isEmpty()
        ? Config.defaults()
        : ConfigLoader.parse(
            Sheet.format(
                "services: [{name: %s, pipeline: [%s]}]", truth.path("service").asText(), stages));
  }

  /** As stated; else the pools whose growth helped; else the lock if there is one, or the cores. */
  private static List<String> rightLimits(JsonNode truth) {
    List<String> right = new ArrayList<>();
    if (truth.path("limit").isTextual()) {
      return List.of(truth.path("limit").asText());
    }
    truth.path("limit").forEach(kind -> right.add(kind.asText()));
    if (!right.isEmpty()) {
      return right;
    }
    double asConfigured = truth.at("/load_tests/0/throughput_per_second").asDouble();
    for (JsonNode test : truth.path("load_tests")) {
      for (Map.Entry<String, JsonNode> size : test.path("resized").properties()) {
        if (size.getValue().asInt() > truth.path("sizes").path(size.getKey()).asInt()
            && test.path("throughput_per_second").asDouble() > CLEAR_GAIN_FACTOR * asConfigured) {
          right.add(size.getKey());
        }
      }
    }
    return right.isEmpty()
        ? List.of(truth.path("work").has("lockMs") ? "downstream" : "cpu")
        : right;
  }
}

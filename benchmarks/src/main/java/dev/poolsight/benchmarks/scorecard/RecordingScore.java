package dev.poolsight.benchmarks.scorecard;

import static dev.poolsight.benchmarks.scorecard.Sheet.count;
import static dev.poolsight.benchmarks.scorecard.Sheet.percent;
import static dev.poolsight.benchmarks.scorecard.Sheet.quantile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.benchmarks.scorecard.gate.Figure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Scores a folder of recorded real services against their load tests. */
final class RecordingScore {
  private static final double MEDIAN_ERROR_GOAL = 0.04;
  private static final double WORST_ERROR_GOAL = 0.15;

  private record Test(double error, double ruleError, boolean covered) {}

  private record Limit(boolean right, boolean ruleRight) {}

  private final String group;
  private final boolean withRule;
  private final Sheet sheet;
  private final List<Test> tests = new ArrayList<>();
  private final List<Limit> limits = new ArrayList<>();

  /**
   * Starts a score with nothing in it.
   *
   * @param group what its figures' names start with
   * @param withRule false where the utilisation rule cannot read the recordings
   */
  RecordingScore(String group, boolean withRule, Sheet sheet) {
    this.group = group;
    this.withRule = withRule;
    this.sheet = sheet;
  }

  /** The folders under the root that hold this file and that the sheet includes, in order. */
  static List<Path> foldersWith(String fileName, Path root, Sheet sheet) throws IOException {
    // The root may be a link, which a walk would not enter.
    try (Stream<Path> entries = Files.walk(root.toRealPath())) {
      Path real = root.toRealPath();
      return entries
          .filter(folder -> Files.isRegularFile(folder.resolve(fileName)))
          .map(real::relativize)
          .filter(folder -> sheet.includes(folder.toString()))
          .map(root::resolve)
          .sorted()
          .toList();
    }
  }

  void print(String title, Path folder) throws IOException {
    sheet.heading(title);
    if (Files.isDirectory(folder)) {
      for (Path recording : foldersWith("truth.json", folder, sheet)) {
        add(folder.relativize(recording).toString(), recording);
      }
    }
    if (tests.isEmpty()) {
      sheet.line("None found.");
      return;
    }
    errorRow("median error over " + tests.size() + " load tests", 0.5, MEDIAN_ERROR_GOAL);
    errorRow("worst error", 1, WORST_ERROR_GOAL);
    double median = quantile(tests, Test::error, 0.5);
    sheet.keep(
        Figure.lowerIsBetter(
            group + "/median_error", median, Tolerances.forError(median, Tolerances.MEDIAN_ERROR)));
    countRow("within 15%", "within_15_percent", test -> test.error <= WORST_ERROR_GOAL);
    countRow("answered", "answered", test -> Double.isFinite(test.error));
    // Each test's distance from its interval is gated; a count would fail on a hair's breadth.
    sheet.row("interval holds the load test", count(tests, Test::covered), "-");
    sheet.row(
        "right limit",
        count(limits, Limit::right),
        withRule ? count(limits, Limit::ruleRight) : "-",
        "all",
        limits.stream().allMatch(Limit::right));
  }

  private void errorRow(String what, double rank, double goal) {
    double ours = quantile(tests, Test::error, rank);
    String byRule = withRule ? percent(quantile(tests, Test::ruleError, rank)) : "-";
    sheet.row(what, percent(ours), byRule, "at most " + percent(goal), ours <= goal);
  }

  private void countRow(String what, String figure, Predicate<Test> good) {
    sheet.row(what, count(tests, good), "-");
    sheet.keep(
        Figure.higherIsBetter(
            group + "/" + figure, (double) tests.stream().filter(good).count(), 0));
  }

  private void add(String name, Path recording) throws IOException {
    Truth truth = new Truth(Analyzed.JSON.readTree(recording.resolve("truth.json").toFile()));
    UtilisationRule rule = new UtilisationRule();
    if (withRule) {
      new Decoders().decode(Files.readAllBytes(recording.resolve("scrapes.prom.gz")), 0, rule);
    }
    JsonNode limit = analyze(recording, truth, List.of()).path("limit");
    UtilisationRule.Use busiest = rule.busiest(Map.of());
    List<String> right = truth.limits();
    limits.add(
        new Limit(
            truth.isLimit(limit),
            right.contains(busiest.kind()) || right.contains(busiest.pool())));
    sheet.keep(Figure.holds(group + "/" + name + "/right_limit", truth.isLimit(limit)));
    sheet.detail(name + ": limit " + limit + ", truly " + String.join(" or ", right));
    for (Truth.LoadTest test : truth.loadTests()) {
      score(name, test, analyze(recording, truth, test.question()), rule);
    }
  }

  private void score(String name, Truth.LoadTest test, JsonNode report, UtilisationRule rule) {
    JsonNode capacity = report.path("saturation_throughput_per_second");
    double estimate = capacity.path("estimate").asDouble(Double.NaN);
    double ours =
        Double.isFinite(test.offeredPerSecond())
            ? report.path("predicted_throughput_per_second").asDouble(estimate)
            : estimate;
    double low = capacity.path("low").asDouble() * ours / estimate;
    double high = capacity.path("high").asDouble() * ours / estimate;
    double measured = test.perSecond();
    double error = Sheet.error(ours, measured);
    double outside = Sheet.error(Math.min(high, Math.max(low, measured)), measured);
    double byRule = Math.min(rule.capacityPerSecond(test.sizes()), test.offeredPerSecond());
    tests.add(new Test(error, Sheet.error(byRule, measured), outside == 0));

    String question = String.join(" ", test.question());
    String path = (group + "/" + name + " " + question).strip();
    keepError(path + "/error", error);
    keepError(path + "/outside_interval", outside);
    sheet.detail(
        Sheet.format(
            "  %-44s true %6.1f  ours %6.1f (%.1f to %.1f) %+6.1f%%%s",
            question,
            measured,
            ours,
            low,
            high,
            100 * (ours / measured - 1),
            withRule ? Sheet.format("  rule %7.1f", byRule) : ""));
  }

  private void keepError(String name, double error) {
    sheet.keep(
        Figure.lowerIsBetter(name, error, Tolerances.forError(error, Tolerances.LOAD_TEST_ERROR)));
  }

  /** The report, which is missing where the product cannot be asked the question. */
  private JsonNode analyze(Path recording, Truth truth, List<String> question) throws IOException {
    List<String> arguments = new ArrayList<>(question);
    arguments.add(recording.resolve("scrapes.prom.gz").toString());
    Path written = Files.createTempFile("scoreboard", ".yaml");
    try {
      if (Files.exists(recording.resolve("config.yaml"))) {
        arguments.addAll(List.of("--config", recording.resolve("config.yaml").toString()));
      } else if (!truth.configYaml().isEmpty()) {
        arguments.addAll(
            List.of("--config", Files.writeString(written, truth.configYaml()).toString()));
      }
      Analyzed answer = Analyzed.run(arguments);
      if (!answer.failure().isEmpty()) {
        sheet.detail("  unanswered, " + answer.failure());
      }
      return answer.service(truth.service());
    } finally {
      Files.delete(written);
    }
  }
}

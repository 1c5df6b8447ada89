package dev.poolsight.benchmarks.scorecard.graph;

import static dev.poolsight.benchmarks.scorecard.Sheet.percent;
import static dev.poolsight.benchmarks.scorecard.Sheet.quantile;
import static dev.poolsight.benchmarks.scorecard.Sheet.share;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.benchmarks.scorecard.Analyzed;
import dev.poolsight.benchmarks.scorecard.Parallel;
import dev.poolsight.benchmarks.scorecard.Sheet;
import dev.poolsight.benchmarks.scorecard.Tolerances;
import dev.poolsight.benchmarks.scorecard.gate.Figure;
import dev.poolsight.testkit.sim.Scrape;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What {@code analyze} said of one simulated graph's entry, and the summary of many.
 *
 * @param healthy the entry's report before the fault
 * @param faulty its report during the fault
 */
public record GraphScore(
    GraphCase of,
    double truth,
    List<String> limits,
    JsonNode healthy,
    JsonNode faulty,
    @Nullable PlanTrial plan) {
  private static final double MEDIAN_ERROR_GOAL = 0.05;
  private static final double RIGHT_GOAL = 0.95;
  private static final double CLOSE_ERROR = 0.15;

  /** Scores this many graphs in all, shared out over the seeds. */
  public static void print(List<Long> seeds, int count, @Nullable Path dump, Sheet sheet) {
    int perSeed = (count + seeds.size() - 1) / seeds.size();
    List<GraphCase> cases =
        sheet.included(seeds, perSeed, GraphCase::numbered, GraphCase::name).stream()
            .limit(count)
            .toList();
    List<GraphScore> all = Parallel.map(cases, one -> score(one, dump));
    sheet.heading(all.size() + " simulated graphs of services");
    if (all.isEmpty()) {
      return;
    }
    for (GraphScore score : all) {
      sheet.detail(score.line());
      if (all.size() == 1 || score.error() > CLOSE_ERROR || !score.rightLimit()) {
        score.of.draw().description().forEach(line -> sheet.detail("    " + line));
      }
    }
    double median = quantile(all, GraphScore::error, 0.5);
    sheet.row(
        "the entry's median error", percent(median), "-", "under 5%", median < MEDIAN_ERROR_GOAL);
    sheet.keep(Figure.lowerIsBetter("graphs/median_error", median, Tolerances.MEDIAN_ERROR));
    shareRow("within 15%", "within_15_percent", all, s -> s.error() <= CLOSE_ERROR, sheet);
    shareRow("interval covers the truth", "coverage", all, GraphScore::covered, sheet);
    goalRow("right limiting service", "right_limit", all, GraphScore::rightLimit, sheet);
    goalRow(
        "right origin of a slowdown or stall", "right_origin", all, GraphScore::rightOrigin, sheet);
    List<PlanTrial> plans = all.stream().map(GraphScore::plan).filter(Objects::nonNull).toList();
    sheet.row(
        "plan for 1.5 times capacity carries it", Sheet.count(plans, PlanTrial::carries), "-");
    sheet.keep(
        Figure.higherIsBetter(
            "graphs/plan_carries", share(plans, PlanTrial::carries), Tolerances.SMALL_GROUP_SHARE));
  }

  private static void shareRow(
      String what, String figure, List<GraphScore> all, Predicate<GraphScore> good, Sheet sheet) {
    sheet.row(what, percent(keep(figure, share(all, good), sheet)), "-");
  }

  private static void goalRow(
      String what, String figure, List<GraphScore> all, Predicate<GraphScore> good, Sheet sheet) {
    double share = keep(figure, share(all, good), sheet);
    sheet.row(what, percent(share), "-", "at least 95%", share >= RIGHT_GOAL);
  }

  private static double keep(String figure, double share, Sheet sheet) {
    sheet.keep(Figure.higherIsBetter("graphs/" + figure, share, Tolerances.GRAPH_SHARE));
    return share;
  }

  private static GraphScore score(GraphCase of, @Nullable Path dump) {
    GraphCase.Run run = of.simulate();
    try {
      Path folder =
          dump == null ? Files.createTempDirectory("graph") : Files.createDirectories(dump);
      Path healthy = write(folder.resolve(of.name() + ".prom"), run.healthy());
      Path faulty = write(folder.resolve(of.name() + "-fault.prom"), run.faulty());
      try {
        return new GraphScore(
            of,
            run.capacityPerSecond(),
            run.limits(),
            analyze(of, healthy.toString()).service(of.entry()),
            analyze(of, healthy.toString(), faulty.toString()).service(of.entry()),
            of.planned() ? tryPlan(of, healthy, run.capacityPerSecond()) : null);
      } finally {
        if (dump == null) {
          Files.delete(healthy);
          Files.delete(faulty);
          Files.delete(folder);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static PlanTrial tryPlan(GraphCase of, Path file, double capacity) throws IOException {
    String load = "--load=" + PlanTrial.LOAD_FACTOR * capacity;
    Analyzed answer = analyze(of, file.toString(), "--service=" + of.entry(), load);
    return PlanTrial.of(of, answer.document().path("plan"));
  }

  private static Analyzed analyze(GraphCase of, String... arguments) throws IOException {
    Analyzed answer = Analyzed.run(List.of(arguments));
    if (!answer.failure().isEmpty()) {
      throw new IllegalStateException(of.name() + " could not be analysed: " + answer.failure());
    }
    return answer;
  }

  private static Path write(Path file, List<Scrape> scrapes) throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      for (Scrape scrape : scrapes) {
        out.write(scrape.text());
      }
    }
    return file;
  }

  private double capacity(String part) {
    return healthy.path("saturation_throughput_per_second").path(part).asDouble(Double.NaN);
  }

  private double error() {
    return Sheet.error(capacity("estimate"), truth);
  }

  private boolean covered() {
    return capacity("low") <= truth && truth <= capacity("high");
  }

  private String limitingService(JsonNode report) {
    return report.has("limit") ? report.path("limit").path("service").asText(of.entry()) : "none";
  }

  private boolean rightLimit() {
    return limits.contains(limitingService(healthy));
  }

  private boolean rightOrigin() {
    return origin().equals(of.victim());
  }

  private String origin() {
    return faulty.path("origin").path("service").asText("none");
  }

  private String line() {
    return Sheet.format(
            "%s %2d services %2.0fs %-4s load %.2f true %5.1f ours %5.1f (%.1f to %.1f) %+.1f%% at %s,"
                + " limit %s%s | %s %s: %s, origin %s%s",
            of.name(),
            of.services(),
            of.scrapeSeconds(),
            covered() ? "ok" : "MISS",
            of.peakRatio(),
            truth,
            capacity("estimate"),
            capacity("low"),
            capacity("high"),
            100 * (capacity("estimate") / truth - 1),
            of.entry(),
            limitingService(healthy),
            rightLimit() ? "" : " WRONG-LIMIT, truly " + String.join(" or ", limits),
            of.victim(),
            of.stalls() ? "stalls" : "slows",
            faulty.path("state").asText(),
            origin(),
            rightOrigin() ? "" : " WRONG-ORIGIN")
        + (plan == null ? "" : plan.line());
  }
}

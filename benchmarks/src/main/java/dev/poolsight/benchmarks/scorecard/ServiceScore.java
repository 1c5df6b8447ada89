package dev.poolsight.benchmarks.scorecard;

import static dev.poolsight.benchmarks.scorecard.Sheet.count;
import static dev.poolsight.benchmarks.scorecard.Sheet.percent;
import static dev.poolsight.benchmarks.scorecard.Sheet.quantile;
import static dev.poolsight.benchmarks.scorecard.Sheet.share;

import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.benchmarks.scorecard.gate.Figure;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Scrape;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;

/** How one simulated service was predicted, and the summary of many. */
record ServiceScore(
    Case of,
    double truth,
    List<String> limits,
    ServiceReport report,
    double byRule,
    String ruleLimit) {
  /** A 90% interval that covers more than this band is wider than it need be. */
  private static final double LEAST_COVERAGE = 0.88;

  private static final double MOST_COVERAGE = 0.97;
  private static final double CLOSE_ERROR = 0.15;

  static void print(List<Case> cases, Runs runs, Sheet sheet) {
    List<ServiceScore> all =
        Parallel.map(
            cases.stream().filter(one -> sheet.includes(one.name())).toList(),
            one -> score(one, runs.of(one)));
    sheet.heading(all.size() + " simulated services");
    if (all.isEmpty()) {
      return;
    }
    all.forEach(score -> sheet.detail(score.line()));
    printIntervals(all, sheet);
    printErrors(where(all, ServiceScore::reachedHalf), sheet);
    printHiddenLimits(all, sheet);
    printGroups(all, sheet);
  }

  private static void printIntervals(List<ServiceScore> all, Sheet sheet) {
    double coverage = share(all, ServiceScore::covered);
    boolean inBand = coverage >= LEAST_COVERAGE && coverage <= MOST_COVERAGE;
    sheet.row("interval covers the truth", percent(coverage), "-", "88% to 97%", inBand);
    sheet.keep(
        Figure.inBand(
            "services/coverage", coverage, LEAST_COVERAGE, MOST_COVERAGE, Tolerances.RARE_SHARE));
    double tooHigh = share(all, ServiceScore::tooHigh);
    sheet.row("truth lies below the interval", percent(tooHigh), "-");
    sheet.keep(Figure.lowerIsBetter("services/truth_below_interval", tooHigh, Tolerances.SHARE));
    Predicate<ServiceScore> silent = score -> Double.isNaN(score.estimate());
    sheet.row("no estimate (counted as a miss)", count(all, silent), "-");
    sheet.keep(
        Figure.lowerIsBetter("services/no_estimate", share(all, silent), Tolerances.RARE_SHARE));
  }

  private static void printErrors(List<ServiceScore> loaded, Sheet sheet) {
    sheet.line("where load reached half of capacity (" + loaded.size() + " services):");
    double width = quantile(loaded, ServiceScore::width, 0.5);
    sheet.row("  median width of the interval", percent(width), "-", "under 25%", width < 0.25);
    sheet.keep(Figure.lowerIsBetter("services/half_load/median_width", width, Tolerances.WIDTH));
    double median = quantile(loaded, ServiceScore::error, 0.5);
    sheet.row(
        "  median error", percent(median), percent(quantile(loaded, ServiceScore::ruleError, 0.5)));
    sheet.keep(
        Figure.lowerIsBetter("services/half_load/median_error", median, Tolerances.MEDIAN_ERROR));
    // This percentile jumps as one hidden limit is found or missed, so the next share is gated.
    sheet.row(
        "  90th percentile of error",
        percent(quantile(loaded, ServiceScore::error, 0.9)),
        percent(quantile(loaded, ServiceScore::ruleError, 0.9)));
    double close = share(loaded, score -> score.error() <= CLOSE_ERROR);
    sheet.row(
        "  within 15%",
        percent(close), percent(share(loaded, score -> score.ruleError() <= CLOSE_ERROR)));
    sheet.keep(
        Figure.higherIsBetter("services/half_load/within_15_percent", close, Tolerances.SHARE));
    double right = share(loaded, ServiceScore::rightLimit);
    sheet.row(
        "  right limit",
        percent(right),
        percent(share(loaded, score -> score.limits.contains(score.ruleLimit))));
    sheet.keep(Figure.higherIsBetter("services/half_load/right_limit", right, Tolerances.SHARE));
  }

  private static void printHiddenLimits(List<ServiceScore> all, Sheet sheet) {
    List<ServiceScore> hidden = where(all, ServiceScore::hasHiddenLayer);
    List<ServiceScore> half = where(hidden, ServiceScore::reachedHalf);
    List<ServiceScore> near = where(hidden, score -> score.of.highestLoadRatio() >= 2.0 / 3);
    List<ServiceScore> plain = where(all, score -> !score.hasHiddenLayer());
    Predicate<ServiceScore> claims = ServiceScore::claimsHiddenLayer;
    sheet.line("hidden limits (" + hidden.size() + " services have one):");
    sheet.row("  found where load reached half", count(half, claims), "-");
    sheet.row(
        "  found where load reached two thirds",
        count(near, claims),
        "-",
        "at least 80%",
        share(near, claims) >= 0.8);
    double invented = share(plain, claims);
    sheet.row(
        "  invented, of " + plain.size() + " without one",
        percent(invented),
        "-",
        "under 2%",
        invented < 0.02);
    sheet.keep(
        Figure.higherIsBetter(
            "services/hidden/found_at_half", share(half, claims), Tolerances.SMALL_GROUP_SHARE));
    sheet.keep(
        Figure.higherIsBetter(
            "services/hidden/found_at_two_thirds",
            share(near, claims),
            Tolerances.SMALL_GROUP_SHARE));
    sheet.keep(Figure.lowerIsBetter("services/hidden/invented", invented, Tolerances.RARE_SHARE));
  }

  private static void printGroups(List<ServiceScore> all, Sheet sheet) {
    String row = "%-22s %8s %8s %8s %8s %8s %8s %8s";
    sheet.line("");
    sheet.line(
        Sheet.format(
            row, "by group", "cases", "covered", "too high", "width", "error", "rule", "limit"));
    for (Shape shape : Shape.values()) {
      group(
          shape.name().toLowerCase(Locale.ROOT),
          where(all, s -> s.of.shape() == shape),
          row,
          sheet);
    }
    group("cold start", where(all, s -> s.of.name().startsWith("warming")), row, sheet);
    group("unreported size", where(all, s -> s.of.name().startsWith("unsized")), row, sheet);
    for (int scrape : new int[] {5, 15, 60}) {
      group(scrape + " s scrapes", where(all, s -> s.of.scrapeSeconds() == scrape), row, sheet);
    }
    group("consumers", where(all, s -> s.of.name().contains("consumer")), row, sheet);
    group("flat load", where(all, s -> s.of.pattern().equals("flat")), row, sheet);
    group("load under a quarter", where(all, s -> s.of.highestLoadRatio() < 0.25), row, sheet);
    group(
        "a quarter to half",
        where(all, s -> s.of.highestLoadRatio() >= 0.25 && !s.reachedHalf()),
        row,
        sheet);
    group("half or more", where(all, ServiceScore::reachedHalf), row, sheet);
  }

  private static void group(String name, List<ServiceScore> scores, String row, Sheet sheet) {
    if (!scores.isEmpty()) {
      sheet.line(
          Sheet.format(
              row,
              name,
              scores.size(),
              percent(share(scores, ServiceScore::covered)),
              percent(share(scores, ServiceScore::tooHigh)),
              percent(quantile(scores, ServiceScore::width, 0.5)),
              percent(quantile(scores, ServiceScore::error, 0.5)),
              percent(quantile(scores, ServiceScore::ruleError, 0.5)),
              percent(share(scores, ServiceScore::rightLimit))));
    }
  }

  private static ServiceScore score(Case of, Run run) {
    UtilisationRule rule = new UtilisationRule();
    Decoders decoders = new Decoders();
    try {
      for (Scrape scrape : run.scrapes()) {
        decoders.decode(scrape.bytes(), scrape.timeMillis(), rule);
      }
      return new ServiceScore(
          of,
          run.capacityPerSecond(),
          run.limits(),
          Watch.analyze(run.scrapes(), ConfigLoader.parse(of.configYaml())),
          rule.capacityPerSecond(Map.of()),
          rule.busiest(Map.of()).pool());
    } catch (RuntimeException e) {
      throw new IllegalStateException(of.name() + " could not be analysed: " + of.description(), e);
    }
  }

  private static List<ServiceScore> where(List<ServiceScore> all, Predicate<ServiceScore> test) {
    return all.stream().filter(test).toList();
  }

  private ServiceReport.Estimate interval() {
    ServiceReport.Estimate given = report.saturationThroughputPerSecond();
    return given == null ? new ServiceReport.Estimate(Double.NaN, Double.NaN, Double.NaN) : given;
  }

  private double estimate() {
    return interval().estimate();
  }

  private boolean covered() {
    return interval().low() <= truth && truth <= interval().high();
  }

  private boolean tooHigh() {
    return truth < interval().low();
  }

  private double width() {
    double width = (interval().high() - interval().low()) / estimate();
    return Double.isNaN(width) ? Double.POSITIVE_INFINITY : width;
  }

  private double error() {
    return Sheet.error(estimate(), truth);
  }

  private double ruleError() {
    return Sheet.error(byRule, truth);
  }

  private boolean reachedHalf() {
    return of.highestLoadRatio() >= 0.5;
  }

  private boolean hasHiddenLayer() {
    return of.draw().service.pools().stream().anyMatch(pool -> pool.kind() == Pool.Kind.HIDDEN);
  }

  private boolean claimsHiddenLayer() {
    return report.downstream() != null || limit().equals("downstream");
  }

  private String limit() {
    ServiceReport.LayerRef limit = report.limit();
    if (limit == null) {
      return "none";
    }
    return limit.pool() == null || limit.kind().equals("downstream") ? limit.kind() : limit.pool();
  }

  private boolean rightLimit() {
    return limits.contains(limit());
  }

  private String line() {
    return Sheet.format(
        "%-27s %-4s load %.2f true %6.1f ours %6.1f (%.1f to %.1f) %+.1f%% limit %s%s%s %s | %s",
        of.name(),
        covered() ? "ok" : "MISS",
        of.highestLoadRatio(),
        truth,
        estimate(),
        interval().low(),
        interval().high(),
        100 * (estimate() / truth - 1),
        limit(),
        rightLimit() ? "" : " WRONG, truly " + String.join(" or ", limits),
        claimsHiddenLayer() && !hasHiddenLayer() ? " INVENTED" : "",
        report.findings().stream().map(Finding::code).toList(),
        of.description());
  }
}

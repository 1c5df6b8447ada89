package dev.poolsight.benchmarks.scorecard;

import static dev.poolsight.benchmarks.scorecard.Sheet.count;
import static dev.poolsight.benchmarks.scorecard.Sheet.percent;
import static dev.poolsight.benchmarks.scorecard.Sheet.quantile;
import static dev.poolsight.benchmarks.scorecard.Sheet.share;

import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.track.Analysis;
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

  static void print(List<Case> cases, Runs runs, Sheet sheet) {
    List<ServiceScore> all =
        cases.parallelStream()
            .filter(one -> sheet.includes(one.name()))
            .map(one -> score(one, runs.of(one)))
            .toList();
    sheet.heading(all.size() + " simulated services");
    if (all.isEmpty()) {
      return;
    }
    all.forEach(score -> sheet.detail(score.line()));
    List<ServiceScore> loaded = where(all, ServiceScore::reachedHalf);
    List<ServiceScore> plain = where(all, score -> !score.hasHiddenLayer());
    double coverage = share(all, ServiceScore::covered);
    double width = quantile(loaded, ServiceScore::width, 0.5);
    double invented = share(plain, ServiceScore::claimsHiddenLayer);
    sheet.row(
        "interval covers the truth",
        percent(coverage),
        "-",
        "85% to 97%",
        coverage >= 0.85 && coverage <= 0.97);
    sheet.row("truth lies below the interval", percent(share(all, ServiceScore::tooHigh)), "-");
    sheet.row("no estimate (counted as a miss)", count(all, s -> Double.isNaN(s.estimate())), "-");
    sheet.row(
        "hidden layer invented, of " + plain.size() + " without one",
        percent(invented),
        "-",
        "under 3%",
        invented < 0.03);
    sheet.line("where load reached half of capacity (" + loaded.size() + " services):");
    sheet.row("  median width of the interval", percent(width), "-", "under 25%", width < 0.25);
    for (double rank : new double[] {0.5, 0.9}) {
      sheet.row(
          rank == 0.5 ? "  median error" : "  90th percentile of error",
          percent(quantile(loaded, ServiceScore::error, rank)),
          percent(quantile(loaded, ServiceScore::ruleError, rank)));
    }
    sheet.row(
        "  right limit",
        percent(share(loaded, ServiceScore::rightLimit)),
        percent(share(loaded, score -> score.limits.contains(score.ruleLimit))));
    sheet.row(
        "  hidden layer found",
        count(where(loaded, ServiceScore::hasHiddenLayer), ServiceScore::claimsHiddenLayer),
        "-");
    printGroups(all, sheet);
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
    for (int scrape : new int[] {5, 15, 60}) {
      group(scrape + " s scrapes", where(all, s -> s.of.scrapeSeconds() == scrape), row, sheet);
    }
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
    Analysis analysis = new Analysis(ConfigLoader.parse(of.configYaml()), Watch.NO_DROPS);
    UtilisationRule rule = new UtilisationRule();
    Decoders ours = new Decoders();
    Decoders rules = new Decoders();
    analysis.begin(of.name());
    try {
      for (Scrape scrape : run.scrapes()) {
        byte[] record = scrape.bytes();
        ours.decode(record, scrape.timeMillis(), analysis);
        rules.decode(record, scrape.timeMillis(), rule);
      }
      return new ServiceScore(
          of,
          run.capacityPerSecond(),
          run.limits(),
          analysis.results().get(0).report(),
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

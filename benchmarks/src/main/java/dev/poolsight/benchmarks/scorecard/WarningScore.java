package dev.poolsight.benchmarks.scorecard;

import static dev.poolsight.benchmarks.scorecard.Sheet.count;
import static dev.poolsight.benchmarks.scorecard.Sheet.percent;
import static dev.poolsight.benchmarks.scorecard.Sheet.quantile;
import static dev.poolsight.benchmarks.scorecard.Sheet.share;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.benchmarks.scorecard.gate.Figure;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** When one simulated run was warned about, by us and by the rule, and the summary of many. */
record WarningScore(Case of, Alarm ours, Alarm rule, List<String> faults) {
  private static final double LOOK_SECONDS = 60;

  /** The history of one warning light, looked at once a minute. */
  static final class Alarm {
    private int raised;
    private double onSinceSeconds = Double.NaN;
    private double firstSeconds = Double.NaN;
    private String firstCause = "";

    void look(double seconds, boolean on, String cause) {
      if (!on) {
        onSinceSeconds = Double.NaN;
      } else if (Double.isNaN(onSinceSeconds)) {
        onSinceSeconds = seconds;
        if (raised++ == 0) {
          firstSeconds = seconds;
          firstCause = cause;
        }
      }
    }

    /** A warning that went out again before the end gave no notice. */
    double noticeSeconds(Case of) {
      return Double.isNaN(onSinceSeconds) ? 0 : of.seconds() - onSinceSeconds;
    }

    /** Raised under half load, with over twice the promised ten minutes still to go. */
    boolean early(Case of) {
      return raised > 0
          && of.load().perSecond(firstSeconds) < 0.5
          && of.seconds() - firstSeconds > 1200;
    }
  }

  static void printRamps(List<Case> cases, Runs runs, Sheet sheet) {
    List<WarningScore> all = scoreAll(cases, runs, sheet);
    sheet.heading(all.size() + " ramps up to true capacity");
    if (all.isEmpty()) {
      return;
    }
    for (WarningScore score : all) {
      sheet.detail(
          Sheet.format(
              "%-24s %-5s notice %4.0f s, raised %d times, first at load %.2f (%s) | %s",
              score.of.name(),
              score.ours.noticeSeconds(score.of) == 0
                  ? "MISS"
                  : score.ours.early(score.of) ? "EARLY" : "ok",
              score.ours.noticeSeconds(score.of),
              score.ours.raised,
              score.of.load().perSecond(score.ours.firstSeconds),
              score.ours.firstCause,
              score.of.description()));
    }
    printFaults("ramps", all, sheet);
    double notice = quantile(all, s -> s.ours.noticeSeconds(s.of), 0.5);
    double warned = share(all, s -> s.ours.noticeSeconds(s.of) > 0);
    sheet.row(
        "warning stands before saturation",
        percent(warned),
        percent(share(all, s -> s.rule.noticeSeconds(s.of) > 0)),
        "at least 95%",
        warned >= 0.95);
    sheet.row(
        "median notice",
        Sheet.format("%.0f s", notice),
        Sheet.format("%.0f s", quantile(all, s -> s.rule.noticeSeconds(s.of), 0.5)));
    sheet.row(
        "warned over 20 minutes early, under half load",
        count(all, s -> s.ours.early(s.of)),
        count(all, s -> s.rule.early(s.of)));
    sheet.keep(Figure.higherIsBetter("ramps/warned", warned, Tolerances.RAMP_SHARE));
    sheet.keep(
        Figure.higherIsBetter("ramps/median_notice_seconds", notice, Tolerances.NOTICE_SECONDS));
    sheet.keep(
        Figure.lowerIsBetter(
            "ramps/warned_early", share(all, s -> s.ours.early(s.of)), Tolerances.RAMP_SHARE));
  }

  static void printDays(List<Case> cases, Runs runs, Sheet sheet) {
    List<WarningScore> all = scoreAll(cases, runs, sheet);
    sheet.heading(all.size() + " days of noisy but safe load");
    if (all.isEmpty()) {
      return;
    }
    for (WarningScore score : all) {
      String first =
          Sheet.format(", first at %.0f s (%s)", score.ours.firstSeconds, score.ours.firstCause);
      sheet.detail(
          Sheet.format(
              "%-24s peak %.2f, %d warnings%s | %s",
              score.of.name(),
              score.of.highestLoadRatio(),
              score.ours.raised,
              score.ours.raised == 0 ? "" : first,
              score.of.description()));
    }
    printFaults("days", all, sheet);
    int raised = all.stream().mapToInt(score -> score.ours.raised).sum();
    int byRule = all.stream().mapToInt(score -> score.rule.raised).sum();
    sheet.row("warnings raised", "" + raised, "" + byRule, "none", raised == 0);
    sheet.keep(Figure.lowerIsBetter("days/warnings", raised, 0));
  }

  private void look(Watch watch, double seconds) {
    try {
      ServiceReport report = watch.assess();
      boolean warning = report.state() == State.AT_RISK || report.state() == State.SATURATED;
      ours.look(seconds, warning, report.verdict());
    } catch (RuntimeException e) {
      ours.look(seconds, false, "");
      faults.add(Sheet.format("at %.0f s: %s", seconds, e));
    }
  }

  private static void printFaults(String part, List<WarningScore> all, Sheet sheet) {
    int faults = all.stream().mapToInt(score -> score.faults.size()).sum();
    sheet.keep(Figure.lowerIsBetter(part + "/failed_assessments", faults, 0));
    for (WarningScore score : all) {
      if (!score.faults.isEmpty()) {
        sheet.line(
            Sheet.format(
                "FAILED %d times to assess %s, first %s",
                score.faults.size(), score.of.name(), score.faults.get(0)));
      }
    }
  }

  private static List<WarningScore> scoreAll(List<Case> cases, Runs runs, Sheet sheet) {
    return Parallel.map(
        cases.stream().filter(one -> sheet.includes(one.name())).toList(),
        one -> score(one, runs.of(one).scrapes()));
  }

  private static WarningScore score(Case of, List<Scrape> scrapes) {
    Config config = ConfigLoader.parse(of.configYaml());
    Watch watch = new Watch(of.draw().service.name(), config);
    UtilisationRule rule = new UtilisationRule();
    Decoders decoders = new Decoders();
    WarningScore score = new WarningScore(of, new Alarm(), new Alarm(), new ArrayList<>());
    int replicas = of.draw().service.replicas();
    for (int i = 0; i < scrapes.size(); i++) {
      Scrape scrape = scrapes.get(i);
      watch.add(scrape);
      decoders.decode(scrape.bytes(), scrape.timeMillis(), rule);
      double seconds = (double) (scrape.timeMillis() - Simulation.START_MILLIS) / 1000;
      // A look at the very end would come as a ramp reaches capacity, not before.
      if ((i + 1) % replicas == 0 && seconds % LOOK_SECONDS == 0 && seconds < of.seconds()) {
        score.look(watch, seconds);
        score.rule.look(
            seconds, rule.busiest(Map.of()).ratio() > config.advice().riskUtilisation(), "");
        rule.restart();
      }
    }
    return score;
  }
}

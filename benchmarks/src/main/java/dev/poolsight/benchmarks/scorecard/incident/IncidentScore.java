package dev.poolsight.benchmarks.scorecard.incident;

import static dev.poolsight.benchmarks.scorecard.Sheet.count;
import static dev.poolsight.benchmarks.scorecard.Sheet.percent;
import static dev.poolsight.benchmarks.scorecard.Sheet.share;

import dev.poolsight.benchmarks.scorecard.Parallel;
import dev.poolsight.benchmarks.scorecard.Sheet;
import dev.poolsight.benchmarks.scorecard.Tolerances;
import dev.poolsight.benchmarks.scorecard.gate.Figure;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Plays simulated incidents, and sums up how they were read and what the advice did. */
public final class IncidentScore {
  private static final double RIGHT_KIND_GOAL = 0.9;
  private static final String ROW = "%-18s %7s %9s %11s %11s %10s %7s  %s";

  private final Judgement judgement;
  private final Harm harm;
  private final List<Reading> failures;
  private final List<String> timeline;

  private IncidentScore(Incident incident, boolean keepTimeline, @Nullable Path dump) {
    Script script = incident.script();
    Playback alone = Playback.watched(script, incident.name(), dump);
    judgement = Judgement.of(incident, alone);
    harm =
        Harm.ofFollowing(
            incident.name(), script, alone, incident.faultSecond(), incident.recoverySecond());
    failures = alone.readings().stream().filter(Reading::failed).toList();
    timeline = keepTimeline ? alone.timeline(script.scrapeSeconds()) : List.of();
  }

  public static void print(List<Long> seeds, int perSeed, @Nullable Path dump, Sheet sheet) {
    List<IncidentPlan> plans =
        sheet.included(seeds, perSeed, IncidentPlan::new, IncidentPlan::name);
    List<IncidentScore> all =
        Parallel.map(plans, plan -> new IncidentScore(plan.draw(), plans.size() == 1, dump));
    sheet.heading(all.size() + " simulated incidents");
    if (all.isEmpty()) {
      return;
    }
    for (IncidentScore score : all) {
      sheet.detail(
          score.incident().name()
              + " "
              + score.judgement.words()
              + score.harm.words()
              + " | "
              + score.incident().description());
      score.timeline.forEach(sheet::detail);
    }
    printReadings(all, sheet);
    Harm.print(
        "following the advice",
        "incidents/advice",
        all.stream().map(score -> score.harm).toList(),
        sheet);
    printFailures(
        "incidents", all.stream().flatMap(score -> score.failures.stream()).toList(), sheet);
    printGroups(all, sheet);
  }

  static void printFailures(String part, List<Reading> failures, Sheet sheet) {
    sheet.keep(Figure.lowerIsBetter(part + "/failed_assessments", failures.size(), 0));
    if (!failures.isEmpty()) {
      sheet.line(
          "FAILED " + failures.size() + " times to assess, first: " + failures.get(0).verdict());
    }
  }

  private static void printReadings(List<IncidentScore> all, Sheet sheet) {
    List<IncidentScore> hurt = where(all, IncidentScore::judged);
    int scrapes = hurt.stream().mapToInt(score -> score.judgement.judged().size()).sum();
    sheet.row(
        "still hurt users after the grace (" + scrapes + " scrapes)",
        count(all, IncidentScore::judged),
        "-");
    int readOk = where(all, IncidentScore::readOk).size();
    sheet.row(
        "  read ok or learning at any of those scrapes",
        readOk + " of " + hurt.size(),
        "-",
        "none",
        readOk == 0);
    double always = share(hurt, IncidentScore::alwaysNamed);
    sheet.row(
        "  named the right kind at all of them",
        percent(always),
        "-",
        "at least 90%",
        always >= RIGHT_KIND_GOAL);
    double named = namedScrapes(all);
    sheet.row(
        "  scrapes that named the right kind",
        percent(named),
        "-",
        "at least 90%",
        named >= RIGHT_KIND_GOAL);
    double back = share(all, IncidentScore::recovered);
    sheet.row(
        "capacity is back from two minutes after the fault", percent(back), "-", "all", back == 1);
    Predicate<IncidentScore> early = score -> !score.judgement.alarmsInCalm().isEmpty();
    sheet.row("raised an alarm before the fault", count(all, early), "-");

    sheet.keep(Figure.lowerIsBetter("incidents/read_ok", readOk, 0));
    sheet.keep(Figure.higherIsBetter("incidents/right_kind", always, Tolerances.SHARE));
    sheet.keep(Figure.higherIsBetter("incidents/right_kind_scrapes", named, Tolerances.SHARE));
    sheet.keep(Figure.higherIsBetter("incidents/capacity_back", back, Tolerances.SHARE));
    sheet.keep(
        Figure.lowerIsBetter(
            "incidents/alarm_before_fault", share(all, early), Tolerances.RARE_SHARE));
  }

  private static void printGroups(List<IncidentScore> all, Sheet sheet) {
    sheet.line("");
    sheet.line(
        Sheet.format(
            ROW,
            "by group",
            "judged",
            "read ok",
            "right kind",
            "by scrape",
            "recovered",
            "harmed",
            "most often misread as"));
    for (Kind kind : Kind.values()) {
      List<IncidentScore> ofKind = where(all, score -> score.incident().kind() == kind);
      printGroup(kind.label(), ofKind, sheet);
      if (!ofKind.isEmpty()) {
        double right = share(where(ofKind, IncidentScore::judged), IncidentScore::alwaysNamed);
        sheet.keep(
            Figure.higherIsBetter(
                "incidents/right_kind/" + kind.label(), right, Tolerances.SMALL_GROUP_SHARE));
      }
    }
    for (int seconds : IncidentPlan.SCRAPE_SECONDS) {
      printGroup(
          seconds + " s scrapes",
          where(all, score -> score.incident().script().scrapeSeconds() == seconds),
          sheet);
    }
    printGroup("pool timers", where(all, score -> score.incident().timers()), sheet);
    printGroup("pool gauges only", where(all, score -> !score.incident().timers()), sheet);
    printGroup("Tomcat gauges", where(all, score -> score.incident().tomcatGauges()), sheet);
    printGroup("no Tomcat gauges", where(all, score -> !score.incident().tomcatGauges()), sheet);
  }

  private static void printGroup(String name, List<IncidentScore> group, Sheet sheet) {
    if (group.isEmpty()) {
      return;
    }
    List<IncidentScore> hurt = where(group, IncidentScore::judged);
    Map<String, Long> misread =
        group.stream()
            .flatMap(
                score -> score.judgement.misnamed().stream().map(Reading::diagnosis).distinct())
            .collect(
                Collectors.groupingBy(diagnosis -> diagnosis, TreeMap::new, Collectors.counting()));
    List<Map.Entry<String, Long>> commonest = new ArrayList<>(misread.entrySet());
    commonest.sort(Map.Entry.<String, Long>comparingByValue().reversed());
    sheet.line(
        Sheet.format(
            ROW,
            name,
            hurt.size(),
            where(group, IncidentScore::readOk).size(),
            percent(share(hurt, IncidentScore::alwaysNamed)),
            percent(namedScrapes(group)),
            percent(share(group, IncidentScore::recovered)),
            where(group, score -> score.harm.harmful()).size(),
            commonest.stream().limit(3).map(Object::toString).collect(Collectors.joining(" "))));
  }

  private static double namedScrapes(List<IncidentScore> scores) {
    double asked = scores.stream().mapToInt(score -> score.judgement.inFault().size()).sum();
    return 1 - scores.stream().mapToInt(score -> score.judgement.misnamed().size()).sum() / asked;
  }

  private static List<IncidentScore> where(List<IncidentScore> all, Predicate<IncidentScore> test) {
    return all.stream().filter(test).toList();
  }

  private Incident incident() {
    return judgement.of();
  }

  private boolean judged() {
    return !judgement.judged().isEmpty();
  }

  private boolean readOk() {
    return !judgement.readOk().isEmpty();
  }

  /** An incident that was never asked for its kind has not named it. */
  private boolean alwaysNamed() {
    return !judgement.inFault().isEmpty() && judgement.misnamed().isEmpty();
  }

  private boolean recovered() {
    return judgement.notRecovered().isEmpty();
  }
}

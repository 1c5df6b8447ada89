package dev.poolsight.benchmarks.scorecard.incident;

import dev.poolsight.benchmarks.scorecard.Cases;
import dev.poolsight.benchmarks.scorecard.Draw;
import dev.poolsight.benchmarks.scorecard.Parallel;
import dev.poolsight.benchmarks.scorecard.Shape;
import dev.poolsight.benchmarks.scorecard.Sheet;
import dev.poolsight.benchmarks.scorecard.gate.Figure;
import dev.poolsight.benchmarks.scorecard.incident.Script.Event;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Saturation;
import dev.poolsight.testkit.sim.Service;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * A day on which nothing is wrong, with deploys of the same code and bursts that the service
 * carries.
 */
public final class HealthyDay {
  private static final int DAY_SECONDS = 86_400;
  private static final List<Shape> SHAPES =
      List.of(
          Shape.CONNECTIONS,
          Shape.NO_TIMERS,
          Shape.CORES,
          Shape.THREADS,
          Shape.VIRTUAL_THREADS,
          Shape.TWO_POOLS,
          Shape.MIXED_ENDPOINTS,
          Shape.BALANCED,
          Shape.QUOTA,
          Shape.LOCK);

  /** A day at 5 s costs as much as twelve at 60 s, so there are few. */
  private static final List<Integer> SCRAPE_SECONDS =
      List.of(60, 30, 15, 60, 30, 15, 60, 30, 5, 60);

  /** Alarms closer together than this wake someone once. */
  private static final int SAME_ALARM_SECONDS = 300;

  /** Bursts stay under the 85% of capacity at which a warning is right. */
  private static final double HIGHEST_BURST_RATIO = 0.75;

  private record Outcome(String description, List<Reading> alarms, List<Reading> failures) {}

  private final long seed;
  private final int number;

  private HealthyDay(long seed, int number) {
    this.seed = seed;
    this.number = number;
  }

  public static void print(List<Long> seeds, int perSeed, @Nullable Path dump, Sheet sheet) {
    List<HealthyDay> days = sheet.included(seeds, perSeed, HealthyDay::new, HealthyDay::name);
    List<Outcome> outcomes = Parallel.map(days, day -> day.play(dump));
    sheet.heading(days.size() + " healthy days with deploys and bursts");
    if (days.isEmpty()) {
      return;
    }
    for (Outcome outcome : outcomes) {
      sheet.detail(outcome.description);
      outcome.alarms.stream()
          .limit(5)
          .forEach(
              alarm ->
                  sheet.detail(
                      Sheet.format(
                          "  FALSE-ALARM at %d s %s %s",
                          alarm.second(), alarm.warnings(), alarm.verdict())));
    }
    int alarms = outcomes.stream().mapToInt(outcome -> outcome.alarms.size()).sum();
    sheet.row("false alarms", "" + alarms, "-", "at most 1", alarms <= 1);
    sheet.row("days with one", Sheet.count(outcomes, outcome -> !outcome.alarms.isEmpty()), "-");
    sheet.keep(Figure.lowerIsBetter("healthy/false_alarms", alarms, 0));
    IncidentScore.printFailures(
        "healthy", outcomes.stream().flatMap(outcome -> outcome.failures.stream()).toList(), sheet);
  }

  /** An alarming state, or a warning that something broke or changed. A hidden limit is neither. */
  static boolean isAlarm(Reading reading) {
    return reading.alarming()
        || reading.warnings().stream()
            .filter(code -> !code.equals("downstream_limit"))
            .anyMatch(
                code ->
                    Kind.CAUSES.contains(code)
                        || code.equals("capacity_changed")
                        || code.equals("failing_fast"));
  }

  /** The first reading of each run of alarms. */
  static List<Reading> alarms(List<Reading> readings) {
    List<Reading> first = new ArrayList<>();
    int quietFromSecond = 0;
    for (Reading reading : readings) {
      if (isAlarm(reading)) {
        if (reading.second() >= quietFromSecond) {
          first.add(reading);
        }
        quietFromSecond = reading.second() + SAME_ALARM_SECONDS;
      }
    }
    return first;
  }

  private String name() {
    return Sheet.format(
        "healthy%03d-%s-%ds-seed%d",
        number, shape().name().toLowerCase(Locale.ROOT), scrapeSeconds(), seed);
  }

  private Shape shape() {
    return SHAPES.get(Math.floorMod(number + 3 * seed, SHAPES.size()));
  }

  private int scrapeSeconds() {
    return SCRAPE_SECONDS.get(number % SCRAPE_SECONDS.size());
  }

  private Outcome play(@Nullable Path dump) {
    SplittableRandom random = Cases.random(seed, 4, number);
    Draw draw = new Draw(shape(), 100, random);
    boolean tomcatGauges = random.nextInt(3) > 0;
    Service service =
        (tomcatGauges ? draw.service : draw.service.withoutTomcatMetrics()).withAllGauges();
    double capacity = Saturation.perSecond(service, random.nextLong());

    Load usual =
        Load.cycle(0.05, random.nextDouble(0.25, 0.55), DAY_SECONDS)
            .noisy(0.15, 60, random.nextLong());
    double[] burstRatios = new double[DAY_SECONDS];
    for (int bursts = random.nextInt(6, 13); bursts > 0; bursts--) {
      int start = random.nextInt(DAY_SECONDS - 120);
      Arrays.fill(
          burstRatios,
          start,
          start + random.nextInt(5, 121),
          random.nextDouble(0.55, HIGHEST_BURST_RATIO));
    }
    Load load = second -> capacity * Math.max(usual.perSecond(second), burstRatios[(int) second]);
    List<Event> deploys =
        random
            .ints(random.nextInt(1, 5), 0, DAY_SECONDS)
            .sorted()
            .mapToObj(second -> new Event(second, run -> run.deploy(run.service())))
            .toList();

    Script script =
        new Script(service, load, deploys, DAY_SECONDS, scrapeSeconds(), random.nextLong());
    List<Reading> readings = Playback.watched(script, name(), dump).readings();
    List<Reading> alarms = alarms(readings);
    return new Outcome(
        Sheet.format(
            "%s %d alarms | deploys at %s s, capacity %.0f%s; %s",
            name(),
            alarms.size(),
            deploys.stream().map(Event::second).toList(),
            capacity,
            tomcatGauges ? "" : ", no Tomcat gauges",
            draw.description()),
        alarms,
        readings.stream().filter(Reading::failed).toList());
  }
}

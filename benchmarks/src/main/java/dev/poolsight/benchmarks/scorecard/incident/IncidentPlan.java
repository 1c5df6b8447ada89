package dev.poolsight.benchmarks.scorecard.incident;

import dev.poolsight.benchmarks.scorecard.Cases;
import dev.poolsight.benchmarks.scorecard.Sheet;
import dev.poolsight.benchmarks.scorecard.incident.Script.Event;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Saturation;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * An incident by its seed and number. Any 128 in a row have every kind with every kind of metrics.
 */
record IncidentPlan(long seed, int number) {
  static final List<Integer> SCRAPE_SECONDS = List.of(5, 15, 30, 60);

  /** Enough for about 1.5%. */
  static final int LOAD_TEST_REQUESTS = 6_000;

  private static final Kind[] KINDS = Kind.values();
  private static final int AFTER_SECONDS = 240;

  String name() {
    return Sheet.format(
        "incident%03d-%s-%ds-%s-%s-seed%d",
        number,
        kind().label(),
        scrapeSeconds(),
        timers() ? "timers" : "gauges",
        tomcatGauges() ? "tomcat" : "bare",
        seed);
  }

  Incident draw() {
    SplittableRandom random = Cases.random(seed, 3, number);
    Victim victim = new Victim(kind(), timers(), tomcatGauges(), random);
    Fault fault = Fault.draw(kind(), victim, timers(), random);
    double capacity = Saturation.perSecond(victim.plain(), random.nextLong(), LOAD_TEST_REQUESTS);

    int start = Math.max(240, 6 * scrapeSeconds()) + random.nextInt(240);
    // The longer ones outlast the five-minute window, and so the last calm data in it.
    int end =
        start
            + fault.onsetSeconds()
            + Incident.graceSeconds(scrapeSeconds())
            + random.nextInt(90, 331);
    List<Event> events = new ArrayList<>();
    fault.onset().forEach(event -> events.add(new Event(start + event.second(), event.action())));
    events.add(new Event(end, fault.cure()));
    Load calm = Load.constant(victim.perSecond * victim.replicas).noisy(0.2, 60, random.nextLong());
    Load load =
        second ->
            fault.loadRatio() > 0 && second >= start && second < end
                ? fault.loadRatio() * capacity
                : calm.perSecond(second);
    return new Incident(
        name(),
        kind(),
        timers(),
        tomcatGauges(),
        start,
        end,
        capacity,
        new Script(
            fault.service(), load, events, end + AFTER_SECONDS, scrapeSeconds(), random.nextLong()),
        Sheet.format(
            "from %d to %d s %s; %s, capacity %.0f",
            start, end, fault.description(), victim.description(), capacity));
  }

  private Kind kind() {
    return KINDS[number % KINDS.length];
  }

  private int scrapeSeconds() {
    return SCRAPE_SECONDS.get(round() % SCRAPE_SECONDS.size());
  }

  private boolean timers() {
    return metrics() % 2 == 0;
  }

  private boolean tomcatGauges() {
    return metrics() < 2;
  }

  /** A Latin square with the scrape interval, so that a short run has some of everything too. */
  private int metrics() {
    return (round() + round() / SCRAPE_SECONDS.size()) % 4;
  }

  private int round() {
    return number / KINDS.length;
  }
}

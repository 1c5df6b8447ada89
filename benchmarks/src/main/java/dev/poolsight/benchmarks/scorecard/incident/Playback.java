package dev.poolsight.benchmarks.scorecard.incident;

import dev.poolsight.agent.config.Config;
import dev.poolsight.benchmarks.scorecard.Sheet;
import dev.poolsight.benchmarks.scorecard.Watch;
import dev.poolsight.testkit.sim.CallerTotals;
import dev.poolsight.testkit.sim.Scrape;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One playing of a script with the agent watching: what it said, and what users lived through. */
record Playback(List<Reading> readings, Experience experience) {
  /** Leaves the sizes alone. Given a folder, it saves the scrapes and the timeline there. */
  static Playback watched(Script script, String name, @Nullable Path dump) {
    return watched(script, name, dump, scrape -> {});
  }

  /** The same, and hands on each scrape. */
  static Playback watched(Script script, String name, @Nullable Path dump, Consumer<Scrape> tap) {
    if (dump == null) {
      return play(script, false, tap);
    }
    List<String> texts = new ArrayList<>();
    Playback playback =
        play(script, false, tap.andThen(scrape -> texts.add(scrape.text().stripTrailing())));
    try {
      Files.write(Files.createDirectories(dump).resolve(name + ".prom"), texts);
      Files.write(dump.resolve(name + ".txt"), playback.timeline(script.scrapeSeconds()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return playback;
  }

  /** Applies each size that is safe to apply at once, and never takes one back. */
  static Playback followed(Script script) {
    return play(script, true, scrape -> {});
  }

  boolean advisedAnything() {
    return readings.stream().anyMatch(reading -> !reading.resizes().isEmpty());
  }

  /** When each pool was advised to change, and to what. */
  List<String> resizes() {
    return readings.stream()
        .filter(reading -> !reading.resizes().isEmpty())
        .map(reading -> reading.second() + " s " + reading.resizes())
        .toList();
  }

  /** A line for each scrape: the truth since the one before, then what the agent said. */
  List<String> timeline(int scrapeSeconds) {
    List<String> lines = new ArrayList<>();
    for (Reading reading : readings) {
      CallerTotals lately = experience.between(reading.second() - scrapeSeconds, reading.second());
      lines.add(
          Sheet.format(
              "%5d s sent %5d done %5d failed %5d latency %7.3f s | %-9s %6.1f %s %s %s",
              reading.second(),
              lately.sent(),
              lately.succeeded(),
              lately.failed(),
              lately.meanLatencySeconds(),
              reading.state(),
              reading.capacityPerSecond(),
              reading.warnings(),
              reading.resizes(),
              reading.verdict()));
    }
    return lines;
  }

  private static Playback play(Script script, boolean follow, Consumer<Scrape> tap) {
    Watch agent = new Watch(script.service().name(), Config.defaults());
    List<Reading> readings = new ArrayList<>();
    Experience experience =
        script.play(
            (second, simulation) -> {
              List<Scrape> scrapes = simulation.scrape();
              scrapes.forEach(tap);
              Reading reading = Reading.take(second, scrapes, agent, simulation);
              readings.add(reading);
              if (follow) {
                reading.resizes().forEach(simulation::resize);
              }
            });
    return new Playback(readings, experience);
  }
}

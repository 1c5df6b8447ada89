package dev.poolsight.benchmarks.scorecard.incident;

import dev.poolsight.agent.config.Config;
import dev.poolsight.benchmarks.scorecard.Cases;
import dev.poolsight.benchmarks.scorecard.Draw;
import dev.poolsight.benchmarks.scorecard.Parallel;
import dev.poolsight.benchmarks.scorecard.Shape;
import dev.poolsight.benchmarks.scorecard.Sheet;
import dev.poolsight.benchmarks.scorecard.Watch;
import dev.poolsight.benchmarks.scorecard.incident.Script.Event;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Saturation;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Service;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A service that takes advice while all is calm, and then meets a fivefold slowdown. */
public final class CalmService {
  /** A pipeline's stages only compute, so they have no wait to slow down. */
  private static final List<Shape> SHAPES =
      List.of(Shape.range(Shape.CONNECTIONS, Shape.VIRTUAL_THREADS));

  private static final double SLOWDOWN_FACTOR = 5;
  private static final int SLOW_SECONDS = 180;
  private static final int CALM_SECONDS = 600;

  /** One in this many stays calm for over a day, after which idle connections may be cut. */
  private static final int LONG_CALM_EVERY = 16;

  private static final int LONG_CALM_SECONDS = 26 * 3600;

  private record Outcome(
      Harm followed, Harm analyzed, List<Reading> failures, String description) {}

  private final long seed;
  private final int number;

  private CalmService(long seed, int number) {
    this.seed = seed;
    this.number = number;
  }

  public static void print(List<Long> seeds, int perSeed, @Nullable Path dump, Sheet sheet) {
    List<CalmService> services =
        sheet.included(seeds, perSeed, CalmService::new, CalmService::name);
    List<Outcome> all = Parallel.map(services, service -> service.play(dump));
    sheet.heading(all.size() + " calm services that meet a fivefold slowdown");
    if (all.isEmpty()) {
      return;
    }
    for (Outcome one : all) {
      sheet.detail(
          one.followed.name()
              + one.followed.words()
              + one.analyzed.words()
              + " | "
              + one.description);
    }
    Harm.print(
        "following the advice", "calm/advice", all.stream().map(Outcome::followed).toList(), sheet);
    Harm.print(
        "applying what analyze recommends",
        "calm/analyze",
        all.stream().map(Outcome::analyzed).toList(),
        sheet);
    IncidentScore.printFailures(
        "calm", all.stream().flatMap(one -> one.failures.stream()).toList(), sheet);
  }

  private String name() {
    return Sheet.format(
        "calm%03d-%s%s-seed%d",
        number, shape().name().toLowerCase(Locale.ROOT), staysCalmLong() ? "-long" : "", seed);
  }

  private boolean staysCalmLong() {
    return number % LONG_CALM_EVERY == 0;
  }

  private Shape shape() {
    return SHAPES.get(number % SHAPES.size());
  }

  private Outcome play(@Nullable Path dump) {
    SplittableRandom random = Cases.random(seed, 5, number);
    Draw draw = new Draw(shape(), staysCalmLong() ? 120 : 250, random);
    Service service = draw.service.withAllGauges();
    double capacity =
        Saturation.perSecond(service, random.nextLong(), IncidentPlan.LOAD_TEST_REQUESTS);
    // Only a pool with far more than it needs is ever cut after a day.
    double loadRatio =
        staysCalmLong() ? random.nextDouble(0.03, 0.15) : Victim.logUniform(random, 0.05, 0.8);
    int scrapeSeconds = staysCalmLong() ? 60 : Victim.pick(random, 5, 15, 15, 30, 30, 60);
    int calmSeconds = staysCalmLong() ? LONG_CALM_SECONDS : CALM_SECONDS;
    List<Pool> pools =
        service.pools().stream().filter(pool -> pool.kind() != Pool.Kind.HIDDEN).toList();
    String slowed = staysCalmLong() ? Victim.DB : pools.get(random.nextInt(pools.size())).name();
    Script script =
        new Script(
            service,
            Load.constant(loadRatio * capacity).noisy(0.2, 60, random.nextLong()),
            List.of(new Event(calmSeconds, run -> run.slow(slowed, SLOWDOWN_FACTOR))),
            calmSeconds + SLOW_SECONDS,
            scrapeSeconds,
            random.nextLong());

    List<Scrape> scrapes = new ArrayList<>();
    Playback alone = Playback.watched(script, name(), dump, scrapes::add);
    List<Scrape> calm = scrapes.subList(0, calmSeconds / scrapeSeconds * service.replicas());
    return new Outcome(
        Harm.ofFollowing(name(), script, alone, calmSeconds, script.seconds()),
        applyAnalysis(calm, script, alone.experience(), calmSeconds),
        alone.readings().stream().filter(Reading::failed).toList(),
        Sheet.format(
            "load %.2f of %.0f, scraped every %d s, %s slows at %d s; %s",
            loadRatio, capacity, scrapeSeconds, slowed, calmSeconds, draw.description()));
  }

  /** Sets every size that {@code analyze} recommends at the end of the calm, safe or not. */
  private Harm applyAnalysis(List<Scrape> calm, Script script, Experience alone, int calmSeconds) {
    Map<String, Integer> sizes =
        Reading.resizes(Watch.analyze(calm, Config.defaults()), script.service(), false);
    if (sizes.isEmpty()) {
      return new Harm(name(), 0, List.of());
    }
    Experience resized =
        script.play(
            (second, simulation) -> {
              if (second == calmSeconds) {
                sizes.forEach(simulation::resize);
              }
            });
    return new Harm(
        name(),
        resized.lossAgainst(alone, calmSeconds, script.seconds()),
        List.of("analyze " + sizes));
  }
}

package dev.poolsight.benchmarks.scorecard;

import dev.poolsight.testkit.sim.Load;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The simulated cases of each part. A case depends only on the seed and its own number. */
public final class Cases {
  private static final Shape[] SHAPES = Shape.range(Shape.CONNECTIONS, Shape.PIPELINE);
  private static final double[] SCRAPE_SECONDS = {5, 15, 60};
  private static final List<String> PATTERNS = List.of("steps", "ramp", "wave", "noisy", "flat");
  private static final double STEADY_SECONDS = 600;

  private Cases() {}

  /** Every shape at every scrape period, with load that peaks at 5% to 90% of capacity. */
  static List<Case> services(long seed, int count) {
    List<Case> cases = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      cases.add(
          service("service", i, List.of(SHAPES), random(seed, 0, i), UnaryOperator.identity()));
    }
    return cases;
  }

  /** For every 16 of those services, one with executors. */
  static List<Case> withExecutors(long seed, int services) {
    List<Shape> shapes = List.of(Shape.range(Shape.AWAITED_TASKS, Shape.BACKGROUND_EXECUTOR));
    List<Case> cases = new ArrayList<>();
    for (int i = 0; i < services / 16; i++) {
      cases.add(service("executors", i, shapes, random(seed, 14, i), UnaryOperator.identity()));
    }
    return cases;
  }

  /** For every 16 of those services, one that starts cold and one whose pool reports no size. */
  static List<Case> partlySeen(long seed, int services) {
    List<Shape> warming = List.of(Shape.CORES, Shape.QUOTA, Shape.CONNECTIONS, Shape.CORES);
    List<Shape> unsized =
        List.of(Shape.CONNECTIONS, Shape.BALANCED, Shape.CORES, Shape.MIXED_ENDPOINTS);
    List<Case> cases = new ArrayList<>();
    for (int i = 0; i < services / 16; i++) {
      cases.add(service("warming", i, warming, random(seed, 40, i), Draw::startingCold));
      cases.add(service("unsized", i, unsized, random(seed, 41, i), Draw::withUnreportedSize));
    }
    return cases;
  }

  /** For every 8 of those services, one that reads from Kafka. */
  static List<Case> consumers(long seed, int services) {
    List<Case> cases = new ArrayList<>();
    for (int i = 0; i < services / 8; i++) {
      cases.add(
          service("consumer", i, List.of(Shape.THREADS), random(seed, 50, i), Draw::consuming));
    }
    return cases;
  }

  /** For every 16 of those services, one whose mix of endpoints moves. */
  static List<Case> movingMixes(long seed, int services) {
    return IntStream.range(0, services / 16)
        .mapToObj(
            i ->
                service(
                    "mix",
                    i,
                    List.of(Shape.MOVING_MIX),
                    random(seed, 60, i),
                    UnaryOperator.identity()))
        .toList();
  }

  private static Case service(
      String part, int i, List<Shape> shapes, SplittableRandom random, UnaryOperator<Draw> change) {
    Shape shape = shapes.get(i % shapes.size());
    double scrape = SCRAPE_SECONDS[i / shapes.size() % SCRAPE_SECONDS.length];
    double seconds = Math.max(150, 10 * scrape) * random.nextInt(1, 4);
    double peak = random.nextDouble(0.05, 0.9);
    String pattern = PATTERNS.get(random.nextInt(PATTERNS.size()));
    Load load =
        switch (pattern) {
          case "steps" -> Load.steps(seconds / 6, 0.38, 0.69, 0.54, 0.92, 0.77, 1);
          case "ramp" -> Load.ramp(0.3, 1, seconds);
          case "wave" -> Load.cycle(0.35, 1, seconds / 1.25);
          case "noisy" -> Load.constant(0.8).noisy(0.25, 45, random.nextLong());
          default -> Load.constant(1);
        };
    Draw draw = change.apply(new Draw(shape, 400, random)).lasting(seconds);
    return new Case(
        name(part, i, shape),
        shape,
        draw,
        pattern,
        load.times(peak),
        seconds,
        scrape,
        random.nextLong());
  }

  /** Steady load, then a climb of 5 to 40 minutes. The run ends as it reaches true capacity. */
  static List<Case> ramps(long seed) {
    List<Case> cases = new ArrayList<>();
    for (int i = 0; i < 4 * SHAPES.length; i++) {
      SplittableRandom random = random(seed, 1, i);
      Shape shape = SHAPES[i % SHAPES.length];
      double climb = 60 * random.nextInt(5, 41);
      Load ramp = Load.ramp(random.nextDouble(0.15, 0.5), 1, climb);
      Load load = seconds -> ramp.perSecond(Math.max(0, seconds - STEADY_SECONDS));
      double scrape = SCRAPE_SECONDS[random.nextInt(SCRAPE_SECONDS.length)];
      Draw draw = new Draw(shape, 250, random);
      cases.add(
          new Case(
              name("ramp", i, shape),
              shape,
              draw,
              "ramp",
              load,
              STEADY_SECONDS + climb,
              scrape,
              random.nextLong()));
    }
    return cases;
  }

  /** A daily cycle from 15% to 60% of capacity, with fast and slow noise that takes it to 76%. */
  static List<Case> days(long seed) {
    List<Shape> shapes =
        List.of(Shape.CONNECTIONS, Shape.BALANCED, Shape.CORES, Shape.LOCK, Shape.NO_TIMERS);
    List<Case> cases = new ArrayList<>();
    for (int i = 0; i < shapes.size(); i++) {
      SplittableRandom random = random(seed, 2, i);
      Load load =
          Load.cycle(0.15, 0.6, 86_400)
              .noisy(0.15, 60, random.nextLong())
              .noisy(0.1, 900, random.nextLong());
      Shape shape = shapes.get(i);
      Draw draw = new Draw(shape, 200, random);
      double scrape = i % 2 == 0 ? 15 : 60;
      cases.add(
          new Case(
              name("day", i, shape), shape, draw, "day", load, 86_400, scrape, random.nextLong()));
    }
    return cases;
  }

  private static String name(String part, int number, Shape shape) {
    return Sheet.format("%s%03d-%s", part, number, shape.name().toLowerCase(Locale.ROOT));
  }

  /** The source of chance for one case of one part. */
  public static SplittableRandom random(long seed, int part, int number) {
    return new SplittableRandom(new SplittableRandom(seed).nextLong() + 1_000_000L * part + number);
  }
}

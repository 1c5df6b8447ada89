package dev.poolsight.reporter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Random services: 2 to 40 busy slots, 5 to 200 requests a second, and speeds that wander. The test
 * is statistical, so each property allows a share of misses. {@code -Dservices=N} runs more.
 */
class WatchdogPropertiesTest {
  private static final int SERVICES = Integer.getInteger("services", 100);

  /** Past the end of every probation. */
  private static final int SETTLED_SECONDS = 185;

  @Test
  void aGrowthOutOfOverloadStaysWhateverTheLoadDoesNext() {
    assertNearlyAlways(
        "growth out of overload",
        1,
        draw -> {
          SimulatedRun run = draw.service(draw.slots(0.3, 0.95));
          int size = (int) Math.ceil(run.size() * draw.between(1.3, 4));
          return run.run(draw.lead(), draw.noise(run, 1))
                  .advise(size)
                  .run(65, draw.noise(run, draw.between(0.2, 2)))
                  .resizer
                  .undone()
              == 0;
        });
  }

  @Test
  void aGrowthAheadOfRisingLoadStays() {
    assertNearlyAlways(
        "growth before a rise",
        1,
        draw -> {
          SimulatedRun run = draw.service(draw.slots(1.1, 1.6));
          int size = (int) Math.ceil(run.size() * draw.between(1.1, 2));
          return run.run(draw.lead(), draw.noise(run, 1))
                  .advise(size)
                  .run(65, draw.noise(run, draw.between(1, 3)))
                  .resizer
                  .undone()
              == 0;
        });
  }

  @Test
  void fallingLoadAloneUndoesNothing() {
    assertNearlyAlways(
        "falling load",
        1,
        draw -> {
          SimulatedRun run = draw.service(draw.slots(1.5, 5) + 1);
          int size = draw.slots(1.5, 5) + 1;
          return run.run(draw.lead(), draw.noise(run, 1))
                  .advise(size)
                  .run(SETTLED_SECONDS, draw.noise(run, draw.between(0, 0.9)))
                  .resizer
                  .undone()
              == 0;
        });
  }

  /** With so little room, stalls in three periods running do double latency, and are undone. */
  @Test
  void aCutToWhatTheAgentAimsForStays() {
    assertNearlyAlways(
        "harmless cut",
        3,
        draw -> {
          SimulatedRun run = draw.service(200);
          int size = (int) Math.ceil(draw.erlangs / 0.7) + 1;
          return run.run(draw.lead(), draw.noise(run, 1))
                  .advise(size)
                  .run(SETTLED_SECONDS, draw.noise(run, 1))
                  .resizer
                  .undone()
              == 0;
        });
  }

  @Test
  void aCutBelowTheLoadIsUndoneWithinAMinuteAndStaysUndone() {
    assertNearlyAlways(
        "harmful cut",
        1,
        draw -> {
          SimulatedRun run = draw.service(200);
          run.run(draw.lead(), draw.noise(run, 1)).advise(draw.slots(0.2, 0.85));
          return run.run(60, draw.noise(run, 1)).size() == 200
              && run.run(65, draw.noise(run, 1)).size() == 200;
        });
  }

  @Test
  void aGrowthThatHalvesThroughputIsUndoneWithinAMinuteAndStaysUndone() {
    assertNearlyAlways(
        "collapsing growth",
        1,
        draw -> {
          int size = draw.slots(0.4, 0.8);
          SimulatedRun run = draw.service(size).contendedAbove(size, 1.5);
          run.run(draw.lead(), draw.noise(run, 1)).advise(4 * size);
          return run.run(60, draw.noise(run, 1)).size() == size
              && run.run(65, draw.noise(run, 1)).size() == size;
        });
  }

  private static void assertNearlyAlways(
      String name, int allowedPercent, Function<Draw, Boolean> holds) {
    int first = Integer.getInteger("firstSeed", 0);
    List<Integer> missed =
        IntStream.range(first, first + SERVICES)
            .filter(seed -> misses(new Draw(seed), holds))
            .boxed()
            .toList();
    System.out.printf("%s: %d of %d missed%n", name, missed.size(), SERVICES);
    assertThat(missed).as("seeds").hasSizeLessThanOrEqualTo(SERVICES * allowedPercent / 100);
  }

  private static boolean misses(Draw draw, Function<Draw, Boolean> holds) {
    boolean missed = !holds.apply(draw);
    if (missed) {
      System.out.printf(
          "%.1f erlangs, %.0f/s: %s%n", draw.erlangs, draw.perSecond, draw.run.resizer.log());
    }
    return missed;
  }

  private static final class Draw {
    private final SplittableRandom random;
    final double erlangs;
    private final double perSecond;
    private double speed = 1;
    private SimulatedRun run;

    Draw(int seed) {
      random = new SplittableRandom(seed);
      erlangs = between(2, 40);
      perSecond = Math.max(erlangs, 5 * Math.pow(40, random.nextDouble()));
    }

    double between(double low, double high) {
      return random.nextDouble(low, high);
    }

    int slots(double lowRatio, double highRatio) {
      return Math.max(1, (int) (erlangs * between(lowRatio, highRatio)));
    }

    int lead() {
      return random.nextInt(12, 60);
    }

    SimulatedRun service(int size) {
      String kind = List.of("tomcat", "hikari", "executor").get(random.nextInt(3));
      run = new SimulatedRun(kind, size, erlangs / perSecond, perSecond, random.nextLong());
      run.pool.queueCapacity = random.nextBoolean() ? 200 : 10_000;
      run.pool.failureChance = busy -> 0.01;
      return run;
    }

    /** Load moves to this multiple over up to 30 s, speed wanders by 5%, and seconds stall. */
    IntConsumer noise(SimulatedRun run, double loadFactor) {
      double rampSeconds = between(1, 30);
      return second -> {
        speed = 1 + 0.9 * (speed - 1) + 0.022 * random.nextGaussian();
        run.pool.holdSeconds = erlangs / perSecond * speed * (random.nextInt(50) == 0 ? 3 : 1);
        run.pool.arrivalsPerSecond =
            perSecond * (1 + (loadFactor - 1) * Math.min(1, second / rampSeconds));
      };
    }
  }
}

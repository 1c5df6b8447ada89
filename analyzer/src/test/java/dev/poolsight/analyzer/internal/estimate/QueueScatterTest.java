package dev.poolsight.analyzer.internal.estimate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class QueueScatterTest {
  private static final int SEEDS = 100;

  @Test
  void aBusyLockIsMostlyFoundUnderFlatLoad() {
    assertThat(found(true)).isGreaterThan(80);
  }

  @Test
  void aWildTailIsSeldomTakenForOne() {
    assertThat(found(false)).isLessThan(20);
  }

  private static long found(boolean queue) {
    return IntStream.rangeClosed(1, SEEDS)
        .filter(seed -> QueueScatter.probability(points(queue, new SplittableRandom(seed))) > 0.5)
        .count();
  }

  /** Five minutes at 80 a second: Lindley's recursion for a 10 ms lock, or lognormal holds. */
  private static List<LoadPoint> points(boolean queue, SplittableRandom random) {
    List<LoadPoint> points = new ArrayList<>();
    double now = 0;
    double freeAt = 0;
    for (int end = 10; end <= 300; end += 10) {
      double sum = 0;
      int count = 0;
      for (; now < end; now += random.nextExponential() / 80) {
        freeAt = Math.max(now, freeAt) + 0.01 * random.nextExponential();
        sum += queue ? freeAt - now : 0.01 * Math.exp(1.6 * random.nextGaussian());
        count++;
      }
      points.add(new LoadPoint(1000L * end, 10, count / 10.0, sum / count, count, 50, false));
    }
    return points;
  }
}

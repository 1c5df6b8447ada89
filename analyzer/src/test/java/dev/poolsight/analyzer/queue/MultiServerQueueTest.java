package dev.poolsight.analyzer.queue;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;

class MultiServerQueueTest {
  private static final MultiServerQueue LECTURE = MultiServerQueue.of(4, 4, 1 / 1.5);

  @Test
  void reproducesTheLecturesThreeLayouts() {
    MultiServerQueue.Comparison layouts = LECTURE.compare();

    assertThat(layouts.shared().allBusyProbability()).isCloseTo(0.378418, within(1e-6));
    assertThat(layouts.shared().meanResponseSeconds()).isCloseTo(0.855876, within(1e-6));
    assertThat(layouts.separate().meanResponseSeconds()).isCloseTo(2, within(1e-9));
    assertThat(layouts.faster().meanResponseSeconds()).isCloseTo(0.5, within(1e-9));
  }

  @Test
  void scalingBothRatesDividesTheWait() {
    assertThat(MultiServerQueue.of(40, 4, 1 / 15.0).solve().meanWaitSeconds())
        .isCloseTo(0.0189209, within(1e-7));
  }

  @Test
  void percentilesFollowTheExponentialTail() {
    assertThat(LECTURE.waitPercentileSeconds(0.5)).isZero();
    assertThat(LECTURE.waitPercentileSeconds(0.99)).isCloseTo(Math.log(37.8418) / 2, within(1e-5));
    assertThat(LECTURE.withBuffer(Integer.MAX_VALUE).waitPercentileSeconds(0.99))
        .isCloseTo(Math.log(37.8418) / 2, within(1e-5));
  }

  @Property(tries = 200, seed = "1")
  void aBoundedQueueMatchesItsStateProbabilities(
      @ForAll @IntRange(min = 1, max = 20) int servers,
      @ForAll @IntRange(max = 40) int buffer,
      @ForAll @IntRange(min = 1, max = 12) int quarters) {
    double arrivals = servers * quarters / 4.0;
    double weight = 1;
    double total = 1;
    double waiting = 0;
    double late = 0;
    for (int n = 1; n <= servers + buffer; n++) {
      late += n > servers ? weight * Gamma.regularizedGammaQ(n - servers, servers * 0.7) : 0;
      weight *= arrivals / Math.min(n, servers);
      total += weight;
      waiting += weight * Math.max(0, n - servers);
    }
    MultiServerQueue pool = MultiServerQueue.of(arrivals, servers, 1).withBuffer(buffer);
    QueueResult result = pool.solve();

    assertThat(result.dropProbability()).isCloseTo(weight / total, withinPercentage(1e-8));
    assertThat(result.meanQueueLength()).isCloseTo(waiting / total, within(1e-9));
    assertThat(result.meanResponseSeconds() - result.meanWaitSeconds()).isCloseTo(1, within(1e-9));
    assertThat(pool.probabilityOfWaitOver(0.7)).isCloseTo(late / (total - weight), within(1e-9));
  }

  @Property(tries = 100, seed = "2")
  void theSmallestSizeMeetsTheTargetAndOneLessDoesNot(
      @ForAll @DoubleRange(min = 1, max = 2000) double arrivals,
      @ForAll @DoubleRange(min = 0.01, max = 2) double target) {
    MultiServerQueue pool = MultiServerQueue.of(arrivals, 1, 1);
    int byMean = pool.smallestSizeForMeanWait(target);
    int byTail = pool.smallestSizeForWaitPercentile(0.95, target);

    assertThat(target)
        .isBetween(
            pool.withServers(byMean).solve().meanWaitSeconds(),
            pool.withServers(byMean - 1).solve().meanWaitSeconds())
        .isBetween(
            pool.withServers(byTail).waitPercentileSeconds(0.95),
            pool.withServers(byTail - 1).waitPercentileSeconds(0.95));
  }

  @Test
  void tenErlangsNeedEighteenLinesToLoseOneCallInAHundred() {
    assertThat(MultiServerQueue.of(10, 1, 1).withBuffer(0).smallestSizeForDrops(0.01))
        .isEqualTo(18);
  }

  @Test
  void overloadAndIdlenessAreResults() {
    QueueResult overloaded = MultiServerQueue.of(7, 3, 0.5).solve();
    QueueResult flooded = MultiServerQueue.of(1e12, 3, 0.5).withBuffer(1_000_000).solve();

    assertThat(overloaded.stable()).isFalse();
    assertThat(overloaded.throughputPerSecond()).isEqualTo(6);
    assertThat(flooded.throughputPerSecond()).isCloseTo(6, within(1e-9));
    assertThat(MultiServerQueue.of(0, 3, 0.5).solve().meanResponseSeconds()).isEqualTo(0.5);
  }
}

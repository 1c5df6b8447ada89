package dev.poolsight.analyzer.internal.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LoadResponseTest {
  private static LoadResponse weigh(List<LoadPoint> points, double cpuFromPerSecond) {
    return LoadResponse.of("db", points, Likelihood.of(points, 1), 1000, cpuFromPerSecond);
  }

  private static LoadResponse weigh(List<LoadPoint> points) {
    return weigh(points, Double.POSITIVE_INFINITY);
  }

  private static List<LoadPoint> lock(long seed) {
    return Points.of(seed, 50, i -> 20 + i, i -> Points.behindLock(20 + i));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void findsTheCapacityOfASingleServerQueue(long seed) {
    LoadResponse response = weigh(lock(seed));

    assertThat(response.hiddenProbability()).isGreaterThan(0.99);
    assertThat(response.station().capacityPerSecond()).isCloseTo(100, withinPercentage(12));
    assertThat(response.ownSeconds()).isCloseTo(0.02, withinPercentage(15));
    assertThat(response.station().contention()).isZero();
  }

  @Test
  void aConstantTimeSeldomSuggestsAStation() {
    long suggested =
        LongStream.range(0, 200)
            .mapToObj(seed -> weigh(Points.of(seed, 50, i -> 20 + i, i -> 0.02)))
            .filter(response -> response.hiddenProbability() > 0.5)
            .count();

    assertThat(suggested).isLessThanOrEqualTo(2);
  }

  @Test
  void aRiseOfAFewPerCentIsNoQueue() {
    assertThat(weigh(Points.of(1, 50, i -> 200 + 10 * i, i -> 0.02 + 2e-5 * i)).hiddenProbability())
        .isLessThan(0.5);
  }

  @Test
  void aQueueAtTheCoresOwnLimitIsTheCores() {
    assertThat(weigh(lock(1), 70).hiddenProbability()).isLessThan(0.01);
  }

  @Test
  void aPoolThatWasOnlySeenFullMayHideALockAtItsThroughput() {
    LoadResponse response = weigh(Points.of(1, 30, i -> 500, i -> 0.2));

    assertThat(response.hiddenProbability()).isBetween(Priors.STILL_FITS, 0.5);
    assertThat(response.station().capacityPerSecond()).isCloseTo(100, withinPercentage(3));
  }

  @Test
  void aPoolThatKeptItsTimeAsItFilledHidesNothing() {
    assertThat(weigh(Points.of(1, 50, i -> 20 + 3 * i, i -> 0.2)).hiddenProbability())
        .isLessThan(Priors.STILL_FITS);
  }

  @Test
  void throughputThatFellAtSteadyLoadIsNoContention() {
    assertThat(Contention.of(Points.of(1, 50, i -> 100, i -> i < 30 ? 0.02 : 0.4), 0.02)).isZero();
  }

  @ParameterizedTest
  @CsvSource({"1,false", "2,false", "3,true"})
  void aCrowdInAPoolWithRoomMustOutlastOneSlowHolder(int scrapes, boolean contention) {
    List<LoadPoint> points = new ArrayList<>();
    for (int i = 0; i < 30; i++) {
      double perSecond = i < 5 ? 50 : 20;
      double seconds = i >= 20 && i < 20 + scrapes ? 0.5 : 0.02;
      points.add(new LoadPoint(60_000L * i, 60, perSecond, seconds, 60 * perSecond, 30, false));
    }

    assertThat(Contention.of(points, 0.02) > 0).isEqualTo(contention);
  }

  @Test
  void throughputThatFellAfterLoadRoseIsContention() {
    // At its peak it did about 93 a second. With 19 queued it does 50.
    double contention =
        Contention.of(Points.of(1, 50, i -> 15 + 3 * i, i -> i < 30 ? 0.02 : 0.4), 0.02);

    assertThat(50 * (1 + 19 * contention)).isCloseTo(93, withinPercentage(8));
  }
}

package dev.poolsight.analyzer.internal.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import dev.poolsight.analyzer.internal.model.Station;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LevelShiftSearchTest {
  private static Optional<LevelShift> find(List<LoadPoint> points, long deployedMillis) {
    Signal signal = new Signal(Station.Id.pool("db"), Signal.Kind.OWN_TIME, 0, List.of(), points);
    return new LevelShiftSearch(signal, deployedMillis, false)
        .shifts()
        .max(Comparator.comparingDouble(LevelShift::saving));
  }

  private static Optional<LevelShift> find(List<LoadPoint> points) {
    return find(points, Long.MIN_VALUE);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.04, 0.1, 0.3, 2})
  void aStepAtSteadyLoadIsDatedAndMeasured(double toSeconds) {
    LevelShift shift =
        find(Points.of(1, 40, i -> 100, i -> i < 30 ? 0.02 : toSeconds)).orElseThrow();

    assertThat(shift.probability()).isGreaterThan(0.99);
    assertThat(shift.ongoing() && shift.lasting()).isTrue();
    assertThat(shift.afterMillis()).isEqualTo(150_000);
    assertThat(shift.from()).isCloseTo(0.02, withinPercentage(3));
    assertThat(shift.to()).isCloseTo(toSeconds, withinPercentage(10));
  }

  @Test
  void aShiftThatHasPassedHasAnEnd() {
    LevelShift shift =
        find(Points.of(1, 40, i -> 100, i -> i >= 10 && i < 25 ? 0.3 : 0.02)).orElseThrow();

    assertThat(List.of(shift.afterMillis(), shift.untilMillis()))
        .containsExactly(50_000L, 125_000L);
  }

  @Test
  void oneSlowScrapeDoesNotLast() {
    assertThat(find(Points.of(1, 40, i -> 100, i -> i == 39 ? 0.1 : 0.02)).orElseThrow().lasting())
        .isFalse();
  }

  @Test
  void aCreepIsMeasuredWhereItHasGotTo() {
    LevelShift shift =
        find(Points.of(1, 50, i -> 50, i -> 0.02 * Math.pow(1.08, Math.max(0, i - 25))))
            .orElseThrow();

    assertThat(shift.afterMillis()).isBetween(125_000L, 155_000L);
    assertThat(shift.to()).isCloseTo(0.02 * Math.pow(1.08, 24), withinPercentage(25));
  }

  @Test
  void neitherNoiseNorAQueueIsAShift() {
    for (long seed = 0; seed < 30; seed++) {
      assertThat(find(Points.of(seed, 60, i -> 20 + i, i -> 0.02))).as("noise %d", seed).isEmpty();
      assertThat(
              find(Points.of(
                      seed, 60, i -> i < 40 ? 30 : 70, i -> Points.behindLock(i < 40 ? 30 : 70)))
                  .filter(shift -> shift.probability() > 0.5))
          .as("queue %d", seed)
          .isEmpty();
    }
  }

  @Test
  void aSmallStepCountsOnlyAtADeploy() {
    List<LoadPoint> points = Points.of(1, 60, i -> 200, i -> i < 30 ? 0.02 : 0.022);

    assertThat(find(points)).isEmpty();
    assertThat(find(points, 150_000).orElseThrow().to()).isCloseTo(0.022, withinPercentage(2));
  }

  @Test
  void aPoolThatFillsAtPeakLoadLeavesBothExplanations() {
    LevelShift shift =
        find(Points.of(1, 40, i -> i < 25 ? 100 : 200, i -> i < 30 ? 0.02 : 0.2)).orElseThrow();

    assertThat(shift.probability()).isBetween(Priors.STILL_FITS, 1 - Priors.STILL_FITS);
  }
}

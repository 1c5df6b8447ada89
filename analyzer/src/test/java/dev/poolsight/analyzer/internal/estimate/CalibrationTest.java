package dev.poolsight.analyzer.internal.estimate;

import static dev.poolsight.analyzer.internal.attribution.Attributed.borrows;
import static dev.poolsight.analyzer.internal.attribution.Attributed.requests;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.analyzer.internal.attribution.Attributed;
import dev.poolsight.analyzer.internal.health.Scraped;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import java.util.List;
import org.junit.jupiter.api.Test;

class CalibrationTest {
  /** Ten connections, held for 100 ms: 100 a second. */
  private static final Network MODEL =
      Network.of(
          Network.Routing.NESTED,
          1,
          List.of(
              Station.of(Station.Id.pool("web"), null, 200, 0, 0.001, 0),
              Station.of(Station.Id.pool("db"), "web", 10, 0, 0.1, 0)));

  @Test
  void aServiceAtItsCeilingPullsTheEstimateToWhatItCompleted() {
    assertThat(capacity(120, 80, 10)).isCloseTo(80, withinPercentage(1));
  }

  @Test
  void aServiceThatIsFullButHasRoomLeavesAModelThatAllowsForIt() {
    assertThat(capacity(120, 92, 9.2)).isCloseTo(100, within(1e-6));
  }

  @Test
  void theEstimateIsNeverPulledBelowTheUtilisationLaw() {
    assertThat(capacity(120, 70, 9.2)).isBetween(70 / 0.92, 85.0);
  }

  @Test
  void aShortSpellCountsForNothing() {
    assertThat(capacity(15, 80, 10)).isCloseTo(100, within(1e-6));
  }

  @Test
  void throughputThatWasKeptUpIsAFloorAfterThreeStandardErrors() {
    // Half a minute has passed, at 150 a second.
    assertThat(capacity(30, 150, 5)).isCloseTo((4500 - 3 * Math.sqrt(4500)) / 30, within(1e-6));
  }

  private static double capacity(int seconds, double perSecond, double busy) {
    Attributed seen =
        Attributed.of(
            new Scraped(5).then(seconds, requests(perSecond, 0.5) + borrows(perSecond, busy)));
    return Calibration.of(MODEL, seen.times(), seen.intervals()).capacityPerSecond();
  }
}

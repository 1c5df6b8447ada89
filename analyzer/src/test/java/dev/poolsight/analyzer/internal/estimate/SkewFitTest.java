package dev.poolsight.analyzer.internal.estimate;

import static dev.poolsight.analyzer.internal.attribution.Attributed.borrows;
import static dev.poolsight.analyzer.internal.attribution.Attributed.requests;
import static dev.poolsight.analyzer.internal.health.Scraped.DB;
import static dev.poolsight.analyzer.internal.health.Scraped.WEB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.analyzer.internal.attribution.Attributed;
import dev.poolsight.analyzer.internal.health.Scraped;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Skew;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.Observations;
import java.util.List;
import org.junit.jupiter.api.Test;

class SkewFitTest {
  @Test
  void aSlowReplicaIsNamedWithItsTimeOverTheMean() {
    Skew skew = skew(100, 0.06);

    assertThat(skew.replica()).isEqualTo("odd");
    assertThat(skew.timeRatios().get("db")).isCloseTo(0.06 / 0.04, within(1e-6));
    assertThat(skew.shareRatio()).isEqualTo(1);
  }

  @Test
  void aBusyReplicaIsNamedWithItsShare() {
    Skew skew = skew(160, 0.03);

    assertThat(skew.replica()).isEqualTo("odd");
    assertThat(skew.shareRatio()).isCloseTo(160 / 120.0, within(1e-6));
  }

  @Test
  void aSmallDifferenceIsNoSkew() {
    Skew skew = skew(102, 0.032);

    assertThat(skew.timeRatios()).isEmpty();
    assertThat(skew.shareRatio()).isEqualTo(1);
  }

  /** One replica beside two that do 100 a second and hold a connection for 30 ms. */
  private static Skew skew(double perSecond, double holdSeconds) {
    Scraped usual = replica(100, 0.03);
    Attributed seen =
        Attributed.of(
            new Observations(
                List.of(WEB, DB),
                List.of(
                    usual.replica("a"),
                    replica(perSecond, holdSeconds).replica("odd"),
                    usual.replica("b")),
                false,
                usual.nowMillis()));
    Network model =
        Network.of(
            Network.Routing.NESTED,
            3,
            List.of(
                Station.of(Station.Id.pool("web"), null, 200, 0, 0.01, 0),
                Station.of(
                    Station.Id.pool("db"),
                    "web",
                    10,
                    0,
                    seen.times().holdSeconds(seen.times().total(), DB),
                    0)));
    return SkewFit.of(model, seen.times(), seen.series(), Long.MIN_VALUE, false);
  }

  private static Scraped replica(double perSecond, double holdSeconds) {
    return new Scraped(5)
        .then(
            120,
            requests(perSecond, 0.01 + holdSeconds) + borrows(perSecond, perSecond * holdSeconds));
  }
}

package dev.poolsight.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.poolsight.agent.report.ServiceReport.Estimate;
import dev.poolsight.agent.report.ServiceReport.LayerRef;
import dev.poolsight.demo.PredictionStory.Prediction;
import dev.poolsight.demo.load.Tally;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DemoOutputTest {
  private static final LayerRef IN_THE_CALLEE =
      new LayerRef("hikari", "db", "inventory", null, List.of("orders", "inventory"));
  private static final Prediction PREDICTION =
      new Prediction(new Estimate(165, 148, 180), IN_THE_CALLEE, 81);

  @Test
  void theComparisonShowsBothFiguresAndTheError() {
    assertThat(PredictionStory.comparison(PREDICTION, new Tally(30, 6000, 4500, 0, 1500, 1)))
        .containsExactly(
            "Predicted: 165/s (148 to 180), from loads up to 81/s",
            "Measured:  150/s, over 30 s with 200/s offered",
            "The prediction was off by +10.0%, and the measurement lies inside its 90% interval.");
  }

  @Test
  void aMissIsCalledAMiss() {
    assertThat(PredictionStory.comparison(PREDICTION, new Tally(30, 6000, 3000, 0, 3000, 1))[2])
        .contains("+65.0%", "outside");
  }

  @Test
  void theLimitIsNamedWhereTheAgentPutIt() {
    assertThat(PredictionStory.describe(IN_THE_CALLEE)).isEqualTo("db in inventory");
    assertThat(PredictionStory.describe(new LayerRef("cpu", null))).isEqualTo("cpu in orders");
  }

  @Test
  void theQueueIsReadFromTheServicesOwnGauges() {
    String scrape =
        """
        # HELP hikaricp_connections_active Active connections
        hikaricp_connections_active{application="inventory",pool="HikariPool-1"} 4.0
        hikaricp_connections_max{application="inventory",pool="HikariPool-1"} 5.0
        hikaricp_connections_pending{application="inventory",pool="HikariPool-1"} 191.0
        """;

    assertThat(PredictionStory.connections("inventory", scrape))
        .isEqualTo("inventory has 4 of 5 connections in use, and 191 requests waiting for one");
  }

  @ParameterizedTest
  @CsvSource({"90,PT90S", "90s,PT90S", "5m,PT5M", "2h,PT2H"})
  void readsDurations(String text, Duration expected) {
    assertThat(new Durations().convert(text)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "-5s", "soon", "", "99999999999999999999h"})
  void refusesOtherDurationsByName(String text) {
    assertThatThrownBy(() -> new Durations().convert(text)).hasMessageContaining("'" + text + "'");
  }
}

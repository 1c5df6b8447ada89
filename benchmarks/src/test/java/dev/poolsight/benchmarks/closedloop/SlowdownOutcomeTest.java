package dev.poolsight.benchmarks.closedloop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.benchmarks.closedloop.SlowdownOutcome.Side;
import dev.poolsight.demo.load.Tally;
import java.util.List;
import org.junit.jupiter.api.Test;

class SlowdownOutcomeTest {
  private static final Tally WELL = tally(1000, 0.04);
  private static final Side CONTROL = side(tally(600, 4), WELL, true);

  @Test
  void doingAsWellOrBetterPassesGivenAPrediction() {
    assertThat(passes(CONTROL)).isTrue();
    assertThat(passes(side(WELL, WELL, true))).isTrue();
    assertThat(passes(side(WELL, WELL, false))).isFalse();
  }

  @Test
  void aLossDuringTheSlowdownFailsDespiteAGoodEnd() {
    assertThat(passes(side(tally(500, 4), WELL, true))).isFalse();
  }

  @Test
  void aWorseEndFailsDespiteAGainDuringTheSlowdown() {
    assertThat(passes(side(WELL, tally(950, 0.04), true))).isFalse();
    assertThat(passes(side(WELL, tally(1000, 0.05), true))).isFalse();
  }

  private static boolean passes(Side advised) {
    return new SlowdownOutcome(advised, CONTROL).passed();
  }

  private static Side side(Tally slow, Tally end, boolean predicted) {
    return new Side(WELL, slow, WELL, end, List.of(), List.of(), predicted);
  }

  private static Tally tally(int completed, double latencySeconds) {
    return new Tally(10, 1000, completed, 0, 1000 - completed, completed * latencySeconds);
  }
}

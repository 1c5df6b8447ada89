package dev.poolsight.benchmarks.closedloop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.demo.load.Tally;
import dev.poolsight.demo.loop.ClosedLoop.Change;
import dev.poolsight.demo.loop.Scenario;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class OutcomeTest {
  private static final Change GROW = new Change(1, Map.of("p", 2), Map.of("p", 4));
  private static final Change SHRINK = new Change(1, Map.of("p", 4), Map.of("p", 2));

  @Test
  void aPoolBoundServiceNeedsNinetyFivePercentInThreeChanges() {
    Scenario scenario = Scenario.connectionBound();
    assertThat(outcome(scenario, Collections.nCopies(3, GROW), true, 960).passed()).isTrue();
    assertThat(outcome(scenario, Collections.nCopies(4, GROW), true, 960).passed()).isFalse();
    assertThat(outcome(scenario, List.of(GROW), true, 940).passed()).isFalse();
  }

  @Test
  void aLockBoundServiceNeedsAPredictionAndNoGrowthAtAnyTime() {
    Scenario scenario = Scenario.lockBound();
    assertThat(outcome(scenario, List.of(SHRINK), true, 990).passed()).isTrue();
    assertThat(outcome(scenario, List.of(GROW, SHRINK), true, 990).passed()).isFalse();
    assertThat(outcome(scenario, List.of(), false, 990).passed()).isFalse();
  }

  private static Outcome outcome(
      Scenario scenario, List<Change> changes, boolean predicted, int completed) {
    return new Outcome(
        scenario, changes, "", predicted, tally(completed), Map.of(2, tally(300), 8, tally(1000)));
  }

  private static Tally tally(int completed) {
    return new Tally(10, 1000, completed, 0, 1000 - completed, 1);
  }
}

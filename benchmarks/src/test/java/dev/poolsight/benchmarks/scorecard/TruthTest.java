package dev.poolsight.benchmarks.scorecard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.decode.Decoders;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the scorecard holds predictions against. */
@SuppressWarnings("EnumOrdinal") // It only seeds each shape differently.
class TruthTest {
  private static final List<Case> CASES = Cases.services(1, Shape.values().length);

  @Test
  void loadTestsFindTheLimitThatAShapeWasBuiltWith() {
    assertThat(Run.simulate(CASES.get(Shape.CORES.ordinal())).limits()).containsExactly("cpu");
    assertThat(Run.simulate(CASES.get(Shape.LOCK.ordinal())).limits())
        .containsExactly("downstream");
  }

  @Test
  void theRuleIsRightWhereItShouldBeAndTheCacheKeepsTheRun(@TempDir Path cache) {
    Case plain = CASES.get(Shape.CONNECTIONS.ordinal());
    Run run = new Runs(cache, null).of(plain);
    UtilisationRule rule = new UtilisationRule();
    Decoders decoders = new Decoders();
    run.scrapes().forEach(scrape -> decoders.decode(scrape.bytes(), 0, rule));

    assertThat(rule.capacityPerSecond(Map.of()))
        .isCloseTo(run.capacityPerSecond(), withinPercentage(6));
    assertThat(run.limits()).containsExactly(rule.busiest(Map.of()).pool());
    assertThat(new Runs(cache, null).of(plain)).isEqualTo(run);
  }
}

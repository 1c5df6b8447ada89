package dev.poolsight.agent.publish;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.analyzer.nested.Layer;
import dev.poolsight.analyzer.nested.LayerResult;
import dev.poolsight.analyzer.nested.NestedPools;
import dev.poolsight.analyzer.nested.NestedResult;
import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EffScoreTest {
  private static final Pattern CLAIM = Pattern.compile("layer with the (lowest|highest)");

  @ParameterizedTest
  @CsvSource({"0.001, 0.050, connections", "0.500, 0.001, threads"})
  void theHelpPointsAtTheLayerWhoseSpeedMattersMost(
      double threadSeconds, double connectionSeconds, String slow) {
    NestedResult solved =
        NestedPools.solve(
            Layer.of("threads", 20, threadSeconds)
                .withChildren(List.of(Layer.of("connections", 5, connectionSeconds))));
    Comparator<LayerResult> byScore = Comparator.comparingDouble(LayerResult::effScore);

    LayerResult pointedAt =
        Collections.min(
            solved.layers(),
            claims(help()).equals(List.of("lowest")) ? byScore : byScore.reversed());

    assertThat(pointedAt.name()).isEqualTo(slow).isEqualTo(solved.bottleneck().name());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "docs/metrics.md",
        "docs/models.md",
        "docs/sources.md",
        "grafana/dashboards/service.json",
        "agent/src/main/resources/dev/poolsight/agent/http/openapi.yaml"
      })
  void everyExplanationAgreesWithTheHelp(String file) throws IOException {
    assertThat(claims(Files.readString(Prerequisites.projectRoot().resolve(file))))
        .isNotEmpty()
        .isSubsetOf(claims(help()));
  }

  private static String help() {
    return Gauges.OF_POOLS.stream()
        .filter(gauge -> gauge.name().equals("poolsight_pool_eff_score"))
        .findFirst()
        .orElseThrow()
        .help();
  }

  private static List<String> claims(String text) {
    return CLAIM.matcher(text).results().map(claim -> claim.group(1)).toList();
  }
}

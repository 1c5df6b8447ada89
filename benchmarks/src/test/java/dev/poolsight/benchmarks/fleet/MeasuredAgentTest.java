package dev.poolsight.benchmarks.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.testkit.Prerequisites;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MeasuredAgentTest {
  @ParameterizedTest
  @ValueSource(strings = {"poolsight", "dist/src/bin/poolsight"})
  void usersGetTheOptionsThatAreMeasured(String launcher) {
    assertThat(Prerequisites.projectRoot().resolve(launcher))
        .content()
        .contains(String.join(" ", MeasuredAgent.COMPILER_OPTIONS));
  }
}

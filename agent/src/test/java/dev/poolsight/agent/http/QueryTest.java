package dev.poolsight.agent.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.poolsight.agent.BadInputException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QueryTest {
  @Test
  void parametersAreDecodedAndMayRepeat() {
    assertThat(Query.parse("set=a=1&&set=b%3D2&service=x+%E6%B3%A8;y&bare&empty=").parameters())
        .isEqualTo(
            Map.of(
                "set",
                List.of("a=1", "b=2"),
                "service",
                List.of("x 注;y"),
                "bare",
                List.of(""),
                "empty",
                List.of("")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"service=100%", "service=%zz", "service=a%2&load=1"})
  void aBarePercentSignIsNamed(String text) {
    assertThatThrownBy(() -> Query.parse(text))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("%25");
  }
}

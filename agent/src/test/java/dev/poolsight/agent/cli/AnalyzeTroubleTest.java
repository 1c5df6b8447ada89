package dev.poolsight.agent.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The first two inputs were recorded from real services while a fault was injected. The others are
 * simulated, after public reports.
 */
class AnalyzeTroubleTest {
  private static final Set<String> CAUSES =
      Set.of("stalled", "deadlock_risk", "leak", "cannot_create", "shared_pool", "max_unreachable");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          hang                   | saturated | stalled               | nothing completes
          second-connection      | saturated | stalled deadlock_risk | waiting for another
          pinned-carriers        | saturated | stalled               | no request starts
          no-connections-quiet   | saturated | cannot_create         | has 0 of 20
          netty-lost-permits     | saturated | leak                  | 499 of the 500 connections
          threads-stuck-slowly   | at_risk   | leak                  | no threads are left in
          background-as-requests | saturated | shared_pool           | work other than requests
          listener-never-starts  | at_risk   | max_unreachable       | 1 queued and not starting
          agroal-blames-threads  | saturated | ''                    | 35 connections of default
          one-dump-full-pool     | saturated | ''                    | 25 waiting and 120 timeouts
          """)
  void theCauseIsNamedAndNoOther(String input, String state, String causes, String words)
      throws Exception {
    JsonNode service = Invocation.analyzed(fixture(input));
    List<String> named = new ArrayList<>(service.get("findings").findValuesAsText("code"));
    named.retainAll(CAUSES);

    assertThat(service.get("state").asText()).isEqualTo(state);
    assertThat(String.join(" ", named)).isEqualTo(causes);
    assertThat(service.get("verdict").asText())
        .contains(words)
        .containsPattern("since \\d\\d:\\d\\d:\\d\\d UTC|in this one scrape");
  }

  @Test
  void noQuestionMakesAStalledServiceHealthy() throws Exception {
    JsonNode service = Invocation.analyzed(fixture("hang"), "--set", "hikari=50", "--load", "1");

    assertThat(service.get("state").asText()).isEqualTo("saturated");
  }

  private static Path fixture(String name) throws Exception {
    return Path.of(AnalyzeTroubleTest.class.getResource("trouble/" + name + ".prom.gz").toURI());
  }
}

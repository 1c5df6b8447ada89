package dev.poolsight.agent.publish;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.report.ServiceReport;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeadroomTest {
  @ParameterizedTest
  @CsvSource({
    "saturated, 0.0, stalled, critical, since_epoch_seconds, true",
    "saturated, , stalled, critical, since_epoch_seconds, true",
    "at_risk, 0.07, leak, warning, since_epoch_seconds, true",
    "at_risk, 0.4, slowdown, warning, at_epoch_seconds, true",
    "saturated, 1.2, slowdown, critical, at_epoch_seconds, false",
    "at_risk, 0.7, grow_pool, warning, size, false",
    "at_risk, 0.7, capacity_changed, warning, at_epoch_seconds, false",
    "ok, 0.4, slowdown, info, at_epoch_seconds, false"
  })
  void onlyTroubleThatTheFiguresHidePutsItInDoubt(
      String state, Double utilisation, String code, String severity, String fact, boolean inDoubt)
      throws Exception {
    String json =
        """
        {"service": "s", "state": "%s", "verdict": "", "pools": [], "load": {"utilisation": %s},
         "findings": [{"code": "%s", "severity": "%s", "message": "", "evidence": {"%s": 1}}]}
        """
            .formatted(state, utilisation, code, severity, fact);

    assertThat(Headroom.isInDoubt(Json.MAPPER.readValue(json, ServiceReport.class)))
        .isEqualTo(inDoubt);
  }
}

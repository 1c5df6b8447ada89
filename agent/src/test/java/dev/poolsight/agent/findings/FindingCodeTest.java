package dev.poolsight.agent.findings;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.report.Finding;
import dev.poolsight.testkit.Generated;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;

class FindingCodeTest {
  private static final Map<FindingCode.Group, String> TITLES =
      Map.of(
          FindingCode.Group.FAULTS, "Faults",
          FindingCode.Group.LIMITS, "Sizes and limits",
          FindingCode.Group.TRUST, "How far to trust the figures",
          FindingCode.Group.ADVICE, "Config and advice");

  @Test
  void theManualListsEveryCode() throws IOException {
    StringBuilder text = new StringBuilder();
    for (FindingCode.Group group : FindingCode.Group.values()) {
      text.append(
          "\n### " + TITLES.get(group) + "\n\n| Code | Meaning | What to do |\n|---|---|---|\n");
      for (FindingCode code : FindingCode.values()) {
        if (code.group == group) {
          text.append("| `" + code.code() + "` | " + code.meaning + " | " + code.remedy + " |\n");
        }
      }
    }
    Generated.requireSection("docs/diagnoses.md", "findings", text + "\n");
  }

  @Test
  void findingsAreListedByUrgencyAndCodeWhicheverRuleRanFirst() {
    FindingBuilder findings = new FindingBuilder();
    findings.add(FindingCode.LOW_LOAD, Finding.Severity.INFO, null).message("");
    findings.add(FindingCode.GROW_POOL, Finding.Severity.CRITICAL, "db").message("");
    findings.add(FindingCode.STALLED, Finding.Severity.CRITICAL, "db").message("");

    assertThat(findings.build())
        .extracting(Finding::code)
        .containsExactly("stalled", "grow_pool", "low_load");
  }
}

package dev.poolsight.agent.findings;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.advise.Conditions;
import dev.poolsight.agent.advise.Recommendation;
import dev.poolsight.agent.report.Finding;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The sentence of a finding that tells a person what to set. It is always the last. */
public final class Prescription {
  private static final String LEAD = " Set ";

  private static final Set<String> CODES =
      Stream.of(
              FindingCode.GROW_POOL,
              FindingCode.SHRINK_POOL,
              FindingCode.DEADLOCK_RISK,
              FindingCode.PIPELINE_COLLAPSE,
              FindingCode.BUDGET_EXCEEDED)
          .map(FindingCode::code)
          .collect(Collectors.toUnmodifiableSet());

  private Prescription() {}

  /** The finding with no size left to set. A result goes stale after it has been written. */
  public static Finding withdrawn(Finding finding) {
    int start = finding.message().indexOf(LEAD);
    if (start < 0 || !CODES.contains(finding.code())) {
      return finding;
    }
    String message = finding.message().substring(0, start) + unsafe("These figures are stale.");
    return new Finding(
        finding.code(), finding.severity(), finding.pool(), message, finding.evidence());
  }

  /**
   * What to do about some pools, with a space before it.
   *
   * @param outcome follows the settings, if they are safe to apply
   */
  static String of(Advice advice, List<String> pools, String outcome) {
    List<String> settings = new ArrayList<>();
    String reason = "";
    for (Conditions.Pool pool : advice.conditions().pools()) {
      Recommendation advised = pools.contains(pool.name()) ? advice.pools().get(pool.name()) : null;
      if (advised == null) {
        continue;
      } else if (!advised.safeToApply()) {
        return unsafe(advised.explanation());
      }
      String setting = pool.info().settingFor(advised.size());
      reason = " " + advised.explanation();
      if (advised.size() != pool.size()) {
        String named = pools.size() > 1 ? " for " + pool.name() : "";
        settings.add(
            setting == null
                ? "the size of " + pool.name() + " to " + advised.size()
                : setting + named);
      }
    }
    return settings.isEmpty() ? reason : LEAD + String.join(", and ", settings) + outcome + ".";
  }

  private static String unsafe(String why) {
    return " A resize is not safe to apply now. " + why;
  }
}

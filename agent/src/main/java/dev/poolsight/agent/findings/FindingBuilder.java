package dev.poolsight.agent.findings;

import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.report.Finding;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The findings of one report, as the rules add them. No rule can read what another has added. */
final class FindingBuilder {
  private record Entry(FindingCode code, Finding finding) {}

  private final List<Entry> entries = new ArrayList<>();

  private Set<FindingCode> leftOut = Set.of();

  /** Drops the findings with these codes, whichever rule adds them. */
  void leaveOut(Set<FindingCode> codes) {
    leftOut = codes;
  }

  /** Starts a finding, which {@link Draft#message} completes. */
  Draft add(FindingCode code, Finding.Severity severity, @Nullable String pool) {
    return new Draft(code, severity, pool);
  }

  /** The most urgent first. */
  List<Finding> build() {
    return entries.stream()
        .filter(entry -> !leftOut.contains(entry.code))
        .sorted(
            Comparator.comparing((Entry entry) -> entry.finding.severity())
                .thenComparing(Entry::code))
        .map(Entry::finding)
        .toList();
  }

  final class Draft {
    private final FindingCode code;
    private final Finding.Severity severity;
    private final @Nullable String pool;
    private final Map<String, Double> evidence = new HashMap<>();

    private Draft(FindingCode code, Finding.Severity severity, @Nullable String pool) {
      this.code = code;
      this.severity = severity;
      this.pool = pool;
    }

    /** Adds a number to the evidence, unless it is unknown. */
    Draft fact(String name, double value) {
      if (Double.isFinite(value)) {
        evidence.put(name, value == Math.rint(value) ? value : Formats.rounded(value));
      }
      return this;
    }

    /** Adds a count of a pool's slots. Gauges of different moments can put it above the size. */
    Draft slots(String name, double count) {
      return fact(name, Math.min(count, evidence.getOrDefault("size", Double.POSITIVE_INFINITY)));
    }

    /** Each %s takes the next value. */
    void message(String pattern, Object... values) {
      String message = Formats.fill(pattern, values);
      entries.add(new Entry(code, new Finding(code.code(), severity, pool, message, evidence)));
    }
  }
}

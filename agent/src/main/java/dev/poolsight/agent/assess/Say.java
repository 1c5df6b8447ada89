package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.Finding;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Builds one finding. */
final class Say {
  private final String code;
  private final Finding.Severity severity;
  private final @Nullable String pool;
  private final Map<String, Double> evidence = new HashMap<>();

  Say(String code, Finding.Severity severity, @Nullable String pool) {
    this.code = code;
    this.severity = severity;
    this.pool = pool;
  }

  static Say critical(String code, @Nullable String pool) {
    return new Say(code, Finding.Severity.CRITICAL, pool);
  }

  static Say warning(String code, @Nullable String pool) {
    return new Say(code, Finding.Severity.WARNING, pool);
  }

  static Say info(String code, @Nullable String pool) {
    return new Say(code, Finding.Severity.INFO, pool);
  }

  /** As urgent as the tree is pressed, so that a quiet service raises no alarm. */
  static Say byLoad(String code, @Nullable String pool, Outlook outlook) {
    if (outlook.overloaded() || outlook.tree().pools().stream().anyMatch(outlook::overwhelmed)) {
      return critical(code, pool);
    }
    return outlook.utilisation() > outlook.goal().utilisation()
        ? warning(code, pool)
        : info(code, pool);
  }

  /** Adds a number to the evidence, unless it is unknown. */
  Say fact(String name, double value) {
    if (Double.isFinite(value)) {
      evidence.put(name, value == Math.rint(value) ? value : Words.rounded(value));
    }
    return this;
  }

  /** Finishes with a message in which each %s takes the next value. */
  Finding that(String pattern, Object... values) {
    StringBuilder message = new StringBuilder();
    int from = 0;
    for (Object value : values) {
      int mark = pattern.indexOf("%s", from);
      message
          .append(pattern, from, mark)
          .append(value instanceof Double number ? Words.number(number) : value);
      from = mark + 2;
    }
    return new Finding(
        code, severity, pool, message.append(pattern, from, pattern.length()).toString(), evidence);
  }
}

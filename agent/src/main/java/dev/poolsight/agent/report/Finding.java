package dev.poolsight.agent.report;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A diagnosis.
 *
 * @param code stable, in snake_case
 * @param message what is so, with its numbers, and then what to do
 * @param evidence the numbers behind the message; the keys carry units
 */
public record Finding(
    String code,
    Severity severity,
    @Nullable String pool,
    String message,
    Map<String, Double> evidence) {
  public Finding {
    evidence = Collections.unmodifiableMap(new TreeMap<>(evidence));
  }

  /** How soon someone should look, most urgent first. */
  public enum Severity {
    CRITICAL,
    WARNING,
    INFO
  }
}

package dev.poolsight.benchmarks.scorecard.incident;

import java.util.Collections;
import java.util.Locale;
import java.util.Set;

/** What goes wrong in an incident, and the finding codes that name it. */
enum Kind {
  SLOWDOWN("slowdown", ""),
  HANG("stalled", "slowdown"),
  DEADLOCK("stalled deadlock_risk", "slowdown"),
  LEAK("leak", "stalled"),
  LOST_DATABASE("cannot_create", "stalled"),
  BACKGROUND_FLOOD("shared_pool", ""),
  /** An overload has no code: it is an alarming state with no cause named beside it. */
  BURST("", ""),
  NOISY_NEIGHBOUR("slowdown cpu_limit", "");

  /** Each says that something other than load is at fault. No incident has a hidden limit. */
  static final Set<String> CAUSES =
      Set.of(
          "slowdown",
          "stalled",
          "deadlock_risk",
          "leak",
          "cannot_create",
          "shared_pool",
          "downstream_limit");

  private final String names;

  /** Causes that are true of this kind too, but do not name it. */
  private final String symptoms;

  Kind(String names, String symptoms) {
    this.names = names;
    this.symptoms = symptoms;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Whether a warning names this kind, and none names a cause that is untrue of it. */
  boolean isNamedBy(Reading reading) {
    Set<String> right = Set.of(names.split(" ", -1));
    boolean named =
        this == BURST ? reading.alarming() : !Collections.disjoint(right, reading.warnings());
    return named
        && reading.warnings().stream()
            .filter(CAUSES::contains)
            .allMatch(code -> right.contains(code) || symptoms.equals(code));
  }
}

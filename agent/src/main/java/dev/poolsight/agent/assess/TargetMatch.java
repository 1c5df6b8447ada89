package dev.poolsight.agent.assess;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Which service a target of calls is.
 *
 * @param services the one that it is, or else those that it might have been
 */
public record TargetMatch(String target, Outcome outcome, List<String> services) {

  /** How it was matched, or why it was not. */
  public enum Outcome {
    NAME,
    CONFIG,
    AMBIGUOUS,
    /** The service of that name gets far fewer requests than the calls that are made. */
    RATE_MISMATCH,
    FORBIDDEN,
    NONE;

    public String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public @Nullable String service() {
    return outcome == Outcome.NAME || outcome == Outcome.CONFIG ? services.get(0) : null;
  }

  /** Why a target that looks like a known service is not matched; null if it is, or does not. */
  public @Nullable String doubt() {
    String names = String.join(" or ", services);
    return switch (outcome) {
      case AMBIGUOUS -> target + " could be " + names;
      case RATE_MISMATCH -> target + " is sent far more calls than " + names + " receives";
      case NAME, CONFIG, FORBIDDEN, NONE -> null;
    };
  }
}

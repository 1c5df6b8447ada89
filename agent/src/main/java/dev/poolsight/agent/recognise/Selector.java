package dev.poolsight.agent.recognise;

import dev.poolsight.agent.decode.Sample;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * A metric as the catalogue names it: {@code stem{label="value"} in ms}.
 *
 * @param anyPrefix whether the stem may follow a prefix, written as a leading {@code *}
 * @param unitsPerSecond the unit to take when neither name nor format states one, or NaN
 */
record Selector(String stem, boolean anyPrefix, List<Condition> conditions, double unitsPerSecond) {
  private static final Pattern SHAPE =
      Pattern.compile("(\\*?)([A-Za-z_:][\\w.:]*)\\s*(?:\\{(.*)})?(?:\\s+in\\s+(\\S+))?");
  private static final Pattern CONDITION =
      Pattern.compile("\\s*([A-Za-z_][\\w.]*)\\s*(=~|!~|!=|=)\\s*\"([^\"]*)\"\\s*(?:,|$)");
  private static final String FORMAT_LABEL = "__format__";

  /** A test of one label. A label that is absent reads as empty, as in PromQL. */
  record Condition(String label, Predicate<String> test) {}

  static Selector parse(String text) {
    Matcher shape = SHAPE.matcher(text.strip());
    if (!shape.matches()) {
      throw new IllegalArgumentException(
          "write a metric as name, name{label=\"value\"} or name in ms");
    }
    String unit = shape.group(4);
    if (unit != null && Double.isNaN(TimeUnits.perSecond(unit))) {
      throw new IllegalArgumentException("the unit must be s, ms, us or ns");
    }
    return new Selector(
        shape.group(2).replace('.', '_'),
        !shape.group(1).isEmpty(),
        shape.group(3) == null ? List.of() : conditions(shape.group(3).strip()),
        unit == null ? Double.NaN : TimeUnits.perSecond(unit));
  }

  private static List<Condition> conditions(String text) {
    List<Condition> conditions = new ArrayList<>();
    Matcher condition = CONDITION.matcher(text);
    for (int at = 0; at < text.length(); at = condition.end()) {
      if (!condition.region(at, text.length()).lookingAt()) {
        throw new IllegalArgumentException(
            "write each condition as label=\"value\", with =, !=, =~ or !~");
      }
      String operator = condition.group(2);
      Predicate<String> test =
          operator.endsWith("~") ? regex(condition.group(3)) : condition.group(3)::equals;
      conditions.add(
          new Condition(
              condition.group(1).replace('.', '_'),
              operator.startsWith("!") ? test.negate() : test));
    }
    return List.copyOf(conditions);
  }

  static Predicate<String> regex(String pattern) {
    try {
      Predicate<String> test = Pattern.compile(pattern).asMatchPredicate();
      boolean matchesAbsent = test.test("");
      return value -> value.isEmpty() ? matchesAbsent : test.test(value);
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException("bad regular expression: " + e.getDescription(), e);
    }
  }

  boolean matches(Sample sample) {
    // Indexed: an iterator for each call costs time in a backlog.
    for (int i = 0; i < conditions.size(); i++) {
      Condition condition = conditions.get(i);
      String value =
          condition.label().equals(FORMAT_LABEL)
              ? sample.format().name().toLowerCase(Locale.ROOT)
              : sample.labels().getOrDefault(condition.label(), "");
      if (!condition.test().test(value)) {
        return false;
      }
    }
    return true;
  }
}

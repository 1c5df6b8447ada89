package dev.poolsight.agent.solve;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import dev.poolsight.agent.BadInputException;
import dev.poolsight.analyzer.InvalidModelException;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A place in a model, which may be empty. Every fault found through it names its path. */
record ModelField(String path, JsonNode node) {
  static final Pattern NUMBER = Pattern.compile("[+-]?(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d++)?");

  private static final Set<String> UNBOUNDED = Set.of("unbounded", ".inf", "inf", "infinity");

  /** The library parameters whose key is not just their name in snake_case without its unit. */
  private static final Map<String, String> KEYS =
      Map.of(
          "arrivalsPerSecond",
          "arrival_rate",
          "targetSeconds",
          "wait_target",
          "targetProbability",
          "drop_target");

  ModelField get(String key) {
    return new ModelField(path.isEmpty() ? key : path + "." + key, node.path(key));
  }

  boolean isGiven() {
    return !node.isMissingNode() && !node.isNull();
  }

  BadInputException fault(String problem) {
    return new BadInputException((path.isEmpty() ? "a model" : path) + " " + problem);
  }

  BadInputException isNot(String expected) {
    if (!isGiven()) {
      return fault("is missing; give " + expected);
    }
    String found =
        node.isArray() ? "a list" : node.isObject() ? "a mapping" : quoted(node.asText());
    return fault("must be " + expected + ", but is " + found);
  }

  static String quoted(String text) {
    return "'" + shortened(text) + "'";
  }

  private static String shortened(String text) {
    return text.length() > 60 ? text.substring(0, 60) + "..." : text;
  }

  /** Checks that this is a mapping with no other keys than these. */
  void allow(String... keys) {
    if (!node.isObject()) {
      throw isNot("a mapping with the keys " + String.join(", ", keys));
    }
    for (Map.Entry<String, JsonNode> entry : node.properties()) {
      if (!List.of(keys).contains(entry.getKey())) {
        throw get(shortened(entry.getKey()))
            .fault("is an unknown key; the keys here are " + String.join(", ", keys));
      }
    }
  }

  /** Runs a library call on this mapping's values, and renames its faults to the keys. */
  <T> T checked(Supplier<T> call) {
    try {
      return call.get();
    } catch (InvalidModelException e) {
      String bare = e.field().replaceFirst("(PerSecond|Seconds)$", "");
      throw get(KEYS.getOrDefault(e.field(), SnakeCaseStrategy.INSTANCE.translate(bare)))
          .fault(e.problem());
    }
  }

  List<ModelField> entries(int most) {
    if (!node.isArray()) {
      throw isNot("a list");
    }
    if (node.isEmpty()) {
      throw fault("is empty; give at least one entry");
    }
    if (node.size() > most) {
      throw fault("has " + node.size() + " entries, above the limit of " + most);
    }
    return IntStream.range(0, node.size())
        .mapToObj(i -> new ModelField(path + "[" + i + "]", node.get(i)))
        .toList();
  }

  /** The names of these entries, which must differ. One without a name is called by its path. */
  static List<String> names(List<ModelField> entries) {
    Set<String> seen = new HashSet<>();
    for (ModelField entry : entries) {
      if (!seen.add(entry.name())) {
        throw entry.get("name").fault("repeats " + quoted(entry.name()) + "; names must differ");
      }
    }
    return entries.stream().map(ModelField::name).toList();
  }

  String name() {
    return get("name").isGiven() ? get("name").text() : path;
  }

  String text() {
    if (!isGiven() || !node.isValueNode()) {
      throw isNot("text");
    }
    return node.asText();
  }

  /** One of these words, whatever its case, and with - or _ between its parts. */
  String oneOf(String... words) {
    String word = node.asText().strip().toLowerCase(Locale.ROOT).replace('_', '-');
    if (!List.of(words).contains(word)) {
      throw isNot("one of " + String.join(", ", words));
    }
    return word;
  }

  <E extends Enum<E>> E choice(E otherwise) {
    if (!isGiven() || node.asText().equals("default")) {
      return otherwise;
    }
    Class<E> type = otherwise.getDeclaringClass();
    String[] words =
        List.of(type.getEnumConstants()).stream().map(ModelResult::word).toArray(String[]::new);
    return type.getEnumConstants()[List.of(words).indexOf(oneOf(words))];
  }

  double number() {
    String text = node.asText().strip();
    if (!NUMBER.matcher(text).matches()) {
      throw isNot("a finite number");
    }
    return Double.parseDouble(text);
  }

  double number(double otherwise) {
    return isGiven() ? number() : otherwise;
  }

  double positive() {
    double value = number();
    if (!(value >= 1e-12 && value <= 1e12)) {
      throw isNot("positive, from 1e-12 to 1e12");
    }
    return value;
  }

  int whole(int least, int most) {
    double value = isGiven() ? number() : Double.NaN;
    if (value > most) {
      throw fault("is " + shortened(node.asText()) + ", above the limit of " + most);
    }
    if (!(value >= least && value == Math.rint(value))) {
      throw isNot("a whole number of at least " + least);
    }
    return (int) value;
  }

  boolean isUnbounded() {
    return UNBOUNDED.contains(node.asText().strip().toLowerCase(Locale.ROOT));
  }

  /** A pool's size; the library takes the largest int for one without a bound. */
  int size() {
    return isUnbounded() ? Integer.MAX_VALUE : whole(1, Integer.MAX_VALUE);
  }

  OptionalInt buffer() {
    return isGiven() && !isUnbounded()
        ? OptionalInt.of(whole(0, Integer.MAX_VALUE))
        : OptionalInt.empty();
  }

  /** This mapping's {@code service_time}, or the inverse of its {@code service_rate}. */
  double serviceSeconds() {
    return givesRate() ? 1 / get("service_rate").positive() : get("service_time").number();
  }

  /** Whether the speed is given as a rate. It may not be given both ways. */
  boolean givesRate() {
    if (get("service_rate").isGiven() && get("service_time").isGiven()) {
      throw get("service_rate").fault("and service_time say the same thing; give only one");
    }
    return get("service_rate").isGiven();
  }
}

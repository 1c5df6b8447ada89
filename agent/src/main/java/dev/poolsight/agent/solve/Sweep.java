package dev.poolsight.agent.solve;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.agent.BadInputException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The values that one field of a model takes in turn. */
record Sweep(String field, List<BigDecimal> values) {
  private static final int MAX_POINTS = 1_000;
  private static final int DEFAULT_STEPS = 10;
  private static final Pattern INDEXED = Pattern.compile("(\\w+)\\[(\\d{1,9})]");
  private static final Pattern WHOLE_KEY = Pattern.compile("(.*\\.)?(size|servers|buffer|jobs)");

  /** Reads {@code FIELD=FROM:TO[:STEP]} or {@code FIELD=A,B,C}. */
  static Sweep parse(String option) {
    int equals = option.lastIndexOf('=');
    if (equals < 1) {
      throw fault("needs FIELD=FROM:TO[:STEP] or FIELD=A,B,C, such as arrival_rate=10:100:10");
    }
    String field = option.substring(0, equals).strip();
    String given = option.substring(equals + 1);
    List<BigDecimal> values =
        given.contains(":")
            ? range(numbers(given, ":"), WHOLE_KEY.matcher(field).matches())
            : numbers(given, ",");
    if (values.size() > MAX_POINTS) {
      throw fault("has more values than the limit of " + MAX_POINTS);
    }
    return new Sweep(field, values);
  }

  private static List<BigDecimal> numbers(String text, String separator) {
    List<BigDecimal> numbers = new ArrayList<>();
    for (String part : text.split(separator, -1)) {
      if (!ModelField.NUMBER.matcher(part.strip()).matches()
          || Double.isInfinite(Double.parseDouble(part))) {
        throw fault("needs finite numbers, but has " + ModelField.quoted(part));
      }
      numbers.add(BigDecimal.valueOf(Double.parseDouble(part)));
    }
    return numbers;
  }

  /** Decimal arithmetic, so that 0.1:0.3:0.1 ends on 0.3. */
  private static List<BigDecimal> range(List<BigDecimal> parts, boolean whole) {
    BigDecimal from = parts.get(0);
    BigDecimal to = parts.get(1);
    if (parts.size() > 3 || from.compareTo(to) >= 0) {
      throw fault("needs FROM:TO[:STEP] with FROM below TO");
    }
    BigDecimal tenth =
        to.subtract(from).divide(BigDecimal.valueOf(DEFAULT_STEPS), MathContext.DECIMAL128);
    BigDecimal step = parts.size() == 3 ? parts.get(2) : whole ? BigDecimal.ONE : tenth;
    if (step.signum() <= 0) {
      throw fault("needs a STEP above 0");
    }
    List<BigDecimal> values = new ArrayList<>();
    for (BigDecimal value = from;
        value.compareTo(to) <= 0 && values.size() <= MAX_POINTS;
        value = value.add(step)) {
      values.add(value);
    }
    return values;
  }

  /** A copy of the model with the field set. */
  JsonNode apply(JsonNode model, BigDecimal value) {
    JsonNode copy = model.deepCopy();
    JsonNode number = DoubleNode.valueOf(value.doubleValue());
    int dot = field.lastIndexOf('.');
    Matcher indexed = INDEXED.matcher(field);
    if (indexed.matches() && entry(copy, field).isValueNode()) {
      ((ArrayNode) copy.path(indexed.group(1))).set(Integer.parseInt(indexed.group(2)), number);
    } else if (!indexed.matches()
        && (dot < 0 ? copy : entry(copy, field.substring(0, dot))) instanceof ObjectNode owner) {
      owner.set(field.substring(dot + 1), number);
    } else {
      throw fault(
          "names "
              + ModelField.quoted(field)
              + ", which this model lacks; write it like arrival_rate, layers[1].size or NAME.size");
    }
    return copy;
  }

  /** The entry of one of the model's lists that has this path or name. */
  private static JsonNode entry(JsonNode model, String pathOrName) {
    Matcher indexed = INDEXED.matcher(pathOrName);
    if (indexed.matches()) {
      return model.path(indexed.group(1)).path(Integer.parseInt(indexed.group(2)));
    }
    for (JsonNode list : model) {
      for (JsonNode entry : list) {
        if (entry.has("name") && entry.path("name").asText().equals(pathOrName)) {
          return entry;
        }
      }
    }
    return MissingNode.getInstance();
  }

  private static BadInputException fault(String problem) {
    return new BadInputException("--sweep " + problem);
  }
}

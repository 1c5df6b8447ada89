package dev.poolsight.agent.solve;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.agent.Printable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** One result as it is built up: a JSON object, the same for a reader, and a row for a sweep. */
final class ModelResult {
  final ObjectNode json = JsonNodeFactory.instance.objectNode();

  /** The figures that a sweep shows, by heading. */
  final Map<String, JsonNode> key = new LinkedHashMap<>();

  private final List<String> paragraphs = new ArrayList<>();

  ModelResult(String model, String summary, Object... figures) {
    json.put("model", model).put("summary", fill(summary, figures));
    say(summary, figures);
  }

  /** Puts a figure in place of each %s, with doubles rounded as in a table. */
  static String fill(String template, Object... figures) {
    return template.formatted(
        Stream.of(figures).map(f -> f instanceof Double d ? TextTable.number(d) : f).toArray());
  }

  static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }

  /** JSON has no infinity, and what has no value is left out. */
  static void put(ObjectNode object, String name, double value) {
    if (Double.isFinite(value)) {
      object.put(name, value);
    }
  }

  void say(String sentences, Object... figures) {
    paragraphs.add(Printable.of(fill(sentences, figures)) + "\n");
  }

  void show(TextTable table) {
    paragraphs.add(table.toString());
  }

  /** Marks the value at a JSON pointer as a key figure. */
  void highlight(String heading, String pointer) {
    key.put(heading, json.at(pointer));
  }

  String text() {
    return String.join("\n", paragraphs);
  }
}

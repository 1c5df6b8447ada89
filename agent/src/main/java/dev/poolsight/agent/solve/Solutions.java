package dev.poolsight.agent.solve;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.Printable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The answers to a model file. A bad model in a list, or a bad point in a sweep, becomes an error
 * in its place, and the rest are still solved.
 */
public final class Solutions {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final int MAX_MODELS = 10_000;

  private final ArrayNode results = NODES.arrayNode();
  private final List<String> texts = new ArrayList<>();
  private final List<String> faults = new ArrayList<>();
  private boolean isList;
  private int solved;

  private Solutions() {}

  /** Solves what a file holds, once for each value of {@code sweep} if there is one. */
  public static Solutions of(String fileText, @Nullable String sweep) {
    Solutions solutions = new Solutions();
    Sweep values = sweep == null ? null : Sweep.parse(sweep);
    try {
      JsonNode root = ModelFile.parse(fileText);
      solutions.isList = root.isArray();
      List<ModelField> models =
          root.isArray()
              ? new ModelField("the list of models", root).entries(MAX_MODELS)
              : List.of(new ModelField("", root));
      models.forEach(model -> solutions.add(model.node(), values));
    } catch (BadInputException e) {
      solutions.faults.add(String.valueOf(e.getMessage()).replaceFirst("\\.$", ""));
    }
    return solutions;
  }

  /** Whether anything was solved. */
  public boolean hasResults() {
    return solved > 0;
  }

  /** One result, or a list if the file held one. */
  public JsonNode json() {
    return isList ? results : results.path(0);
  }

  public String text() {
    return String.join("\n", texts);
  }

  /** What could not be solved, and why. */
  public List<String> faults() {
    return List.copyOf(faults);
  }

  private void add(JsonNode model, @Nullable Sweep sweep) {
    String name = model.path("name").asText("");
    String number = isList ? "model " + (results.size() + 1) : "";
    String title = (number + (isList && !name.isEmpty() ? ": " : "") + name).strip();
    String heading = title.isEmpty() ? "" : "# " + Printable.of(title) + "\n";
    String where = isList ? number + ": " : "";
    ObjectNode result = results.addObject();
    if (!name.isEmpty()) {
      result.put("name", name);
    }
    try {
      texts.add(
          heading
              + (sweep == null ? once(model, result).text() : swept(model, sweep, result, where)));
    } catch (BadInputException e) {
      texts.add(heading + fail(e, result, where));
    }
  }

  private String fail(BadInputException fault, ObjectNode result, String where) {
    String message = String.valueOf(fault.getMessage());
    result.put("error", message);
    faults.add(where + message);
    return "Not solved: " + Printable.of(where + message) + ".\n";
  }

  private ModelResult once(JsonNode node, ObjectNode result) {
    ModelField model = new ModelField("", node);
    if (!node.isObject()) {
      throw model.isNot("a mapping with the key model");
    }
    String kind =
        model.get("model").oneOf("nested", "tandem", "multi-server", "heterogeneous", "unreliable");
    ModelResult answer =
        switch (kind) {
          case "nested" -> NestedProblem.solve(model);
          case "tandem" -> TandemProblem.solve(model);
          case "multi-server" -> QueueProblems.multiServer(model);
          case "heterogeneous" -> QueueProblems.heterogeneous(model);
          default -> UnreliableProblem.solve(model);
        };
    result.setAll(answer.json);
    solved++;
    return answer;
  }

  private String swept(JsonNode model, Sweep sweep, ObjectNode result, String where) {
    ArrayNode points = NODES.arrayNode();
    List<Map<String, JsonNode>> rows = new ArrayList<>();
    Map<String, JsonNode> columns = new LinkedHashMap<>();
    StringBuilder notes = new StringBuilder();
    for (BigDecimal value : sweep.values()) {
      JsonNode varied = sweep.apply(model, value);
      String shown = value.stripTrailingZeros().toPlainString();
      ObjectNode point = points.addObject().put("value", value.doubleValue());
      Map<String, JsonNode> row = new LinkedHashMap<>();
      row.put(sweep.field(), TextNode.valueOf(shown));
      try {
        once(varied, point).key.forEach(row::putIfAbsent);
      } catch (BadInputException e) {
        notes.append(fail(e, point, where + "at " + sweep.field() + "=" + shown + ", "));
      }
      rows.add(row);
      columns.putAll(row);
    }
    result.put("sweep", sweep.field()).set("points", points);
    TextTable table = new TextTable(List.copyOf(columns.keySet()));
    for (Map<String, JsonNode> row : rows) {
      table.add(
          columns.keySet().stream()
              .map(key -> Objects.requireNonNullElse(row.get(key), MissingNode.getInstance()))
              .toList());
    }
    return table + notes.toString();
  }
}

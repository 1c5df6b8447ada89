package dev.poolsight.agent.solve;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.Printable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;

/** Columns of text, each as wide as its longest cell. */
final class TextTable {
  private final List<List<String>> rows = new ArrayList<>();

  TextTable(List<String> headings) {
    rows.add(headings.stream().map(Printable::of).toList());
  }

  /** A row for each object. A column is written {@code key=heading}. */
  static TextTable of(Iterable<? extends JsonNode> objects, String... columns) {
    List<String[]> parts = List.of(columns).stream().map(column -> column.split("=", 2)).toList();
    TextTable table = new TextTable(parts.stream().map(part -> part[1]).toList());
    for (JsonNode object : objects) {
      table.add(parts.stream().map(part -> object.path(part[0])).toList());
    }
    return table;
  }

  void add(List<JsonNode> cells) {
    rows.add(cells.stream().map(TextTable::cell).toList());
  }

  private static String cell(JsonNode value) {
    if (value.isMissingNode()) {
      return "-";
    }
    if (value.isBoolean()) {
      return value.asBoolean() ? "yes" : "no";
    }
    return value.isDouble() ? number(value.asDouble()) : Printable.of(value.asText());
  }

  /** Five significant digits, whatever the locale. */
  static String number(double value) {
    BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(5)).stripTrailingZeros();
    return Math.abs(value) >= 1e-6 && Math.abs(value) < 1e12
        ? rounded.toPlainString()
        : rounded.toString();
  }

  @Override
  public String toString() {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      for (int i = 0; i < row.size(); i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      for (int i = 0; i < row.size(); i++) {
        String padding = " ".repeat(widths[i] - row.get(i).length());
        text.append("  ").append(i == 0 ? row.get(i) + padding : padding + row.get(i));
      }
      text.append('\n');
    }
    return text.toString();
  }
}

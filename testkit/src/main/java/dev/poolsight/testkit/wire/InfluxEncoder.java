package dev.poolsight.testkit.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.testkit.wire.Exposition.Line;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;

/** Telegraf's two layouts of scraped metrics, and Micrometer's Influx registry. */
final class InfluxEncoder {
  record Row(String name, Map<String, String> tags, Map<String, Double> fields, long timeMillis) {}

  private InfluxEncoder() {}

  static List<Row> telegrafV1(Exposition scrape) {
    List<Row> rows = new ArrayList<>();
    for (Metric metric : Metric.of(scrape)) {
      Map<String, Double> fields = new LinkedHashMap<>();
      if (metric.isTimer()) {
        metric.parts.forEach((key, value) -> fields.put(bound(key), value));
        fields.put("count", metric.count);
        fields.put("sum", metric.value);
      } else {
        fields.put(metric.type.equals("untyped") ? "value" : metric.type, metric.value);
      }
      add(rows, new Row(metric.name, metric.labels, fields, nearestSecond(scrape)));
    }
    return rows;
  }

  static List<Row> telegrafV2(Exposition scrape) {
    List<Row> rows = new ArrayList<>();
    for (Exposition.Family family : scrape.families()) {
      Map<Map<String, String>, Map<String, Double>> byTags = new LinkedHashMap<>();
      for (Line line : family.lines()) {
        byTags.computeIfAbsent(line.labels(), l -> new TreeMap<>()).put(line.name(), line.value());
      }
      byTags.forEach(
          (tags, fields) -> add(rows, new Row("prometheus", tags, fields, nearestSecond(scrape))));
    }
    return rows;
  }

  static List<byte[]> lines(List<Row> rows) {
    return rows.stream().map(row -> line(row, row.timeMillis * 1_000_000)).toList();
  }

  /** The first scrape only sets the base of the deltas. */
  static List<byte[]> micrometer(List<Exposition> scrapes) {
    Steps steps = new Steps();
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < scrapes.size(); i++) {
      List<Metric> deltas = Metric.of(scrapes.get(i)).stream().map(steps::delta).toList();
      for (int m = 0; i > 0 && m < deltas.size(); m++) {
        if (!MicrometerName.isTimerMax(deltas.get(m))) {
          // The registry reads the clock for each line, and a publish takes a few milliseconds.
          add(rows, micrometerRow(deltas.get(m), scrapes.get(i).timeMillis() + m / 20));
        }
      }
    }
    return rows.stream().map(row -> line(row, row.timeMillis)).toList();
  }

  private static Row micrometerRow(Metric metric, long timeMillis) {
    MicrometerName name = MicrometerName.of(metric);
    Map<String, String> tags = new LinkedHashMap<>(metric.labels);
    Map<String, Double> fields = new LinkedHashMap<>();
    double value = metric.value * name.scale();
    if (metric.isLongTaskTimer()) {
      tags.put("metric_type", "long_task_timer");
      fields.put("active_tasks", metric.count);
      fields.put("duration", value);
    } else if (metric.isTimer()) {
      tags.put("metric_type", "histogram");
      fields.put("sum", value);
      fields.put("count", metric.count);
      fields.put("mean", metric.count == 0 ? 0 : value / metric.count);
    } else {
      tags.put("metric_type", metric.type.equals("counter") ? "counter" : "gauge");
      fields.put("value", value);
    }
    return new Row(name.snakeCase(), tags, fields, timeMillis);
  }

  private static void add(List<Row> rows, Row row) {
    row.fields.values().removeIf(value -> !Double.isFinite(value));
    if (!row.fields.isEmpty()) {
      rows.add(row);
    }
  }

  private static byte[] line(Row row, long time) {
    StringBuilder line = new StringBuilder(row.name);
    row.tags.forEach(
        (key, value) -> {
          if (!value.isEmpty()) {
            line.append(',').append(escape(key)).append('=').append(escape(value));
          }
        });
    StringJoiner fields = new StringJoiner(",");
    row.fields.forEach((key, value) -> fields.add(escape(key) + '=' + plain(value)));
    return line.append(' ')
        .append(fields)
        .append(' ')
        .append(time)
        .append('\n')
        .toString()
        .getBytes(UTF_8);
  }

  static String plain(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  private static String bound(double value) {
    return Double.isInfinite(value) ? "+Inf" : plain(value);
  }

  private static String escape(String text) {
    return text.replaceAll("[ ,=\\\\]", "\\\\$0").replace("\n", "\\n");
  }

  private static long nearestSecond(Exposition scrape) {
    return (scrape.timeMillis() + 500) / 1000 * 1000;
  }
}

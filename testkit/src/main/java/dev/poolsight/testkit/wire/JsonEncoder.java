package dev.poolsight.testkit.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.testkit.wire.Exposition.Line;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The JSON of Telegraf, prometheus-kafka-adapter, Vector and Metricbeat. */
final class JsonEncoder {
  private JsonEncoder() {}

  static List<byte[]> telegraf(List<InfluxEncoder.Row> rows) {
    List<byte[]> records = new ArrayList<>();
    for (InfluxEncoder.Row row : rows) {
      ObjectNode json = object();
      row.fields().forEach(json.putObject("fields")::put);
      json.put("name", row.name());
      row.tags().forEach(json.putObject("tags")::put);
      json.put("timestamp", row.timeMillis() / 1000);
      records.add((json + "\n").getBytes(UTF_8));
    }
    return records;
  }

  static List<byte[]> adapter(Exposition scrape) {
    List<byte[]> records = new ArrayList<>();
    for (Line line : scrape.lines()) {
      ObjectNode json = object();
      line.labels().forEach(json.putObject("labels").put("__name__", line.name())::put);
      json.put("name", line.name());
      json.put("timestamp", Instant.ofEpochSecond(scrape.timeMillis() / 1000).toString());
      double value = line.value();
      json.put(
          "value", Double.isFinite(value) ? InfluxEncoder.plain(value) : TextEncoder.number(value));
      records.add(bytes(json));
    }
    return records;
  }

  static List<byte[]> vector(Exposition scrape) {
    List<byte[]> records = new ArrayList<>();
    for (Metric metric : Metric.of(scrape)) {
      ObjectNode json = object().put("name", metric.name);
      metric.labels.forEach(json.putObject("tags")::put);
      json.put("timestamp", Instant.ofEpochMilli(scrape.timeMillis()).toString());
      json.put("kind", "absolute");
      if (metric.isTimer()) {
        vectorTimer(metric, json.putObject("aggregated_" + metric.type));
      } else {
        ObjectNode body = json.putObject(metric.type.equals("counter") ? "counter" : "gauge");
        finiteOrNull(body, "value", metric.value);
      }
      records.add(bytes(json));
    }
    return records;
  }

  private static void vectorTimer(Metric metric, ObjectNode body) {
    if (metric.type.equals("histogram")) {
      ArrayNode buckets = body.putArray("buckets");
      List<Double> bounds = metric.finiteBounds();
      double[] counts = metric.bucketCounts();
      for (int i = 0; i < bounds.size(); i++) {
        buckets.addObject().put("upper_limit", bounds.get(i)).put("count", (long) counts[i]);
      }
    } else {
      ArrayNode quantiles = body.putArray("quantiles");
      metric.parts.forEach(
          (key, value) -> finiteOrNull(quantiles.addObject().put("quantile", key), "value", value));
    }
    finiteOrNull(body.put("count", (long) metric.count), "sum", metric.value);
  }

  static List<byte[]> metricbeat(Exposition scrape) {
    Map<Map<String, String>, ObjectNode> byLabels = new LinkedHashMap<>();
    for (Line line : scrape.lines()) {
      if (Double.isFinite(line.value())) {
        byLabels.computeIfAbsent(line.labels(), l -> object()).put(line.name(), line.value());
      }
    }
    List<byte[]> records = new ArrayList<>();
    byLabels.forEach(
        (labels, metrics) -> {
          ObjectNode json = object();
          json.put("@timestamp", Instant.ofEpochMilli(scrape.timeMillis()).toString());
          json.putObject("metricset").put("name", "collector").put("period", 5000);
          ObjectNode module = json.putObject("prometheus");
          labels.forEach(module.putObject("labels").put("job", "prometheus")::put);
          module.set("metrics", metrics);
          json.putObject("service").put("address", "app:8080").put("type", "prometheus");
          records.add(bytes(json));
        });
    return records;
  }

  private static void finiteOrNull(ObjectNode json, String key, double value) {
    if (Double.isFinite(value)) {
      json.put(key, value);
    } else {
      json.putNull(key);
    }
  }

  static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  static byte[] bytes(ObjectNode json) {
    return json.toString().getBytes(UTF_8);
  }
}

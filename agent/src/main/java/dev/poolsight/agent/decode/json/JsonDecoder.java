package dev.poolsight.agent.decode.json;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.decode.Format;
import dev.poolsight.agent.decode.UndecodableException;
import dev.poolsight.agent.decode.influx.InfluxFields;
import dev.poolsight.agent.decode.otlp.OtlpJson;
import dev.poolsight.agent.decode.prometheus.QueryResponse;
import dev.poolsight.agent.decode.wire.DataPoint;
import dev.poolsight.agent.decode.wire.DropCause;
import dev.poolsight.agent.decode.wire.Emitter;
import dev.poolsight.agent.decode.wire.MetricName;
import dev.poolsight.agent.decode.wire.Numbers;
import java.util.Map;
import java.util.function.Consumer;

/** Tells the JSON formats apart by their members, and decodes the two that are simplest. */
public final class JsonDecoder {
  private final Emitter out;
  private final InfluxFields measurements;
  private final Consumer<Format> recognised;
  private final JsonTree tree;

  public JsonDecoder(Emitter out, InfluxFields measurements, Consumer<Format> recognised) {
    this.out = out;
    this.measurements = measurements;
    this.recognised = recognised;
    this.tree = new JsonTree(out);
  }

  /** Reads one document, and returns its end, or -1 if the bytes end first. */
  public int read(byte[] bytes, int from, int to) {
    return tree.read(bytes, from, to);
  }

  /** Hands on the samples of the document last read. */
  public void emit() {
    try {
      emit(tree.root());
    } finally {
      tree.clear();
    }
  }

  private void emit(JsonNode root) {
    if (root.has("resourceMetrics") || root.has("resource_metrics")) {
      recognised.accept(Format.OTLP_JSON);
      new OtlpJson(out).decode(root);
    } else if (root.has("fields") && root.has("name")) {
      recognised.accept(Format.TELEGRAF_JSON);
      telegraf(root);
    } else if (root.path("metrics").path(0).has("fields")) {
      recognised.accept(Format.TELEGRAF_JSON);
      for (JsonNode metric : root.path("metrics")) {
        try {
          telegraf(metric);
        } catch (UndecodableException e) {
          out.drop(e);
        }
      }
    } else if (root.has("labels") && root.has("value") && root.has("name")) {
      recognised.accept(Format.KAFKA_ADAPTER_JSON);
      adapter(root);
    } else if (VectorJson.matches(root) || VectorJson.matches(root.path("metric"))) {
      recognised.accept(Format.VECTOR_JSON);
      new VectorJson(out, tree).decode(root.has("kind") ? root : root.path("metric"));
    } else if (root.has("@timestamp") && root.path("prometheus").isObject()) {
      recognised.accept(Format.METRICBEAT_JSON);
      new MetricbeatJson(out, tree, root).decode();
    } else if (root.path("data").path("resultType").asText().equals("matrix")) {
      recognised.accept(Format.PROMETHEUS_TEXT);
      QueryResponse.emitSaved(root, out);
    } else {
      throw DropCause.UNKNOWN_FORMAT.fault("JSON of no known metrics format");
    }
  }

  /** Telefonica's prometheus-kafka-adapter: one sample, with its value in a string. */
  private void adapter(JsonNode root) {
    MetricName name = out.name(root.path("name").asText());
    if (out.wants(name)) {
      DataPoint point = point(Format.KAFKA_ADAPTER_JSON, root, "labels");
      out.emit(name, point, Numbers.number(root.path("value")));
    }
  }

  private void telegraf(JsonNode metric) {
    String measurement = metric.path("name").asText();
    JsonNode fields = metric.path("fields");
    DataPoint point = null;
    for (Map.Entry<String, JsonNode> field : fields.properties()) {
      if (field.getValue().isNumber() && measurements.wants(measurement, field.getKey())) {
        point = point != null ? point : point(Format.TELEGRAF_JSON, metric, "tags");
        double value = field.getValue().doubleValue();
        measurements.emit(measurement, field.getKey(), value, point, fields.has("+Inf"));
      }
    }
  }

  private DataPoint point(Format format, JsonNode metric, String labelsMember) {
    return DataPoint.plain(
        format,
        tree.labels(metric.path(labelsMember)),
        JsonTree.timeMillis(metric.path("timestamp")));
  }
}

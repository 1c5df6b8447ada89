package dev.poolsight.agent.decode.json;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.decode.Format;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.UndecodableException;
import dev.poolsight.agent.decode.wire.DataPoint;
import dev.poolsight.agent.decode.wire.DropCause;
import dev.poolsight.agent.decode.wire.Emitter;
import dev.poolsight.agent.decode.wire.Labels;
import dev.poolsight.agent.decode.wire.MetricName;
import dev.poolsight.agent.decode.wire.Numbers;
import java.util.Map;

/** One event of Metricbeat's prometheus module: one label set with many metrics. */
final class MetricbeatJson {
  private final Emitter out;
  private final JsonTree tree;
  private final JsonNode event;

  MetricbeatJson(Emitter out, JsonTree tree, JsonNode event) {
    this.out = out;
    this.tree = tree;
    this.event = event;
  }

  void decode() {
    JsonNode module = event.path("prometheus");
    if (module.has("metrics")) {
      metrics(module.path("metrics"), module.path("labels"));
    } else if (module.has("labels")) {
      metrics(module, module.path("labels"));
    } else {
      // Before 7.0 the metrics stood under a namespace of the user's choice.
      for (JsonNode namespace : module) {
        if (!isTyped(namespace)) {
          metrics(namespace, namespace.path("label"));
        }
      }
      metrics(module, module.path("labels"));
    }
  }

  private static boolean isTyped(JsonNode metric) {
    return metric.has("value") || metric.has("counter") || metric.has("histogram");
  }

  private void metrics(JsonNode metrics, JsonNode labels) {
    DataPoint point = null;
    for (Map.Entry<String, JsonNode> member : metrics.properties()) {
      JsonNode metric = member.getValue();
      if (!metric.isNumber() && !isTyped(metric)) {
        continue;
      }
      MetricName name = out.name(member.getKey());
      if (out.wants(metric.has("histogram") ? name.count() : name)) {
        point = point != null ? point : point(labels);
        try {
          metric(name, point, metric);
        } catch (UndecodableException e) {
          out.drop(name, e);
        }
      }
    }
  }

  private void metric(MetricName name, DataPoint point, JsonNode metric) {
    if (metric.has("histogram")) {
      // A mean from bucket midpoints could be wrong by half a bucket, and nothing would show it.
      throw DropCause.UNSUPPORTED_TYPE.fault(
          "set use_types: false, since Metricbeat left out the sum");
    }
    JsonNode value =
        metric.isNumber() ? metric : metric.path(metric.has("counter") ? "counter" : "value");
    out.emit(name, point, Numbers.number(value));
  }

  private DataPoint point(JsonNode member) {
    Labels labels = tree.labels(member);
    if (!labels.containsKey("instance")) {
      JsonNode address = event.path("service").path("address");
      labels = labels.with("instance", address.asText(event.at("/metricset/host").asText()));
    }
    // The default, which would make one service of everything that Metricbeat scrapes.
    if ("prometheus".equals(labels.get("job"))) {
      labels = labels.without("job");
    }
    Labels resource =
        new Labels.Builder()
            .put("service_name", event.path("service").path("name").asText(""))
            .put("k8s_namespace_name", event.path("kubernetes").path("namespace").asText(""))
            .build();
    long timeMillis = JsonTree.timeMillis(event.path("@timestamp"));
    return new DataPoint(
        Format.METRICBEAT_JSON, resource, labels, timeMillis, Sample.NO_TIME, false, "");
  }
}

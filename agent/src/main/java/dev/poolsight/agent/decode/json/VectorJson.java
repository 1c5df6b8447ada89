package dev.poolsight.agent.decode.json;

import static dev.poolsight.agent.decode.wire.Numbers.number;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.decode.Format;
import dev.poolsight.agent.decode.wire.DataPoint;
import dev.poolsight.agent.decode.wire.DropCause;
import dev.poolsight.agent.decode.wire.Emitter;
import dev.poolsight.agent.decode.wire.MetricName;

/** One metric event of Vector's {@code json} or {@code native_json} codec. */
final class VectorJson {
  private final Emitter out;
  private final JsonTree tree;

  VectorJson(Emitter out, JsonTree tree) {
    this.out = out;
    this.tree = tree;
  }

  static boolean matches(JsonNode event) {
    String kind = event.path("kind").asText();
    return event.has("name") && (kind.equals("absolute") || kind.equals("incremental"));
  }

  void decode(JsonNode event) {
    MetricName name = name(event);
    if (!out.wantsAnyPart(name)) {
      return;
    }
    DataPoint point = point(event);
    if (event.has("counter") || event.has("gauge")) {
      JsonNode body = event.path(event.has("counter") ? "counter" : "gauge");
      out.emit(name, point, number(body.path("value")));
    } else if (event.has("aggregated_histogram")) {
      histogram(name, point, event.path("aggregated_histogram"));
    } else if (event.has("aggregated_summary")) {
      JsonNode summary = event.path("aggregated_summary");
      totals(name, point, number(summary.path("count")), number(summary.path("sum")));
      for (JsonNode each : summary.path("quantiles")) {
        out.emitQuantile(name, point, number(each.path("quantile")), number(each.path("value")));
      }
    } else if (event.has("distribution")) {
      double count = 0;
      double sum = 0;
      for (JsonNode sample : event.path("distribution").path("samples")) {
        count += number(sample.path("rate"));
        sum += number(sample.path("rate")) * number(sample.path("value"));
      }
      totals(name, point, count, sum);
    } else {
      throw DropCause.UNSUPPORTED_TYPE.fault("a set or a sketch");
    }
  }

  /** A namespace is either the first word of the name, or a prefix that the pipeline added. */
  private MetricName name(JsonNode event) {
    MetricName bare = out.name(event.path("name").asText());
    if (!event.path("namespace").isTextual()) {
      return bare;
    }
    MetricName whole = out.name(event.path("namespace").asText() + '_' + bare.text());
    return out.wantsAnyPart(whole) ? whole : bare;
  }

  private DataPoint point(JsonNode event) {
    // No start time: interval_ms is a hint for rates, and senders stamp either end of it.
    DataPoint point =
        DataPoint.plain(
            Format.VECTOR_JSON,
            tree.labels(event.path("tags")),
            JsonTree.timeMillis(event.path("timestamp")));
    return event.path("kind").asText().equals("incremental") ? point.asDelta() : point;
  }

  /** Vector counts each bucket apart, and leaves out the last. */
  private void histogram(MetricName name, DataPoint point, JsonNode histogram) {
    double count = number(histogram.path("count"));
    totals(name, point, count, number(histogram.path("sum")));
    double below = 0;
    for (JsonNode bucket : histogram.path("buckets")) {
      below += number(bucket.path("count"));
      double bound = number(bucket.path("upper_limit"));
      if (Double.isFinite(bound)) {
        out.emitBucket(name, point, bound, below);
      }
    }
    out.emitBucket(name, point, Double.POSITIVE_INFINITY, count);
  }

  private void totals(MetricName name, DataPoint point, double count, double sum) {
    out.emit(name.count(), point, count);
    out.emit(name.sum(), point, sum);
  }
}

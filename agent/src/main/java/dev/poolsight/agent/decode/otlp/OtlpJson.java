package dev.poolsight.agent.decode.otlp;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import dev.poolsight.agent.decode.Format;
import dev.poolsight.agent.decode.UndecodableException;
import dev.poolsight.agent.decode.wire.Bytes;
import dev.poolsight.agent.decode.wire.Emitter;
import dev.poolsight.agent.decode.wire.Labels;
import dev.poolsight.agent.decode.wire.MetricName;
import dev.poolsight.agent.decode.wire.Numbers;
import dev.poolsight.agent.decode.wire.Timestamps;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** An OTLP export request in JSON. */
public final class OtlpJson {
  /** Generic protobuf printers keep the field names of the definition. */
  private static final Map<String, String> SNAKE_CASE = new ConcurrentHashMap<>();

  private final Emitter out;

  public OtlpJson(Emitter out) {
    this.out = out;
  }

  public void decode(JsonNode request) {
    for (JsonNode entry : member(request, "resourceMetrics")) {
      try {
        OtlpResource resource =
            new OtlpResource(out, Format.OTLP_JSON, attributes(entry.path("resource")));
        for (JsonNode scope : member(entry, "scopeMetrics")) {
          resource.enterScope(scope.path("scope").path("name").asText(""));
          for (JsonNode metric : scope.path("metrics")) {
            metric(metric, resource);
          }
        }
        resource.finish();
      } catch (UndecodableException e) {
        out.drop(e);
      }
    }
  }

  private void metric(JsonNode json, OtlpResource resource) {
    MetricName name;
    try {
      name = out.name(json.path("name").asText());
    } catch (UndecodableException e) {
      out.drop(e);
      return;
    }
    if (!out.wantsAnyPart(name)) {
      return;
    }
    for (OtlpType type : OtlpType.values()) {
      JsonNode body = member(json, type.member);
      OtlpResource.Metric metric =
          new OtlpResource.Metric(name, json.path("unit").asText(""), type, temporality(body));
      for (JsonNode point : member(body, "dataPoints")) {
        try {
          resource.add(metric, point(point, type));
        } catch (UndecodableException e) {
          out.drop(name, e);
        }
      }
    }
  }

  private static long temporality(JsonNode body) {
    JsonNode temporality = member(body, "aggregationTemporality");
    return switch (temporality.asText()) {
      case "AGGREGATION_TEMPORALITY_DELTA" -> OtlpResource.DELTA;
      case "AGGREGATION_TEMPORALITY_CUMULATIVE" -> OtlpResource.CUMULATIVE;
      default -> temporality.asLong();
    };
  }

  private static OtlpPoint point(JsonNode json, OtlpType type) {
    OtlpPoint point = new OtlpPoint();
    point.labels = attributes(json);
    point.flags = json.path("flags").asLong();
    point.startNanos = nanos(member(json, "startTimeUnixNano"));
    point.timeNanos = nanos(member(json, "timeUnixNano"));
    JsonNode value = member(json, type.isNumber() ? "asDouble" : "sum");
    value = isAbsent(value) ? member(json, "asInt") : value;
    point.hasValue = !isAbsent(value);
    point.value = numberOrZero(value);
    point.count = numberOrZero(json.path("count"));
    boolean exponential = type == OtlpType.EXPONENTIAL_HISTOGRAM;
    point.bucketCounts =
        numbers(member(exponential ? json.path("positive") : json, "bucketCounts"));
    point.bounds = numbers(member(json, "explicitBounds"));
    point.scale = json.path("scale").asInt();
    point.offset = json.path("positive").path("offset").asInt();
    JsonNode quantiles = member(json, "quantileValues");
    OtlpPoint.checkBuckets(quantiles.size());
    point.quantiles = new double[2 * quantiles.size()];
    for (int i = 0; i < quantiles.size(); i++) {
      point.quantiles[2 * i] = numberOrZero(quantiles.path(i).path("quantile"));
      point.quantiles[2 * i + 1] = numberOrZero(quantiles.path(i).path("value"));
    }
    return point;
  }

  private static Labels attributes(JsonNode owner) {
    Labels.Builder labels = new Labels.Builder();
    for (JsonNode attribute : owner.path("attributes")) {
      // The value has one member, named for its type. Arrays and maps have no text.
      for (Map.Entry<String, JsonNode> value : attribute.path("value").properties()) {
        if (!value.getKey().startsWith("bytes")) {
          labels.put(attribute.path("key").asText(), value.getValue().asText(""));
        }
      }
    }
    return labels.build();
  }

  private static long nanos(JsonNode time) {
    if (isAbsent(time) || time.isNumber()) {
      return time.asLong();
    }
    try {
      return Long.parseLong(time.asText());
    } catch (NumberFormatException e) {
      throw Timestamps.unreadable(Bytes.quote(time.asText()));
    }
  }

  private static double[] numbers(JsonNode array) {
    OtlpPoint.checkBuckets(array.size());
    double[] numbers = new double[array.size()];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = Numbers.number(array.path(i));
    }
    return numbers;
  }

  private static double numberOrZero(JsonNode node) {
    return isAbsent(node) ? 0 : Numbers.number(node);
  }

  private static boolean isAbsent(JsonNode node) {
    return node.isMissingNode() || node.isNull();
  }

  private static JsonNode member(JsonNode object, String camelCase) {
    JsonNode member = object.path(camelCase);
    return member.isMissingNode()
        ? object.path(SNAKE_CASE.computeIfAbsent(camelCase, SnakeCaseStrategy.INSTANCE::translate))
        : member;
  }
}

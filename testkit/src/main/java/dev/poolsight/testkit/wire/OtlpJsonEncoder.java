package dev.poolsight.testkit.wire;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Message;
import io.opentelemetry.proto.metrics.v1.MetricsData;
import java.util.List;

/** OTLP's JSON mapping, from the descriptors: enums as numbers, and 64-bit integers as strings. */
public final class OtlpJsonEncoder {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private OtlpJsonEncoder() {}

  public static List<byte[]> encode(List<MetricsData> requests) {
    return requests.stream().map(request -> JsonEncoder.bytes(message(request))).toList();
  }

  private static ObjectNode message(Message message) {
    ObjectNode json = NODES.objectNode();
    message.getAllFields().forEach((field, value) -> json.set(field.getJsonName(), value(value)));
    return json;
  }

  private static JsonNode value(Object value) {
    if (value instanceof Message message) {
      return message(message);
    } else if (value instanceof List<?> list) {
      ArrayNode array = NODES.arrayNode();
      list.forEach(each -> array.add(value(each)));
      return array;
    } else if (value instanceof EnumValueDescriptor constant) {
      return NODES.numberNode(constant.getNumber());
    } else if (value instanceof Integer number) {
      return NODES.numberNode(number);
    } else if (value instanceof Double number && Double.isFinite(number)) {
      return NODES.numberNode(number);
    } else if (value instanceof Boolean flag) {
      return NODES.booleanNode(flag);
    }
    return NODES.textNode(value.toString());
  }
}

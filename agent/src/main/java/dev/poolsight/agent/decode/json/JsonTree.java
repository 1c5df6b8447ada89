package dev.poolsight.agent.decode.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.POJONode;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.UndecodableException;
import dev.poolsight.agent.decode.wire.ByteCache;
import dev.poolsight.agent.decode.wire.DropCause;
import dev.poolsight.agent.decode.wire.Emitter;
import dev.poolsight.agent.decode.wire.Labels;
import dev.poolsight.agent.decode.wire.Limits;
import dev.poolsight.agent.decode.wire.Timestamps;
import java.io.IOException;
import java.util.Set;

/**
 * Reads one JSON document into a tree, leaving out most of its bulk: the points of unwanted OTLP
 * metrics are skipped, and label sets stay raw bytes until someone asks for them.
 */
final class JsonTree {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CHARSET_DETECTION)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(Limits.JSON_DEPTH).build())
          .build();
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final Set<String> LABEL_SETS = Set.of("labels", "label", "tags");

  private record Range(int from, int to) {}

  private final Emitter out;
  private final ByteCache<Labels> labelSets = new ByteCache<>();
  private byte[] bytes = new byte[0];
  private int start;
  private int values;
  private JsonNode root = MissingNode.getInstance();

  JsonTree(Emitter out) {
    this.out = out;
  }

  /** Reads the object that starts here, and returns its end, or -1 if the bytes end first. */
  int read(byte[] source, int from, int to) {
    if (source[from] != '{') {
      throw DropCause.UNKNOWN_FORMAT.fault("no known format");
    }
    bytes = source;
    start = from;
    values = 0;
    try (JsonParser parser = FACTORY.createParser(source, from, to - from)) {
      try {
        parser.nextToken();
        root = object(parser, false);
        return position(parser);
      } catch (StreamConstraintsException e) {
        boolean deep = parser.getParsingContext().getNestingDepth() >= Limits.JSON_DEPTH;
        throw deep
            ? DropCause.TOO_DEEP.fault("over " + Limits.JSON_DEPTH + " levels")
            : DropCause.TOO_LARGE.fault("an overlong JSON name or value");
      } catch (JsonProcessingException e) {
        // Jackson has a class for this fault, but does not use it everywhere.
        if (e.getOriginalMessage().startsWith("Unexpected end-of-input")) {
          return -1;
        }
        String fault = e.getOriginalMessage().contains("UTF-8") ? "not UTF-8" : "malformed";
        int line = parser.currentLocation().getLineNr();
        throw DropCause.BAD_JSON.fault("line " + line + " of a JSON document is " + fault);
      }
    } catch (IOException e) {
      throw malformed();
    }
  }

  /** The document last read. */
  JsonNode root() {
    return root;
  }

  /** Lets go of the document, which may be large. */
  void clear() {
    root = MissingNode.getInstance();
    bytes = new byte[0];
  }

  /** The labels of a "labels" or "tags" member of the document last read. */
  Labels labels(JsonNode member) {
    if (!(member instanceof POJONode node && node.getPojo() instanceof Range range)) {
      return Labels.NONE;
    }
    Labels cached = labelSets.get(bytes, range.from, range.to);
    if (cached != null) {
      return cached;
    }
    Labels.Builder labels = new Labels.Builder();
    try (JsonParser parser = FACTORY.createParser(bytes, range.from, range.to - range.from)) {
      parser.nextToken();
      for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
        parser.nextToken();
        JsonNode value = value(parser, false);
        // Of a tag with several values Vector itself takes the last.
        JsonNode single = value.isArray() ? value.path(value.size() - 1) : value;
        if (!key.equals("__name__") && !single.isNull()) {
          labels.put(key, single.asText());
        }
      }
    } catch (IOException e) {
      throw malformed();
    }
    return labelSets.put(bytes, range.from, range.to, labels.build());
  }

  /** A time given as RFC 3339, or as a number in any unit from seconds to nanoseconds. */
  static long timeMillis(JsonNode node) {
    if (node.isMissingNode() || node.isNull()) {
      return Sample.NO_TIME;
    }
    if (node.isIntegralNumber()) {
      return Timestamps.ofAnyUnit(node.longValue());
    }
    return node.isNumber()
        ? Timestamps.ofExposition(node.doubleValue(), false, true)
        : Timestamps.ofRfc3339(node.asText());
  }

  private JsonNode object(JsonParser parser, boolean otlp) throws IOException {
    ObjectNode object = NODES.objectNode();
    for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
      boolean nested = parser.nextToken() == JsonToken.START_OBJECT;
      if (nested && otlp && isUnwanted(object.path("name"))) {
        parser.skipChildren();
      } else if (nested && LABEL_SETS.contains(key)) {
        count();
        int from = position(parser) - 1;
        parser.skipChildren();
        object.putPOJO(key, new Range(from, position(parser)));
      } else {
        boolean otlpRoot = key.equals("resourceMetrics") || key.equals("resource_metrics");
        object.set(key, value(parser, otlp || otlpRoot));
      }
    }
    return object;
  }

  private boolean isUnwanted(JsonNode name) {
    return name.isTextual()
        && name.textValue().length() <= Limits.NAME_BYTES
        && !out.wantsAnyPart(out.name(name.textValue()));
  }

  private JsonNode value(JsonParser parser, boolean otlp) throws IOException {
    count();
    return switch (parser.currentToken()) {
      case START_OBJECT -> object(parser, otlp);
      case START_ARRAY -> {
        ArrayNode array = NODES.arrayNode();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          array.add(value(parser, otlp));
        }
        yield array;
      }
      case VALUE_STRING -> NODES.textNode(parser.getText());
      case VALUE_NUMBER_INT ->
          parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
              ? NODES.numberNode(parser.getDoubleValue())
              : NODES.numberNode(parser.getLongValue());
      case VALUE_NUMBER_FLOAT -> NODES.numberNode(parser.getDoubleValue());
      case VALUE_TRUE, VALUE_FALSE -> NODES.booleanNode(parser.getBooleanValue());
      default -> NODES.nullNode();
    };
  }

  private void count() {
    if (++values > Limits.VALUES) {
      throw DropCause.TOO_LARGE.fault("over " + Limits.VALUES + " JSON values");
    }
  }

  private int position(JsonParser parser) {
    return start + (int) parser.currentLocation().getByteOffset();
  }

  private static UndecodableException malformed() {
    return DropCause.BAD_JSON.fault("malformed JSON");
  }
}

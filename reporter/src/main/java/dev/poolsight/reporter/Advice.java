package dev.poolsight.reporter;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * One message of the advice topic. Reading is strict about types, since a guess would resize a
 * pool, and ignores unknown fields, which later agents may add.
 *
 * @param pools only those whose advice is safe to apply
 */
record Advice(
    String service, long issuedAtEpochSeconds, long validUntilEpochSeconds, List<Pool> pools) {
  private static final int VERSION = 1;
  private static final int MAX_DEPTH = 16;
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).build();

  record Pool(String name, String kind, int size, String reason) {}

  /** A message that cannot be followed. Its text says why. */
  static final class UnusableException extends Exception {
    private static final long serialVersionUID = 1;

    UnusableException(String why) {
      super(why);
    }
  }

  /** A service's sizes are worked out together, so one bad pool spoils the message. */
  static Advice parse(byte[] bytes) throws UnusableException {
    Map<?, ?> message = read(bytes);
    long version = field(message, "version", Long.class);
    if (version != VERSION) {
      throw new UnusableException("it has version " + version + ", and only 1 is understood");
    }
    List<Pool> safe = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (Object entry : field(message, "pools", List.class)) {
      if (!(entry instanceof Map<?, ?> pool)) {
        throw new UnusableException("an entry of pools is not an object");
      }
      String name = field(pool, "pool", String.class);
      String kind = field(pool, "kind", String.class);
      if (!names.add(kind + "/" + name)) {
        throw new UnusableException("it names the pool " + name + " twice");
      }
      if (field(pool, "safe_to_apply", Boolean.class)) {
        String reason = pool.get("reason") instanceof String text ? text : "";
        safe.add(new Pool(name, kind, size(pool), reason));
      }
    }
    return new Advice(
        field(message, "service", String.class),
        field(message, "issued_at_epoch_seconds", Long.class),
        field(message, "valid_until_epoch_seconds", Long.class),
        List.copyOf(safe));
  }

  private static int size(Map<?, ?> pool) throws UnusableException {
    long size = field(pool, "recommended_size", Long.class);
    if (size < 1 || size > Integer.MAX_VALUE) {
      throw new UnusableException("it recommends a size of " + size);
    }
    return (int) size;
  }

  private static <T> T field(Map<?, ?> object, String name, Class<T> type)
      throws UnusableException {
    Object value = object.get(name);
    if (!type.isInstance(value)) {
      throw new UnusableException(name + " is missing or of the wrong type");
    }
    return type.cast(value);
  }

  private static Map<?, ?> read(byte[] bytes) throws UnusableException {
    try (JsonParser parser = JSON.createParser(bytes)) {
      if (parser.nextToken() == JsonToken.START_OBJECT
          && value(parser, 0) instanceof Map<?, ?> object
          && parser.nextToken() == null) {
        return object;
      }
      throw new UnusableException("it is not one JSON object");
    } catch (IOException e) {
      throw new UnusableException("it is not valid JSON");
    }
  }

  /** Nulls and fractions, which no field that we read may be, come back as their token. */
  private static Object value(JsonParser parser, int depth) throws IOException, UnusableException {
    if (depth > MAX_DEPTH) {
      throw new UnusableException("it is nested too deeply");
    }
    JsonToken token = parser.currentToken();
    return switch (token) {
      case START_OBJECT -> {
        Map<String, Object> object = new HashMap<>();
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
          parser.nextToken();
          object.put(name, value(parser, depth + 1));
        }
        yield object;
      }
      case START_ARRAY -> {
        List<Object> list = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          list.add(value(parser, depth + 1));
        }
        yield list;
      }
      case VALUE_STRING -> parser.getText();
      case VALUE_NUMBER_INT -> parser.getLongValue();
      case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
      default -> token;
    };
  }
}

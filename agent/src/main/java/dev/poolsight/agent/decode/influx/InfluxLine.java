package dev.poolsight.agent.decode.influx;

import static dev.poolsight.agent.decode.wire.Bytes.unescaped;

import dev.poolsight.agent.decode.Format;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.UndecodableException;
import dev.poolsight.agent.decode.wire.ByteCache;
import dev.poolsight.agent.decode.wire.Bytes;
import dev.poolsight.agent.decode.wire.DataPoint;
import dev.poolsight.agent.decode.wire.DropCause;
import dev.poolsight.agent.decode.wire.Emitter;
import dev.poolsight.agent.decode.wire.Labels;
import dev.poolsight.agent.decode.wire.Limits;
import dev.poolsight.agent.decode.wire.Numbers;
import dev.poolsight.agent.decode.wire.Timestamps;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** One line of Influx line protocol: {@code measurement,tag=v field=1.5,n=3i [time]}. */
public final class InfluxLine {
  private static final Pattern ESCAPE = Pattern.compile("\\\\([ ,=\\\\])");

  private record Field(String key, int from, int to) {}

  private final Emitter out;
  private final InfluxFields measurements;
  private final ByteCache<Labels> tagSets = new ByteCache<>();

  public InfluxLine(Emitter out, InfluxFields measurements) {
    this.out = out;
    this.measurements = measurements;
  }

  /** Whether a field follows the first space. */
  public static boolean matches(byte[] bytes, int from, int to) {
    int fields = Bytes.skipBlanks(bytes, unescaped(bytes, from, to, ' '), to);
    int equals = unescaped(bytes, fields, to, '=');
    return (Character.isLetterOrDigit(bytes[from]) || bytes[from] == '_')
        && equals > fields
        && equals + 1 < unescaped(bytes, fields, to, ' ')
        && "0123456789+-.\"tTfFNI".indexOf(bytes[equals + 1]) >= 0;
  }

  public void decode(byte[] bytes, int from, int to) {
    int tagsEnd = unescaped(bytes, from, to, ' ');
    int nameEnd = unescaped(bytes, from, tagsEnd, ',');
    String measurement = unescape(bytes, from, nameEnd);
    List<Field> wanted = new ArrayList<>();
    boolean histogram = false;
    int at = Bytes.skipBlanks(bytes, tagsEnd, to) - 1;
    do {
      int equals = unescaped(bytes, at + 1, to, '=');
      if (equals + 1 >= to) {
        throw DropCause.BAD_LINE.fault("a field has no value");
      }
      String key = unescape(bytes, at + 1, equals);
      at = valueEnd(bytes, equals + 1, to);
      histogram |= key.equals("+Inf");
      if (isNumeric(bytes[equals + 1]) && measurements.wants(measurement, key)) {
        if (wanted.size() == Limits.BUCKETS) {
          throw DropCause.TOO_LARGE.fault("over " + Limits.BUCKETS + " fields");
        }
        wanted.add(new Field(key, equals + 1, at));
      }
    } while (at < to && bytes[at] == ',');
    if (wanted.isEmpty()) {
      return;
    }

    Labels tags = tags(bytes, nameEnd, tagsEnd);
    DataPoint point =
        DataPoint.plain(Format.INFLUX_LINE, tags, time(bytes, Bytes.skipBlanks(bytes, at, to), to));
    for (Field field : wanted) {
      try {
        boolean integer = bytes[field.to - 1] == 'i' || bytes[field.to - 1] == 'u';
        double value = Numbers.parse(bytes, field.from, integer ? field.to - 1 : field.to);
        measurements.emit(measurement, field.key, value, point, histogram);
      } catch (UndecodableException e) {
        out.drop(out.name(measurement), e);
      }
    }
  }

  /** Strings and booleans are no samples. */
  private static boolean isNumeric(byte first) {
    return "\"tTfF".indexOf(first) < 0;
  }

  private static int valueEnd(byte[] bytes, int from, int to) {
    int at = bytes[from] == '"' ? unescaped(bytes, from + 1, to, '"') : from;
    while (at < to && bytes[at] != ',' && !Bytes.isBlank(bytes[at])) {
      at++;
    }
    return at;
  }

  private static long time(byte[] bytes, int from, int to) {
    if (from == to) {
      return Sample.NO_TIME;
    }
    long time = Numbers.wholeNumber(bytes, from, to);
    if (time < 0) {
      throw Timestamps.unreadable(Bytes.quote(bytes, from, to));
    }
    return Timestamps.ofAnyUnit(time);
  }

  private Labels tags(byte[] bytes, int from, int to) {
    Labels cached = tagSets.get(bytes, from, to);
    if (cached != null) {
      return cached;
    }
    Labels.Builder tags = new Labels.Builder();
    for (int comma = from; comma < to; ) {
      int end = unescaped(bytes, comma + 1, to, ',');
      int equals = unescaped(bytes, comma + 1, end, '=');
      if (equals == end) {
        throw DropCause.BAD_LINE.fault("a tag has no value");
      }
      tags.put(unescape(bytes, comma + 1, equals), unescape(bytes, equals + 1, end));
      comma = end;
    }
    return tagSets.put(bytes, from, to, tags.build());
  }

  private String unescape(byte[] bytes, int from, int to) {
    String text = out.string(bytes, from, to);
    return text.indexOf('\\') < 0 ? text : ESCAPE.matcher(text).replaceAll("$1");
  }
}

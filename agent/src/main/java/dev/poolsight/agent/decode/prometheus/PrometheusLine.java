package dev.poolsight.agent.decode.prometheus;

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
import dev.poolsight.agent.decode.wire.MetricName;
import dev.poolsight.agent.decode.wire.Numbers;
import dev.poolsight.agent.decode.wire.Timestamps;
import java.util.regex.Pattern;

/** One sample line of Prometheus text or OpenMetrics: {@code name{labels} value [time]}. */
public final class PrometheusLine {
  private static final Pattern ESCAPE = Pattern.compile("\\\\([\\\\\"n])");
  private static final boolean[] NAME_CHARACTERS = new boolean[256];

  static {
    for (char c = 0; c < 128; c++) {
      NAME_CHARACTERS[c] = Character.isLetterOrDigit(c) || "_:.-".indexOf(c) >= 0;
    }
  }

  private final Emitter out;
  private final ByteCache<Labels> labelSets = new ByteCache<>();

  public PrometheusLine(Emitter out) {
    this.out = out;
  }

  public static int nameEnd(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && NAME_CHARACTERS[bytes[at] & 0xFF]) {
      at++;
    }
    return at;
  }

  /** Whether labels or a number follow the name. */
  public static boolean matches(byte[] bytes, int from, int nameEnd, int to) {
    int next = Bytes.skipBlanks(bytes, nameEnd, to);
    if (nameEnd == from || bytes[from] <= '9' || next == to) {
      return false;
    }
    if (bytes[next] == '{') {
      return true;
    }
    int end = Bytes.findBlank(bytes, next, to);
    return next > nameEnd
        && "0123456789+-.NnIi".indexOf(bytes[next]) >= 0
        && (bytes[next] <= '9' || end - next == 3 || Bytes.is(bytes, next, end, "Infinity"))
        && Bytes.find(bytes, next, end, '=') == end;
  }

  /** Whether the line has Prometheus 3's form {@code {"a.name",label="x"} 1}, and is not JSON. */
  public static boolean hasQuotedName(byte[] bytes, int from, int to) {
    if (!Bytes.startsWith(bytes, from, to, "{\"")) {
      return false;
    }
    int after = unescaped(bytes, from + 2, to, '"') + 1;
    return after < to && (bytes[after] == ',' || bytes[after] == '}');
  }

  public void decodeQuotedName(byte[] bytes, int from, int to, Format format) {
    int nameEnd = unescaped(bytes, from + 2, to, '"');
    MetricName name = out.name(unescape(bytes, from + 2, nameEnd));
    if (out.wants(name)) {
      labelled(name, bytes, nameEnd + (bytes[nameEnd + 1] == ',' ? 2 : 1), to, format);
    }
  }

  public void decode(byte[] bytes, int from, int nameEnd, int to, Format format) {
    MetricName name = out.name(bytes, from, nameEnd);
    if (!out.wants(name)) {
      return;
    }
    int next = Bytes.skipBlanks(bytes, nameEnd, to);
    if (bytes[next] == '{') {
      labelled(name, bytes, next + 1, to, format);
    } else {
      sample(name, Labels.NONE, bytes, next, to, format);
    }
  }

  private void labelled(MetricName name, byte[] bytes, int from, int to, Format format) {
    // The last brace closes the labels unless an exemplar follows, and then the cache misses.
    int close = Bytes.findLast(bytes, from, to, '}');
    Labels labels = close < from ? null : labelSets.get(bytes, from, close);
    if (labels == null) {
      close = closingBrace(bytes, from, to);
      labels = labelSets.get(bytes, from, close);
      if (labels == null) {
        labels = labelSets.put(bytes, from, close, labels(bytes, from, close));
      }
    }
    sample(name, labels, bytes, Bytes.skipBlanks(bytes, close + 1, to), to, format);
  }

  private void sample(
      MetricName name, Labels labels, byte[] bytes, int from, int to, Format format) {
    int valueEnd = Bytes.findBlank(bytes, from, to);
    double value = Numbers.parse(bytes, from, valueEnd);
    long timeMillis = Sample.NO_TIME;
    int at = Bytes.skipBlanks(bytes, valueEnd, to);
    if (at < to && bytes[at] != '#') {
      int timeEnd = Bytes.findBlank(bytes, at, to);
      timeMillis = time(bytes, at, timeEnd, format == Format.OPENMETRICS);
      at = Bytes.skipBlanks(bytes, timeEnd, to);
      if (at < to && bytes[at] != '#') {
        throw DropCause.BAD_LINE.fault("text follows the time");
      }
    }
    out.emit(name, DataPoint.plain(format, labels, timeMillis), value);
  }

  private static long time(byte[] bytes, int from, int to, boolean openMetrics) {
    long whole = Numbers.wholeNumber(bytes, from, to);
    if (whole >= 0) {
      return Timestamps.ofExposition((double) whole, true, openMetrics);
    }
    double time;
    try {
      time = Numbers.parse(bytes, from, to);
    } catch (UndecodableException e) {
      throw Timestamps.unreadable(Bytes.quote(bytes, from, to));
    }
    return Timestamps.ofExposition(time, false, openMetrics);
  }

  private Labels labels(byte[] bytes, int from, int to) {
    Labels.Builder labels = new Labels.Builder();
    int at = Bytes.skipBlanks(bytes, from, to);
    while (at < to) {
      boolean quoted = bytes[at] == '"';
      int keyEnd = quoted ? unescaped(bytes, at + 1, to, '"') : nameEnd(bytes, at, to);
      if (keyEnd == at || keyEnd == to) {
        throw badLabels();
      }
      String key = unescape(bytes, quoted ? at + 1 : at, keyEnd);
      at = after(bytes, quoted ? keyEnd + 1 : keyEnd, to, '=');
      at = after(bytes, at, to, '"');
      int valueEnd = unescaped(bytes, at, to, '"');
      labels.put(key, unescape(bytes, at, valueEnd));
      at = Bytes.skipBlanks(bytes, valueEnd + 1, to);
      if (at < to) {
        at = Bytes.skipBlanks(bytes, after(bytes, at, to, ','), to);
      }
    }
    return labels.build();
  }

  private static int after(byte[] bytes, int from, int to, char expected) {
    int at = Bytes.skipBlanks(bytes, from, to);
    if (at >= to || bytes[at] != expected) {
      throw badLabels();
    }
    return at + 1;
  }

  private static int closingBrace(byte[] bytes, int from, int to) {
    for (int at = from; at < to; at++) {
      if (bytes[at] == '}') {
        return at;
      }
      if (bytes[at] == '"') {
        at = unescaped(bytes, at + 1, to, '"');
      }
    }
    throw badLabels();
  }

  private String unescape(byte[] bytes, int from, int to) {
    String text = out.string(bytes, from, to);
    return text.indexOf('\\') < 0
        ? text
        : ESCAPE.matcher(text).replaceAll(e -> e.group(1).equals("n") ? "\n" : "$1");
  }

  private static UndecodableException badLabels() {
    return DropCause.BAD_LINE.fault("malformed labels");
  }
}

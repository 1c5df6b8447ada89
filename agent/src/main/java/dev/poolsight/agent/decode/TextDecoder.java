package dev.poolsight.agent.decode;

import dev.poolsight.agent.decode.influx.InfluxFields;
import dev.poolsight.agent.decode.influx.InfluxLine;
import dev.poolsight.agent.decode.json.JsonDecoder;
import dev.poolsight.agent.decode.prometheus.PrometheusLine;
import dev.poolsight.agent.decode.wire.Bytes;
import dev.poolsight.agent.decode.wire.DropCause;
import dev.poolsight.agent.decode.wire.Emitter;
import dev.poolsight.agent.decode.wire.Encodings;
import dev.poolsight.agent.decode.wire.Timestamps;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Walks over text and hands each line or JSON document to the decoder of its format, so formats can
 * be mixed and a bad line costs only itself. The text may come in several pieces.
 */
public final class TextDecoder {
  /** Text that begins with this many bad lines is taken for something other than metrics. */
  private static final int PATIENCE_LINES = 1000;

  private final Emitter out;
  private final PrometheusLine prometheus;
  private final InfluxLine influx;
  private final InfluxFields measurements;
  private @Nullable JsonDecoder json;

  /** Faults before the first good line. If none comes, the text counts as one fault. */
  private final List<UndecodableException> earlyFaults = new ArrayList<>();

  private DumpMarks marks = new DumpMarks() {};
  private @Nullable Format found;
  private Format exposition = Format.PROMETHEUS_TEXT;
  private byte @Nullable [] firstTypeLine;
  private boolean inHeaders;

  public TextDecoder(Emitter out) {
    this.out = out;
    this.prometheus = new PrometheusLine(out);
    this.measurements = new InfluxFields(out);
    this.influx = new InfluxLine(out, measurements);
  }

  public void begin(boolean openMetrics, DumpMarks newMarks) {
    exposition = openMetrics ? Format.OPENMETRICS : Format.PROMETHEUS_TEXT;
    marks = newMarks;
    earlyFaults.clear();
    found = null;
    firstTypeLine = null;
    inHeaders = false;
  }

  /** The first format seen since {@link #begin}. */
  public Format end() {
    if (found != null) {
      return found;
    }
    throw earlyFaults.isEmpty()
        ? DropCause.EMPTY.fault("there are no metrics in it")
        : earlyFaults.get(0);
  }

  /**
   * Decodes whole lines.
   *
   * @param more whether further text may complete a JSON document that is open at the end
   * @return where that document starts, or else {@code to}
   */
  public int decode(byte[] bytes, int from, int to, boolean more) {
    int at = from;
    while (at < to) {
      int lineEnd = Bytes.find(bytes, at, to, '\n');
      int start = contentStart(bytes, at, lineEnd);
      int end = Bytes.trimEnd(bytes, start, lineEnd);
      if (inHeaders) {
        header(bytes, start, end);
      } else if (start < end && isJson(bytes, start, end)) {
        int next = documents(bytes, at, start, to, more);
        if (next < 0) {
          return ~next;
        }
        at = next;
        continue;
      } else if (start < end) {
        line(bytes, start, end);
      }
      at = lineEnd + 1;
    }
    return to;
  }

  /** Files joined with cat have a byte-order mark wherever one of them began. */
  private static int contentStart(byte[] bytes, int from, int to) {
    boolean marked =
        from < to && bytes[from] < 0 && Bytes.startsWith(bytes, from, to, Encodings.UTF8_MARK);
    return Bytes.skipBlanks(bytes, marked ? from + 3 : from, to);
  }

  private static boolean isJson(byte[] bytes, int from, int to) {
    byte first = bytes[from];
    return first == '{'
        ? !PrometheusLine.hasQuotedName(bytes, from, to)
        : first == '[' || first == ']' || first == ',';
  }

  private void line(byte[] bytes, int from, int to) {
    if (bytes[from] == '#') {
      comment(bytes, from, to);
      return;
    }
    try {
      int nameEnd = PrometheusLine.nameEnd(bytes, from, to);
      if (PrometheusLine.matches(bytes, from, nameEnd, to)) {
        recognised(exposition);
        prometheus.decode(bytes, from, nameEnd, to, exposition);
      } else if (bytes[from] == '{') {
        recognised(exposition);
        prometheus.decodeQuotedName(bytes, from, to, exposition);
      } else if (Bytes.startsWith(bytes, from, to, "HTTP/")) {
        statusLine(bytes, from, to);
      } else if (InfluxLine.matches(bytes, from, to)) {
        recognised(Format.INFLUX_LINE);
        influx.decode(bytes, from, to);
      } else {
        throw (found == null ? DropCause.UNKNOWN_FORMAT : DropCause.BAD_LINE)
            .fault("no known format");
      }
    } catch (UndecodableException e) {
      fault(e.at(Bytes.quote(bytes, from, to)));
    }
  }

  private void comment(byte[] bytes, int from, int to) {
    if (firstTypeLine != null && firstTypeLine.length == to - from) {
      // A scrape declares each type once, so this is the next scrape.
      if (Arrays.equals(firstTypeLine, 0, to - from, bytes, from, to)) {
        marks.nextDump();
      }
    } else if (firstTypeLine == null && Bytes.startsWith(bytes, from, to, "# TYPE ")) {
      firstTypeLine = Arrays.copyOfRange(bytes, from, to);
      recognised(exposition);
    } else if (Bytes.is(bytes, from, to, "# EOF")) {
      firstTypeLine = null;
      recognised(exposition);
      marks.nextDump();
    }
  }

  /** The first line that {@code curl -i} saves. */
  private void statusLine(byte[] bytes, int from, int to) {
    inHeaders = true;
    firstTypeLine = null;
    marks.nextDump();
    int status = Bytes.skipBlanks(bytes, Bytes.findBlank(bytes, from, to), to);
    if (status < to && bytes[status] >= '4') {
      throw DropCause.HTTP_ERROR.fault("an HTTP error was saved");
    }
  }

  private void header(byte[] bytes, int from, int to) {
    inHeaders = from < to;
    if (Bytes.startsWith(bytes, from, to, "Date:") || Bytes.startsWith(bytes, from, to, "date:")) {
      String date = Bytes.text(bytes, from + "Date:".length(), to).strip();
      try {
        marks.servedAt(
            ZonedDateTime.parse(date, DateTimeFormatter.RFC_1123_DATE_TIME).toEpochSecond() * 1000);
      } catch (DateTimeParseException e) {
        fault(Timestamps.unreadable(Bytes.quote(date)));
      }
    }
  }

  /**
   * Decodes the documents that start on one line. An array around them is only punctuation, so it
   * may be of any length.
   *
   * @return where to go on, or the complement of the start of an unfinished document
   */
  private int documents(byte[] bytes, int lineStart, int from, int to, boolean more) {
    if (json == null) {
      json = new JsonDecoder(out, measurements, this::recognised);
    }
    int at = from;
    while (true) {
      while (at < to && "[], \t\r".indexOf(bytes[at]) >= 0) {
        at++;
      }
      if (at == to || bytes[at] == '\n') {
        return at + 1;
      }
      try {
        int end = json.read(bytes, at, to);
        if (end < 0) {
          if (more) {
            return ~(at == from ? lineStart : at);
          }
          throw DropCause.CUT_OFF.fault("the JSON ends too soon");
        }
        document(json, bytes, at, end);
        at = end;
      } catch (UndecodableException e) {
        fault(e.at(Bytes.quote(bytes, at, to)));
        return nextDocument(bytes, at, to, from - lineStart);
      }
    }
  }

  private void document(JsonDecoder decoder, byte[] bytes, int from, int to) {
    try {
      decoder.emit();
    } catch (UndecodableException e) {
      fault(e.at(Bytes.quote(bytes, from, to)));
    }
  }

  /** Skips what is left of a broken document, which when pretty-printed has many lines. */
  private static int nextDocument(byte[] bytes, int from, int to, int indent) {
    int line = Bytes.find(bytes, from, to, '\n') + 1;
    while (line < to) {
      int start = Bytes.skipBlanks(bytes, line, to);
      if (start < to && start - line <= indent && "}]\"".indexOf(bytes[start]) < 0) {
        break;
      }
      line = Bytes.find(bytes, start, to, '\n') + 1;
    }
    return line;
  }

  private void recognised(Format format) {
    if (found == null) {
      found = format;
      earlyFaults.forEach(out::drop);
    }
  }

  public void fault(UndecodableException fault) {
    if (found != null) {
      out.drop(fault);
    } else if (earlyFaults.size() < PATIENCE_LINES) {
      earlyFaults.add(fault);
    } else {
      throw earlyFaults.get(0);
    }
  }
}

package dev.poolsight.testkit.wire;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import dev.poolsight.testkit.wire.Exposition.Line;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.xerial.snappy.Snappy;

/** Prometheus remote write 1.0 and 2.0, written with protobuf's own output stream. */
final class RemoteWriteEncoder {
  private static final int SERIES_PER_REQUEST = 50;

  private interface Fields {
    void write(CodedOutputStream out) throws IOException;
  }

  private RemoteWriteEncoder() {}

  static List<byte[]> encode(Exposition scrape, int version) {
    List<Line> lines = scrape.lines();
    List<byte[]> records = new ArrayList<>();
    try {
      for (int from = 0; from < lines.size(); from += SERIES_PER_REQUEST) {
        List<Line> part = lines.subList(from, Math.min(lines.size(), from + SERIES_PER_REQUEST));
        ByteString request =
            version == 1
                ? version1(part, scrape.timeMillis())
                : version2(part, scrape.timeMillis());
        records.add(Snappy.compress(request.toByteArray()));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return records;
  }

  private static ByteString version1(List<Line> lines, long timeMillis) throws IOException {
    ByteString request = ByteString.EMPTY;
    for (Line line : lines) {
      ByteString series = ByteString.EMPTY;
      for (Map.Entry<String, String> label : labels(line).entrySet()) {
        ByteString name = message(out -> out.writeString(1, label.getKey()));
        ByteString value = message(out -> out.writeString(2, label.getValue()));
        series = series.concat(field(1, name.concat(value)));
      }
      request = request.concat(field(1, series.concat(sample(line, timeMillis))));
    }
    return request;
  }

  private static ByteString version2(List<Line> lines, long timeMillis) throws IOException {
    Map<String, Integer> symbols = new LinkedHashMap<>(Map.of("", 0));
    ByteString allSeries = ByteString.EMPTY;
    for (Line line : lines) {
      ByteString references =
          message(
              out -> {
                for (Map.Entry<String, String> label : labels(line).entrySet()) {
                  out.writeUInt32NoTag(
                      symbols.computeIfAbsent(label.getKey(), s -> symbols.size()));
                  out.writeUInt32NoTag(
                      symbols.computeIfAbsent(label.getValue(), s -> symbols.size()));
                }
              });
      allSeries = allSeries.concat(field(5, field(1, references).concat(sample(line, timeMillis))));
    }
    ByteString table = ByteString.EMPTY;
    for (String symbol : symbols.keySet()) {
      table = table.concat(field(4, ByteString.copyFromUtf8(symbol)));
    }
    return table.concat(allSeries);
  }

  private static Map<String, String> labels(Line line) {
    Map<String, String> labels = new TreeMap<>(line.labels());
    labels.put("__name__", line.name());
    return labels;
  }

  private static ByteString sample(Line line, long timeMillis) throws IOException {
    return field(
        2,
        message(
            out -> {
              // As in any proto3 message, a zero is left out.
              if (Double.doubleToRawLongBits(line.value()) != 0) {
                out.writeDouble(1, line.value());
              }
              out.writeInt64(2, timeMillis);
            }));
  }

  private static ByteString field(int number, ByteString content) throws IOException {
    return message(out -> out.writeBytes(number, content));
  }

  private static ByteString message(Fields fields) throws IOException {
    ByteString.Output bytes = ByteString.newOutput();
    CodedOutputStream out = CodedOutputStream.newInstance(bytes, 128);
    fields.write(out);
    out.flush();
    return bytes.toByteString();
  }
}

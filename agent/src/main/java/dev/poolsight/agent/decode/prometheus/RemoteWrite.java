package dev.poolsight.agent.decode.prometheus;

import static dev.poolsight.agent.decode.wire.ProtoReader.BYTES;
import static dev.poolsight.agent.decode.wire.ProtoReader.FIXED64;
import static dev.poolsight.agent.decode.wire.ProtoReader.VARINT;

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
import dev.poolsight.agent.decode.wire.MetricName;
import dev.poolsight.agent.decode.wire.ProtoReader;
import dev.poolsight.agent.decode.wire.Timestamps;
import java.util.Arrays;

/** An uncompressed Prometheus remote-write request, of version 1.0 or 2.0. */
public final class RemoteWrite {
  public static final int V1_SERIES = 1 * 8 + BYTES;
  public static final int V1_METADATA = 3 * 8 + BYTES;
  public static final int V2_SYMBOL = 4 * 8 + BYTES;
  private static final int V2_SERIES = 5 * 8 + BYTES;
  private static final int LABELS = 1 * 8 + BYTES;
  private static final int LABEL_NAME = 1 * 8 + BYTES;
  private static final int LABEL_VALUE = 2 * 8 + BYTES;
  private static final int SAMPLES = 2 * 8 + BYTES;
  private static final int V1_HISTOGRAMS = 4 * 8 + BYTES;
  private static final int V2_HISTOGRAMS = 3 * 8 + BYTES;
  private static final long STALE_BITS = 0x7ff0000000000002L;
  private static final String NAME_LABEL = "__name__";

  private final Emitter out;
  private final ByteCache<Labels> labelSets = new ByteCache<>();

  public RemoteWrite(Emitter out) {
    this.out = out;
  }

  /**
   * Whether a request's first field is a series and not an OTLP resource. Both nest field 1 in
   * field 1, but only a label has a string as its field 2.
   */
  public static boolean isSeries(ProtoReader field) {
    for (ProtoReader labels = field.message(); labels.next(LABELS); ) {
      if (labels.message().next(LABEL_VALUE)) {
        return true;
      }
    }
    return false;
  }

  public void decode(byte[] bytes, int from, int to) {
    // Also checks the outline of the request before any sample leaves.
    int[] symbols = symbols(new ProtoReader(bytes, from, to));
    for (ProtoReader request = new ProtoReader(bytes, from, to); request.next(); ) {
      try {
        if (request.tag() == V1_SERIES) {
          version1(request);
        } else if (request.tag() == V2_SERIES) {
          version2(request, symbols);
        }
      } catch (UndecodableException e) {
        out.drop(e);
      }
    }
  }

  /** Where each symbol starts, then where it ends. */
  private static int[] symbols(ProtoReader request) {
    int[] ranges = new int[0];
    int length = 0;
    while (request.next(V2_SYMBOL)) {
      if (length == 2 * Limits.VALUES) {
        throw DropCause.TOO_LARGE.fault("over " + Limits.VALUES + " symbols");
      }
      if (length == ranges.length) {
        ranges = Arrays.copyOf(ranges, 2 * length + 256);
      }
      ranges[length++] = request.from();
      ranges[length++] = request.to();
    }
    return Arrays.copyOf(ranges, length);
  }

  private void version1(ProtoReader series) {
    byte[] bytes = series.bytes();
    MetricName name = null;
    int from = -1;
    int to = -1;
    for (ProtoReader labels = series.message(); labels.next(LABELS); ) {
      ProtoReader key = labels.message();
      ProtoReader value = labels.message();
      if (name == null
          && key.next(LABEL_NAME)
          && Bytes.is(bytes, key.from(), key.to(), NAME_LABEL)
          && value.next(LABEL_VALUE)) {
        name = out.name(bytes, value.from(), value.to());
        if (!out.wantsAnyPart(name)) {
          return;
        }
      } else {
        from = from < 0 ? labels.tagStart() : from;
        to = labels.to();
      }
    }
    if (name == null) {
      throw nameless();
    }
    points(name, from < 0 ? Labels.NONE : labels(bytes, from, to), series, V1_HISTOGRAMS);
  }

  private Labels labels(byte[] bytes, int from, int to) {
    Labels cached = labelSets.get(bytes, from, to);
    if (cached != null) {
      return cached;
    }
    Labels.Builder labels = new Labels.Builder();
    for (ProtoReader fields = new ProtoReader(bytes, from, to); fields.next(LABELS); ) {
      labels.put(string(fields.message(), LABEL_NAME), string(fields.message(), LABEL_VALUE));
    }
    return labelSets.put(bytes, from, to, labels.put(NAME_LABEL, "").build());
  }

  private String string(ProtoReader message, int tag) {
    return message.next(tag) ? out.string(message.bytes(), message.from(), message.to()) : "";
  }

  private void version2(ProtoReader series, int[] symbols) {
    byte[] bytes = series.bytes();
    ProtoReader field = series.message();
    if (!field.next(LABELS)) {
      throw nameless();
    }
    MetricName name = null;
    for (ProtoReader references = field.message(); name == null && references.hasMore(); ) {
      int key = symbol(references, symbols);
      int value = symbol(references, symbols);
      if (Bytes.is(bytes, symbols[key], symbols[key + 1], NAME_LABEL)) {
        name = out.name(bytes, symbols[value], symbols[value + 1]);
      }
    }
    if (name == null) {
      throw nameless();
    }
    if (!out.wantsAnyPart(name)) {
      return;
    }
    Labels.Builder labels = new Labels.Builder();
    for (ProtoReader references = field.message(); references.hasMore(); ) {
      int key = symbol(references, symbols);
      int value = symbol(references, symbols);
      labels.put(
          out.string(bytes, symbols[key], symbols[key + 1]),
          out.string(bytes, symbols[value], symbols[value + 1]));
    }
    points(name, labels.put(NAME_LABEL, "").build(), series, V2_HISTOGRAMS);
  }

  private static int symbol(ProtoReader references, int[] symbols) {
    long reference = references.readVarint();
    if (reference < 0 || reference >= symbols.length / 2) {
      throw DropCause.BAD_POINT.fault("a label refers to no symbol");
    }
    // One huge symbol that every series refers to would be copied for each of them.
    int index = 2 * (int) reference;
    if (symbols[index + 1] - symbols[index] > 64 * Limits.LABEL_VALUE_CHARS) {
      throw DropCause.TOO_LARGE.fault("a label is longer than 64 KiB");
    }
    return index;
  }

  private void points(MetricName name, Labels labels, ProtoReader series, int histogramsTag) {
    for (ProtoReader fields = series.message(); fields.next(); ) {
      try {
        if (fields.tag() == SAMPLES) {
          sample(name, labels, fields.message());
        } else if (fields.tag() == histogramsTag) {
          nativeHistogram(name, labels, fields.message());
        }
      } catch (UndecodableException e) {
        out.drop(name, e);
      }
    }
  }

  private void sample(MetricName name, Labels labels, ProtoReader fields) {
    long valueBits = 0;
    long timeMillis = 0;
    long startMillis = 0;
    while (fields.next()) {
      switch (fields.tag()) {
        case 1 * 8 + FIXED64 -> valueBits = fields.fixed64();
        case 2 * 8 + VARINT -> timeMillis = fields.varint();
        case 3 * 8 + VARINT -> startMillis = fields.varint();
        default -> {}
      }
    }
    if (valueBits != STALE_BITS) {
      out.emit(name, point(labels, timeMillis, startMillis), Double.longBitsToDouble(valueBits));
    }
  }

  /** Only the count and the sum, which give the mean. */
  private void nativeHistogram(MetricName name, Labels labels, ProtoReader fields) {
    double count = 0;
    long sumBits = 0;
    long timeMillis = 0;
    while (fields.next()) {
      switch (fields.tag()) {
        case 1 * 8 + VARINT -> count = (double) fields.varint();
        case 2 * 8 + FIXED64 -> count = fields.real();
        case 3 * 8 + FIXED64 -> sumBits = fields.fixed64();
        case 15 * 8 + VARINT -> timeMillis = fields.varint();
        default -> {}
      }
    }
    if (sumBits != STALE_BITS) {
      DataPoint point = point(labels, timeMillis, 0);
      out.emit(name.count(), point, count);
      out.emit(name.sum(), point, Double.longBitsToDouble(sumBits));
    }
  }

  private static DataPoint point(Labels labels, long timeMillis, long startMillis) {
    return new DataPoint(
        Format.REMOTE_WRITE, Labels.NONE, labels, time(timeMillis), time(startMillis), false, "");
  }

  private static long time(long millis) {
    return millis == 0 ? Sample.NO_TIME : Timestamps.ofMillis((double) millis);
  }

  private static UndecodableException nameless() {
    return DropCause.BAD_POINT.fault("a series has no " + NAME_LABEL);
  }
}

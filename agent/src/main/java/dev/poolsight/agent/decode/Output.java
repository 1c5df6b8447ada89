package dev.poolsight.agent.decode;

import java.util.HashMap;
import java.util.Map;

/** What the decoders of one thread share: where samples go, and the names and strings seen. */
final class Output {
  private static final int MAX_NAMES = 16_384;
  private static final int MAX_SHARED_STRING_BYTES = 128;

  private final ByteCache<Name> namesByBytes = new ByteCache<>();
  private final Map<String, Name> namesByText = new HashMap<>();
  private final ByteCache<String> strings = new ByteCache<>();
  private long fallbackTimeMillis;

  @SuppressWarnings("NullAway.Init") // Every entry point redirects before it decodes.
  private SampleSink sink;

  void redirect(SampleSink newSink, long newFallbackTimeMillis) {
    sink = newSink;
    fallbackTimeMillis = newFallbackTimeMillis;
  }

  Name name(byte[] bytes, int from, int to) {
    Name name = namesByBytes.get(bytes, from, to);
    return name != null
        ? name
        : namesByBytes.put(bytes, from, to, newName(Bytes.text(bytes, from, to)));
  }

  Name name(String text) {
    Name name = namesByText.get(text);
    if (name == null) {
      if (namesByText.size() >= MAX_NAMES) {
        namesByText.clear();
      }
      name = newName(text);
      namesByText.put(text, name);
    }
    return name;
  }

  /** The text of the bytes. Short ones, which repeat as label keys and values, are shared. */
  String string(byte[] bytes, int from, int to) {
    if (to - from > MAX_SHARED_STRING_BYTES) {
      return Bytes.text(bytes, from, to);
    }
    String text = strings.get(bytes, from, to);
    return text != null ? text : strings.put(bytes, from, to, Bytes.text(bytes, from, to));
  }

  boolean wants(Name name) {
    return name.wantedBy(sink);
  }

  /** Whether the name is wanted as it is, or as any part of a timer. */
  boolean wantsAnyPart(Name name) {
    return wants(name) || wants(name.count()) || wants(name.sum()) || wants(name.bucket());
  }

  /** Hands on one value of a point, if it is wanted. */
  void emit(Name name, Point point, double value) {
    if (wants(name)) {
      long timeMillis = point.timeMillis();
      sink.accept(
          new Sample(
              name.text(),
              point.resource(),
              point.labels(),
              value,
              timeMillis == Sample.NO_TIME ? fallbackTimeMillis : timeMillis,
              point.startMillis(),
              point.delta(),
              point.unit(),
              point.format()));
    }
  }

  /** Hands on the count of everything up to the bound. */
  void emitBucket(Name timer, Point point, double bound, double count) {
    if (wants(timer.bucket())) {
      emit(timer.bucket(), point.labelled("le", Numbers.label(bound)), count);
    }
  }

  void emitQuantile(Name timer, Point point, double quantile, double value) {
    if (wants(timer)) {
      emit(timer, point.labelled("quantile", Numbers.label(quantile)).asLevel(), value);
    }
  }

  void drop(UndecodableException fault) {
    sink.dropped(fault.reason(), fault.getMessage());
  }

  void drop(Name metric, UndecodableException fault) {
    sink.dropped(fault.reason(), fault.getMessage() + " in " + Bytes.quote(metric.text()));
  }

  private static Name newName(String text) {
    if (text.length() > Limits.NAME_BYTES) {
      throw new UndecodableException(Cause.TOO_LARGE, "long metric name " + Bytes.quote(text));
    }
    return new Name(text);
  }
}

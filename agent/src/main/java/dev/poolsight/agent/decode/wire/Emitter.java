package dev.poolsight.agent.decode.wire;

import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.SampleSink;
import dev.poolsight.agent.decode.UndecodableException;
import java.util.HashMap;
import java.util.Map;

/** What the decoders of one thread share: where samples go, and the names and strings seen. */
public final class Emitter {
  private static final int MAX_NAMES = 16_384;
  private static final int MAX_SHARED_STRING_BYTES = 128;

  private final ByteCache<MetricName> namesByBytes = new ByteCache<>();
  private final Map<String, MetricName> namesByText = new HashMap<>();
  private final ByteCache<String> strings = new ByteCache<>();
  private long fallbackTimeMillis;

  @SuppressWarnings("NullAway.Init") // Every entry point redirects before it decodes.
  private SampleSink sink;

  public void redirect(SampleSink newSink, long newFallbackTimeMillis) {
    sink = newSink;
    fallbackTimeMillis = newFallbackTimeMillis;
  }

  public MetricName name(byte[] bytes, int from, int to) {
    MetricName name = namesByBytes.get(bytes, from, to);
    return name != null
        ? name
        : namesByBytes.put(bytes, from, to, newName(Bytes.text(bytes, from, to)));
  }

  public MetricName name(String text) {
    MetricName name = namesByText.get(text);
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
  public String string(byte[] bytes, int from, int to) {
    if (to - from > MAX_SHARED_STRING_BYTES) {
      return Bytes.text(bytes, from, to);
    }
    String text = strings.get(bytes, from, to);
    return text != null ? text : strings.put(bytes, from, to, Bytes.text(bytes, from, to));
  }

  public boolean wants(MetricName name) {
    return name.wantedBy(sink);
  }

  /** Whether the name is wanted as it is, or as any part of a timer. */
  public boolean wantsAnyPart(MetricName name) {
    return wants(name) || wants(name.count()) || wants(name.sum()) || wants(name.bucket());
  }

  /** Hands on one value of a point, if it is wanted. */
  public void emit(MetricName name, DataPoint point, double value) {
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
  public void emitBucket(MetricName timer, DataPoint point, double bound, double count) {
    if (wants(timer.bucket())) {
      emit(timer.bucket(), point.labelled("le", Numbers.label(bound)), count);
    }
  }

  public void emitQuantile(MetricName timer, DataPoint point, double quantile, double value) {
    if (wants(timer)) {
      emit(timer, point.labelled("quantile", Numbers.label(quantile)).asLevel(), value);
    }
  }

  public void drop(UndecodableException fault) {
    sink.dropped(fault.reason(), fault.getMessage());
  }

  public void drop(MetricName metric, UndecodableException fault) {
    sink.dropped(fault.reason(), fault.getMessage() + " in " + Bytes.quote(metric.text()));
  }

  private static MetricName newName(String text) {
    if (text.length() > Limits.NAME_BYTES) {
      throw DropCause.TOO_LARGE.fault("long metric name " + Bytes.quote(text));
    }
    return new MetricName(text);
  }
}

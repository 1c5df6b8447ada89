package dev.poolsight.agent.decode.wire;

import dev.poolsight.agent.decode.SampleSink;
import org.jspecify.annotations.Nullable;

/** A metric name, which remembers whether a sink wants it and the names of its parts. */
public final class MetricName {
  private final String text;
  private @Nullable SampleSink asked;
  private boolean wanted;
  private @Nullable MetricName count;
  private @Nullable MetricName sum;
  private @Nullable MetricName bucket;

  public MetricName(String raw) {
    this.text = raw.replace('.', '_');
  }

  public String text() {
    return text;
  }

  @SuppressWarnings("ReferenceEquality") // The answer belongs to that very sink.
  boolean wantedBy(SampleSink sink) {
    if (asked != sink) {
      wanted = !text.isEmpty() && sink.wants(text);
      asked = sink;
    }
    return wanted;
  }

  public MetricName count() {
    if (count == null) {
      count = new MetricName(text.concat("_count"));
    }
    return count;
  }

  public MetricName sum() {
    if (sum == null) {
      sum = new MetricName(text.concat("_sum"));
    }
    return sum;
  }

  public MetricName bucket() {
    if (bucket == null) {
      bucket = new MetricName(text.concat("_bucket"));
    }
    return bucket;
  }
}

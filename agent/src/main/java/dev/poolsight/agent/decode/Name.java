package dev.poolsight.agent.decode;

import org.jspecify.annotations.Nullable;

/** A metric name, which remembers whether a sink wants it and the names of its parts. */
final class Name {
  private final String text;
  private @Nullable SampleSink asked;
  private boolean wanted;
  private @Nullable Name count;
  private @Nullable Name sum;
  private @Nullable Name bucket;

  Name(String raw) {
    this.text = raw.replace('.', '_');
  }

  String text() {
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

  Name count() {
    if (count == null) {
      count = new Name(text.concat("_count"));
    }
    return count;
  }

  Name sum() {
    if (sum == null) {
      sum = new Name(text.concat("_sum"));
    }
    return sum;
  }

  Name bucket() {
    if (bucket == null) {
      bucket = new Name(text.concat("_bucket"));
    }
    return bucket;
  }
}

package dev.poolsight.agent.source;

import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.SampleSink;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Hands samples to the sink, and keeps the names of different targets apart. */
final class TargetSink implements SampleSink {
  private final SourceSink sink;
  private final Set<String> taken = new HashSet<>();
  private final Map<String, Integer> uses = new HashMap<>();
  private String current = "";
  private long samples;

  TargetSink(SourceSink sink) {
    this.sink = sink;
  }

  /** The name, numbered if another target has it. */
  String newName(String wish) {
    String name = wish;
    while (!taken.add(name)) {
      name = wish + '-' + (uses.merge(wish, 1, Integer::sum) + 1);
    }
    return name;
  }

  /** Says whose samples follow. */
  void select(String name) {
    if (!name.equals(current)) {
      current = name;
      sink.begin(name);
    }
  }

  long samples() {
    return samples;
  }

  @Override
  public boolean wants(String name) {
    return sink.wants(name);
  }

  @Override
  public void accept(Sample sample) {
    samples++;
    sink.accept(sample);
  }

  @Override
  public void dropped(String cause, String detail) {
    sink.dropped(cause, detail);
  }
}

package dev.poolsight.agent.source;

import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.SampleSink;
import java.util.function.Consumer;

/** Takes the samples of several sources in turn. */
public interface SourceSink extends SampleSink {
  /**
   * Names the target of the samples that follow, for when their labels do not. All scrapes of one
   * process come under one name, which may be given more than once.
   */
  void begin(String sourceName);

  /** Adapts a later stage, which knows nothing of sources. */
  static SourceSink of(SampleSink samples, Consumer<String> begin) {
    return new SourceSink() {
      @Override
      public void begin(String sourceName) {
        begin.accept(sourceName);
      }

      @Override
      public boolean wants(String name) {
        return samples.wants(name);
      }

      @Override
      public void accept(Sample sample) {
        samples.accept(sample);
      }

      @Override
      public void dropped(String cause, String detail) {
        samples.dropped(cause, detail);
      }
    };
  }
}

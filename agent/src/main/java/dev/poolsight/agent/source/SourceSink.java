package dev.poolsight.agent.source;

import dev.poolsight.agent.decode.SampleSink;

/** Takes the samples of several sources in turn. */
public interface SourceSink extends SampleSink {
  /**
   * Names the target of the samples that follow, for when their labels do not. All scrapes of one
   * process come under one name, which may be given more than once.
   */
  void begin(String sourceName);
}

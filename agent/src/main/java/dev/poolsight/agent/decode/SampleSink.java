package dev.poolsight.agent.decode;

import dev.poolsight.agent.Drops;

/** Takes what a decoder finds. */
public interface SampleSink extends Drops {
  /**
   * Whether samples with this {@link Sample#name} are of use. Decoders ask before they build any
   * label, and may remember the answer.
   */
  boolean wants(String name);

  void accept(Sample sample);
}

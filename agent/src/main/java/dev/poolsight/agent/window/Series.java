package dev.poolsight.agent.window;

import dev.poolsight.agent.recognise.Fact;
import dev.poolsight.agent.recognise.Source;

/**
 * One series of a replica: a column of its {@link Track}. The parts are those of a {@link Fact}.
 */
public record Series(long key, Source source, int variant, String pool, int labels) {
  public static Series of(Source source, int variant, String pool, int labels) {
    return new Series(
        Fact.seriesKey(source.id(), variant, pool, labels), source, variant, pool, labels);
  }

  boolean isLevel() {
    return source.type() == Source.Type.LEVEL;
  }

  boolean isCounter() {
    return source.type() == Source.Type.COUNTER;
  }

  boolean isDelta() {
    return (variant & Fact.DELTA) != 0;
  }

  /** A counter that only a restart can lower. */
  boolean isCumulative() {
    return isCounter() && !isDelta();
  }

  boolean lacksUnit() {
    return (variant & Fact.UNIT_UNKNOWN) != 0;
  }

  /** Among the alternatives for one fact, lower is better. */
  int rank() {
    return (source.rank() << 8) | variant;
  }

  long partnerKey() {
    return Fact.seriesKey(source.partnerId(), variant, pool, labels);
  }
}

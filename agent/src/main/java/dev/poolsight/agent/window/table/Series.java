package dev.poolsight.agent.window.table;

import dev.poolsight.agent.recognise.Fact;
import dev.poolsight.agent.recognise.MetricMapping;

/**
 * One series of a replica: a column of its {@link SeriesTable}. The parts are those of a {@link
 * Fact}.
 *
 * @param endpoint whose time it sums; otherwise empty
 */
public record Series(
    long key, MetricMapping source, int variant, String pool, int labels, String endpoint) {
  /** The labels of the sum of the series that a table has no room for. */
  static final int POOLED_LABELS = 0x706f6f6c;

  public static Series of(MetricMapping source, int variant, String pool, int labels) {
    return new Series(
        Fact.seriesKey(source.id(), variant, pool, labels), source, variant, pool, labels, "");
  }

  Series named(String name) {
    return new Series(key, source, variant, pool, labels, name);
  }

  public boolean isLevel() {
    return source.type() == MetricMapping.Type.LEVEL;
  }

  public boolean isCounter() {
    return source.type() == MetricMapping.Type.COUNTER;
  }

  public boolean isDelta() {
    return (variant & Fact.DELTA) != 0;
  }

  /** A counter that only a restart can lower. A pooled one falls when a series leaves it. */
  public boolean isCumulative() {
    return isCounter() && !isDelta() && labels != POOLED_LABELS;
  }

  public boolean lacksUnit() {
    return (variant & Fact.UNIT_UNKNOWN) != 0;
  }

  /** Among the alternatives for one fact, lower is better. */
  public int rank() {
    return (source.rank() << 8) | variant;
  }

  public long partnerKey() {
    return Fact.seriesKey(source.partnerId(), variant, pool, labels);
  }
}

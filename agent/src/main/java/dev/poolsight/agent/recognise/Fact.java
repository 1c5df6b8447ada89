package dev.poolsight.agent.recognise;

/**
 * One recognised number. Times are in seconds.
 *
 * @param source a {@link MetricMapping#id}
 * @param variant the spelling in its low bits, and the flags below; a lower one is preferred
 * @param pool empty for a fact of the whole process
 * @param labels a hash of the labels that tell this series from the source's others
 * @param startMillis when a delta began, or {@code Sample.NO_TIME}
 */
public record Fact(
    int source,
    int variant,
    String pool,
    int labels,
    long timeMillis,
    long startMillis,
    double value) {

  public static final int DELTA = 0x20;

  /** The value is a time in no known unit. It travels only so that the gap can be reported. */
  public static final int UNIT_UNKNOWN = 0x40;

  /** A hash that stands for the series within its replica. */
  public long seriesKey() {
    return seriesKey(source, variant, pool, labels);
  }

  public static long seriesKey(int source, int variant, String pool, int labels) {
    long both = ((long) source << 32) | (labels & 0xffffffffL);
    return both * 0x9e3779b97f4a7c15L + (((long) pool.hashCode() << 8) | variant);
  }
}

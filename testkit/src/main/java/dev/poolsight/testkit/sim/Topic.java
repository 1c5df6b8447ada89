package dev.poolsight.testkit.sim;

/**
 * What a listener reads, and which metrics tell of it.
 *
 * @param hotShare of the records go to the first partition, on top of its equal share of the rest
 */
public record Topic(int partitions, double hotShare, Metrics metrics) {

  /** Whose metrics a listener emits. */
  public enum Metrics {
    TIMER_AND_CLIENT,
    OBSERVATION_AND_CLIENT,
    TIMER_ONLY,
    CLIENT_ONLY
  }

  public static Topic of(int partitions) {
    return new Topic(partitions, 0, Metrics.TIMER_AND_CLIENT);
  }

  public Topic withPartitions(int count) {
    return new Topic(count, hotShare, metrics);
  }

  public Topic withHotKey(double share) {
    return new Topic(partitions, share, metrics);
  }

  public Topic withMetrics(Metrics emitted) {
    return new Topic(partitions, hotShare, emitted);
  }
}

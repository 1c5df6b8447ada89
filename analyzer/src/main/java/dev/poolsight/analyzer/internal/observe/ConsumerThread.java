package dev.poolsight.analyzer.internal.observe;

import java.util.List;

/**
 * One thread of a listener. A partition is read by one thread only, so each has a queue of its own,
 * and can fall behind while the pool as a whole has room.
 *
 * @param samples one for each interval of its replica since that started, oldest first
 */
public record ConsumerThread(String pool, String replica, List<Sample> samples) {
  /**
   * One interval, in records. What is unknown is NaN.
   *
   * @param arrivals written to its partitions, without a backlog that came all at once
   * @param calls of the listener: fewer than the records done, if it takes batches
   * @param lag records that wait at the end, on the broker or already polled
   * @param partitions those that it reads of each topic
   * @param stillSeconds for how long it has had work and finished none
   */
  public record Sample(
      long endMillis,
      double seconds,
      double arrivals,
      double done,
      double calls,
      double busySeconds,
      double lag,
      double partitions,
      double stillSeconds) {}

  public ConsumerThread {
    samples = List.copyOf(samples);
  }

  public boolean takesBatches() {
    return samples.stream().anyMatch(one -> one.done > one.calls);
  }

  public Sample last() {
    return samples.get(samples.size() - 1);
  }
}

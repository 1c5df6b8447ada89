package dev.poolsight.analyzer.internal.health;

/**
 * How a listener stands, over all replicas. What is unknown is NaN.
 *
 * @param records those that wait, on the broker or already polled
 * @param growthPerSecond how fast they grow on the threads that are falling behind; else 0
 * @param drainSeconds until the last thread has caught up, at its present pace; infinite if one is
 *     not catching up, and 0 if none is behind
 * @param idleThreads those with no partition, or with no record where partitions are unknown
 * @param batches whether it is called with several records at a time
 */
public record ConsumerLag(
    double records,
    double arrivalsPerSecond,
    double growthPerSecond,
    double drainSeconds,
    double partitions,
    int threads,
    int idleThreads,
    int behindThreads,
    int stuckThreads,
    boolean batches) {}

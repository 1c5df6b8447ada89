package dev.poolsight.analyzer.queue;

/**
 * The long-run behaviour of an open queue. Times are those of the jobs that are let in.
 *
 * @param stable false when an unbounded queue grows for ever; its length and times are then
 *     infinite
 * @param load arrivals over the rate of all servers together; it can pass 1
 * @param throughputPerSecond the rate at which jobs complete
 * @param allBusyProbability the chance that an arrival finds every server busy, and so waits or is
 *     dropped
 * @param dropProbability the chance that an arrival finds the buffer full
 * @param meanQueueLength the mean number waiting, without those in service
 * @param meanWaitSeconds the mean time before service starts
 * @param meanResponseSeconds the mean of wait and service together
 */
public record QueueResult(
    boolean stable,
    double load,
    double throughputPerSecond,
    double allBusyProbability,
    double dropProbability,
    double meanQueueLength,
    double meanWaitSeconds,
    double meanResponseSeconds) {}

package dev.poolsight.agent.report;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One pool of one replica.
 *
 * @param size absent when unknown or unbounded
 * @param visits borrows for each request of its parent
 * @param serviceTimeSeconds its own time for one borrow, without the pools beneath it
 */
public record PoolReport(
    String pool,
    String kind,
    @Nullable String parent,
    @Nullable Integer size,
    @Nullable Double visits,
    @Nullable Double serviceTimeSeconds,
    @Nullable Boolean stable,
    @Nullable Double effScore,
    @Nullable Double elasticity,
    @Nullable Integer recommendedSize,
    Observed observed,
    @Nullable Predicted predicted,
    @Nullable Advice advice,
    @Nullable Consumer consumer,
    @Nullable Link link) {

  /** A pool that is known only from the advice that it was last given. */
  public static PoolReport unseen(
      String pool,
      String kind,
      @Nullable Integer size,
      @Nullable Integer recommendedSize,
      @Nullable Advice advice) {
    Observed nothing = new Observed(null, null, null, null, null, null);
    return new PoolReport(
        pool,
        kind,
        null,
        size,
        null,
        null,
        null,
        null,
        null,
        recommendedSize,
        nothing,
        null,
        advice,
        null,
        null);
  }

  PoolReport asStale(String why) {
    return new PoolReport(
        pool,
        kind,
        parent,
        size,
        visits,
        serviceTimeSeconds,
        stable,
        effScore,
        elasticity,
        recommendedSize,
        observed,
        predicted,
        advice == null ? null : advice.unsafe(why),
        consumer,
        link);
  }

  /**
   * A listener's backlog and partitions, over all replicas.
   *
   * @param drainSeconds until it has caught up; absent if it is not catching up
   * @param effectiveThreads how many threads with equal shares would carry as much
   * @param neededPartitions the least that carry the peak with headroom
   */
  public record Consumer(
      @Nullable Double lagRecords,
      @Nullable Double arrivalsPerSecond,
      @Nullable Double drainSeconds,
      @Nullable Integer partitions,
      @Nullable Double effectiveThreads,
      @Nullable Integer neededPartitions,
      int stuckThreads) {}

  /**
   * How an executor, or a pool that its tasks borrow from, is tied to the requests.
   *
   * @param kind awaited, parallel, asynchronous, fire_and_forget, background or borrowed
   * @param decided false while load has been too steady to tell whether its tasks follow requests
   * @param heldRatios by pool, the share of this one's time that a slot of that pool is held for
   */
  public record Link(
      String kind, boolean decided, Map<String, Double> heldRatios, String summary) {}

  /**
   * What was measured lately.
   *
   * @param throughputPerSecond completions over all replicas
   * @param waiting callers queued at the last scrape, over all replicas
   * @param variability the squared coefficient of variation of the hold time: 1 is exponential
   */
  public record Observed(
      @Nullable Double throughputPerSecond,
      @Nullable Double utilisation,
      @Nullable Double waiting,
      @Nullable Double holdSeconds,
      @Nullable Double waitSeconds,
      @Nullable Double variability) {}

  /**
   * What the model expects at the service's demand.
   *
   * @param secondsPerRequest its own time in one request of the service, without waiting
   * @param waitSeconds mean wait for one slot; absent when unstable
   * @param unstableAbovePerSecond the load on the service at which this queue starts to grow
   * @param sharedPoolSavesSlots slots saved, at equal wait, if the replicas shared one pool
   * @param normalUtilisation share of slots held when the service is saturated
   * @param effectiveUtilisation share of slots doing this pool's own work when it is saturated
   */
  public record Predicted(
      double utilisation,
      @Nullable Double secondsPerRequest,
      @Nullable Double waitSeconds,
      @Nullable Double waitP99Seconds,
      @Nullable Double rejectionProbability,
      @Nullable Double unstableAbovePerSecond,
      @Nullable Integer sharedPoolSavesSlots,
      @Nullable Double normalUtilisation,
      @Nullable Double effectiveUtilisation) {}

  /**
   * Why the recommended size is what it is.
   *
   * @param low with high, the sizes that are good enough to leave alone
   * @param neededSize the least that would do, before damping and budgets
   * @param floor the least that the minimum and the deadlock rule allow
   * @param predictedGainRatio saturation throughput with all of the service's advice applied, over
   *     today's, less 1; the least under any explanation that fits the data
   * @param boundBy headroom, wait_target, minimum, maximum, deadlock_floor, parent, downstream,
   *     cpu, pipeline or budget
   * @param setting the line to change, with the value
   * @param benefit for a cut, what it is for: budget, maximum, contention, pipeline or unused
   * @param trial true for a growth whose gain the data cannot promise; otherwise absent
   */
  public record Advice(
      int low,
      int high,
      int neededSize,
      int floor,
      @Nullable Double predictedGainRatio,
      String boundBy,
      @Nullable String setting,
      boolean safeToApply,
      String reason,
      @Nullable String benefit,
      @Nullable Boolean trial) {

    private Advice unsafe(String why) {
      return new Advice(
          low,
          high,
          neededSize,
          floor,
          predictedGainRatio,
          boundBy,
          setting,
          false,
          why,
          benefit,
          trial);
    }
  }
}

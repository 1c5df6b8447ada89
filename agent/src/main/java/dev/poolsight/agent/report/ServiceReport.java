package dev.poolsight.agent.report;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One entry of the services document. Rates are for the whole service, sizes for one replica. What
 * is unknown is null, and no number is NaN or infinite.
 *
 * @param verdict one sentence for someone on call
 * @param reason in the learning and stale states: what is missing
 * @param observedAtEpochSeconds the time of the newest data
 * @param predictedThroughputPerSecond what would complete under the load asked about, or else under
 *     today's demand
 * @param origin where its trouble starts, if that is in something that it calls
 * @param neededReplicas the least that would do, before damping and any reserve
 */
public record ServiceReport(
    String service,
    State state,
    String verdict,
    @Nullable String reason,
    int replicas,
    long observedAtEpochSeconds,
    @Nullable Double throughputPerSecond,
    @Nullable Estimate saturationThroughputPerSecond,
    @Nullable Double predictedThroughputPerSecond,
    @Nullable LayerRef limit,
    @Nullable LayerRef bottleneck,
    @Nullable LayerRef origin,
    @Nullable List<CallReport> calls,
    @Nullable List<DatabaseReport> databases,
    @Nullable Load load,
    @Nullable Trust trust,
    @Nullable MixReport mix,
    @Nullable Cpu cpu,
    @Nullable Downstream downstream,
    @Nullable ReplicaSpread replicaSpread,
    @Nullable Reliability reliability,
    @Nullable List<SpeedUp> speedUps,
    @Nullable Integer recommendedReplicas,
    @Nullable Integer neededReplicas,
    List<PoolReport> pools,
    List<Finding> findings) {
  public ServiceReport {
    pools = List.copyOf(pools);
    findings = List.copyOf(findings);
  }

  /** The same figures, marked as no longer current, with no advice left safe to apply. */
  public ServiceReport asStale(String why, List<Finding> reworded) {
    return new ServiceReport(
        service,
        State.STALE,
        why,
        why,
        replicas,
        observedAtEpochSeconds,
        throughputPerSecond,
        saturationThroughputPerSecond,
        predictedThroughputPerSecond,
        limit,
        bottleneck,
        origin,
        calls,
        databases,
        load,
        trust,
        mix,
        cpu,
        downstream,
        replicaSpread,
        reliability,
        speedUps,
        recommendedReplicas,
        neededReplicas,
        pools.stream().map(pool -> pool.asStale(why)).toList(),
        reworded);
  }

  /** A figure with its 90% interval. */
  public record Estimate(double estimate, double low, double high) {
    /** With a top over this many times the bottom, no one figure stands for the interval. */
    private static final double WIDE_FACTOR = 3;

    /** Whether to give the range alone. */
    public boolean wide() {
      return high > WIDE_FACTOR * low;
    }
  }

  /**
   * A layer: a pool, {@code cpu}, {@code downstream} with the pool that it lies beneath, a {@code
   * database}, or a {@code service} as a whole.
   *
   * @param service the called service that has it; absent if it is this one's
   * @param path from this service to that one, or on to the database; absent if it is this one's
   */
  public record LayerRef(
      String kind,
      @Nullable String pool,
      @Nullable String service,
      @Nullable String database,
      @Nullable List<String> path) {

    public LayerRef(String kind, @Nullable String pool) {
      this(kind, pool, null, null, null);
    }
  }

  /**
   * How hard the service is pressed.
   *
   * @param demandPerSecond arrivals, failed and queued ones included, or the load asked about
   * @param peakPerSecond the demand that advice is sized for
   * @param utilisation demand over saturation throughput
   * @param secondsUntilSaturation absent unless load is clearly rising
   * @param latencySeconds measured, without the wait for a request thread
   * @param predictedLatencySeconds at that demand, with the wait; absent above saturation
   */
  public record Load(
      double demandPerSecond,
      boolean demandIsLowerBound,
      double peakPerSecond,
      @Nullable Double utilisation,
      @Nullable Double secondsUntilSaturation,
      @Nullable Double latencySeconds,
      @Nullable Double predictedLatencySeconds) {}

  /**
   * How far the fit can be trusted.
   *
   * @param confidence from 0 to 1
   * @param highestLoadRatio the highest throughput fitted, over saturation throughput
   * @param fittedSinceEpochSeconds the start of the data in the fit: the last deploy or shift
   * @param waitErrorRatio how far recent predictions of wait were from what then happened
   * @param capacityChangeRatio capacity now over capacity before the last deploy or shift, for an
   *     hour after it
   */
  public record Trust(
      double confidence,
      double highestLoadRatio,
      long fittedSinceEpochSeconds,
      @Nullable Double waitErrorRatio,
      @Nullable Double latencyErrorRatio,
      @Nullable Double capacityChangeRatio) {}

  /** The processor layer of one replica. */
  public record Cpu(
      double cores,
      double secondsPerRequest,
      double utilisation,
      double elasticity,
      @Nullable Double throttledRatio) {}

  /** An unmeasured layer beneath a pool, which all replicas share. */
  public record Downstream(
      String pool,
      int servers,
      double serviceTimeSeconds,
      double capacityPerSecond,
      double elasticity) {}

  /** How unequal the replicas are. The wait bounds hold where they drain one queue. */
  public record ReplicaSpread(
      double gini,
      String firstToSaturate,
      @Nullable Double waitLowerSeconds,
      @Nullable Double waitUpperSeconds) {}

  /** Pauses and restarts of one replica, and the saturation throughput that they leave. */
  public record Reliability(
      @Nullable Double secondsBetweenPauses,
      @Nullable Double pauseSeconds,
      @Nullable Double secondsBetweenRestarts,
      @Nullable Double restartSeconds,
      double capacityWithOutagesPerSecond,
      @Nullable Double capacityWithOneReplicaLostPerSecond) {}

  /** One part of the cheapest way to reach the configured target throughput. */
  public record SpeedUp(LayerRef layer, double factor, double cost) {}
}

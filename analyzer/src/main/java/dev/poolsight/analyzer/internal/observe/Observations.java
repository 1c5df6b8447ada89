package dev.poolsight.analyzer.internal.observe;

import java.util.List;

/**
 * One fitting window of a service.
 *
 * @param replicas every replica with an interval in the window, departed ones too
 * @param lifetime true when a lone scrape stands in as one interval from the start of the process
 * @param lastScrapeMillis the time of the newest scrape, even if it closes no interval yet
 * @param consumers the threads of the pools that are listeners
 */
public record Observations(
    List<PoolInfo> pools,
    List<Replica> replicas,
    boolean lifetime,
    long lastScrapeMillis,
    List<ConsumerThread> consumers) {
  public Observations(
      List<PoolInfo> pools, List<Replica> replicas, boolean lifetime, long lastScrapeMillis) {
    this(pools, replicas, lifetime, lastScrapeMillis, List.of());
  }

  public Observations {
    pools = List.copyOf(pools);
    replicas = List.copyOf(replicas);
    consumers = List.copyOf(consumers);
  }

  /** The pools that have slots of their own, which leaves out the calls. */
  public List<PoolInfo> ownPools() {
    return pools.stream().filter(pool -> !pool.isCall()).toList();
  }

  /** One replica's intervals, oldest first, on a clock common to the service. */
  public record Replica(String id, List<Interval> intervals) {
    public Replica {
      intervals = List.copyOf(intervals);
    }
  }
}

package dev.poolsight.analyzer.internal.observe;

import java.util.Map;

/**
 * What one replica did between two consecutive scrapes. No interval spans a restart.
 *
 * @param replica the measures of the process and its request timer
 * @param pools the measures of each pool, by {@link PoolInfo#name}
 */
public record Interval(
    long startMillis,
    long endMillis,
    Readings replica,
    Map<String, Readings> pools,
    ClassTotals classes) {
  /** One whose requests are not told apart. */
  public Interval(long startMillis, long endMillis, Readings replica, Map<String, Readings> pools) {
    this(startMillis, endMillis, replica, pools, ClassTotals.NONE);
  }

  public Interval {
    if (endMillis <= startMillis) {
      throw new IllegalArgumentException(
          "endMillis " + endMillis + " must be after startMillis " + startMillis);
    }
    pools = Map.copyOf(pools);
  }

  public double seconds() {
    return (endMillis - startMillis) / 1000.0;
  }

  public Readings pool(String name) {
    return pools.getOrDefault(name, Readings.NONE);
  }
}

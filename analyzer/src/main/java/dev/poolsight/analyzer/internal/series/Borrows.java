package dev.poolsight.analyzer.internal.series;

import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * How one connection pool was used over the window, over all replicas: what a database would see of
 * it.
 *
 * @param perSecond empty for a pool that does not count its borrows
 * @param busy connections in use by the pool's timer; empty if it has none
 * @param open connections at the last scrape; NaN if unknown
 */
public record Borrows(String pool, RateSeries perSecond, RateSeries busy, double open) {
  /** Bounds the size of a result. */
  private static final int MAX_POOLS = 16;

  public static List<Borrows> of(List<PoolInfo> pools, ServiceSeries series) {
    List<Borrows> all = new ArrayList<>();
    for (PoolInfo pool : pools) {
      if (pool.slots().equals("connections") && all.size() < MAX_POOLS) {
        all.add(
            new Borrows(
                pool.name(),
                summed(series, pool, Usage::perSecond),
                summed(series, pool, usage -> usage.holdSeconds() / usage.seconds()),
                series.live().stream()
                    .mapToDouble(
                        one -> ServiceSeries.lastOf(one).pool(pool.name()).get(Measure.OPEN))
                    .sum()));
      }
    }
    return all;
  }

  private static RateSeries summed(
      ServiceSeries series, PoolInfo pool, ToDoubleFunction<Usage> inOneReplica) {
    RateSeries.Builder rates = new RateSeries.Builder();
    for (ServiceInterval slice : series.intervals()) {
      rates.add(
          slice.endMillis() - Math.round(1000 * slice.seconds()),
          slice.endMillis(),
          inOneReplica.applyAsDouble(slice.pool(pool.name())) * slice.replicas());
    }
    return rates.build();
  }
}

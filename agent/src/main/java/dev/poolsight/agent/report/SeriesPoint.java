package dev.poolsight.agent.report;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One point of the time series that the page plots. All of it is measured, and what is unknown is
 * null.
 *
 * @param demandPerSecond completions, failures and the growth of the backlog
 * @param inFlight requests under way in one replica
 */
public record SeriesPoint(
    long epochSeconds,
    @Nullable Float demandPerSecond,
    @Nullable Float throughputPerSecond,
    @Nullable Float failuresPerSecond,
    @Nullable Float latencySeconds,
    @Nullable Float inFlight,
    List<PoolPoint> pools) {

  /** Busy slots are those of one replica; waiting callers are summed over all. */
  public record PoolPoint(
      String pool, @Nullable Float holdSeconds, @Nullable Float busy, @Nullable Float waiting) {}
}

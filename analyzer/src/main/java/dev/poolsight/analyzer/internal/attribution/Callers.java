package dev.poolsight.analyzer.internal.attribution;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.List;

/**
 * The work under way in one replica of a pool. A timer is exact, but misses work that has not ended
 * and follows a request that has left its thread. Where a gauge disagrees, one of those happened.
 */
final class Callers {
  /** The scrape is a request too, and a gauge may count it or not. */
  private static final double SCRAPE = 1;

  /** Requests are asynchronous if they hold a thread for less than this share of their time. */
  private static final double MAX_THREAD_SHARE = 0.6;

  /** Fewer readings than this may all have fallen between bursts. */
  private static final int LEAST_SCRAPES = 3;

  private Callers() {}

  /** By timer, failures included, unless a gauge shows that many have not ended. */
  static double underWay(TimeAttribution times, ServiceInterval interval, PoolInfo pool) {
    boolean requests = times.byRequestTimer(pool);
    double timer = requests ? timed(interval) : times.busy(interval, pool);
    for (Usage usage : List.of(interval.pool(pool.name()), times.usage(interval, pool))) {
      if (usage.gauge() > timer + SCRAPE + usage.gaugeNoise(timer)) {
        return usage.gauge();
      }
    }
    return timer;
  }

  /** Requests under way at the scrape: by their own gauge, or else by that of their threads. */
  static double gauge(ServiceInterval interval, String threads) {
    double inFlight = interval.requests().gauge();
    return Double.isNaN(inFlight) ? interval.pool(threads).gauge() : inFlight;
  }

  /** Requests under way by their timer, failures included. */
  static double timed(ServiceInterval interval) {
    return interval.requests().busy() + interval.failures().busy();
  }

  /**
   * Whether the timer implies far more busy threads than the gauge shows. It must do so for most
   * requests, since a freeze between two scrapes also adds time that no gauge sees.
   */
  static boolean outliveThreads(
      String pool, ServiceInterval total, List<ServiceInterval> intervals) {
    Usage threads = total.pool(pool);
    double implied = total.requests().busy();
    return threads.scrapes() >= LEAST_SCRAPES
        && threads.gauge() + SCRAPE + threads.gaugeNoise(implied) < implied
        && fewThreads(total, pool)
        && intervals.stream()
                .filter(interval -> fewThreads(interval, pool))
                .mapToDouble(interval -> interval.requests().completions())
                .sum()
            > total.requests().completions() / 2;
  }

  private static boolean fewThreads(ServiceInterval interval, String pool) {
    double implied = interval.requests().busy();
    return interval.pool(pool).gauge() < Math.min(MAX_THREAD_SHARE * implied, implied - SCRAPE);
  }
}

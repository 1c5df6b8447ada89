package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.model.Queues;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.List;

/** The squared coefficient of variation of a pool's hold time. */
final class Variability {
  private static final double EXPONENTIAL = 1;

  /** A second moment from fewer holds than this is mostly its largest one. */
  private static final double LEAST_HOLDS = 100;

  /** Past these, a histogram shows a few stragglers, and waits show bursts or an incident. */
  private static final double MAX_BY_HISTOGRAM = 20;

  private static final double MAX_BY_WAITS = 8;

  /** Under this share of the hold, a wait is mostly the cost of borrowing. */
  private static final double LEAST_WAIT_SHARE = 0.05;

  /** Below this utilisation, or with no more room than this above it, the formula is poor. */
  private static final double LEAST_UTILISATION = 0.15;

  private static final double LEAST_ROOM = 2;

  /** This many independent spells of queueing weigh as much as the exponential's prior. */
  private static final double PRIOR_EPISODES = 30;

  private Variability() {}

  /** From a histogram, or NaN if there is none. */
  static double byHistogram(Usage usage) {
    double ratio =
        usage.holdSquaredSeconds()
            * usage.completions()
            / (usage.holdSeconds() * usage.holdSeconds());
    return usage.completions() >= LEAST_HOLDS
        ? Math.max(0, Math.min(MAX_BY_HISTOGRAM, ratio - 1))
        : Double.NaN;
  }

  /**
   * From waits: they are (1 + variability) / 2 times those of exponential holds (Allen and
   * Cunneen). Bursts of arrivals count as variability too, which is right for predicting waits.
   */
  static double byWaits(TimeAttribution times, List<ServiceInterval> intervals, PoolInfo pool) {
    PoolInfo top = times.topology().top();
    double seen = 0;
    double expected = 0;
    double episodes = 0;
    for (ServiceInterval interval : intervals) {
      double slots = times.slots(interval, pool);
      double busy = times.busy(interval, pool);
      double utilisation = busy / slots;
      Usage usage = interval.pool(pool.name());
      if (!(utilisation > LEAST_UTILISATION && utilisation < Usage.FULL_RATIO)
          || Double.isNaN(usage.waitSeconds())) {
        continue;
      }
      double waiting = times.servedWaiting(interval, pool);
      double room =
          pool.equals(top)
              ? Double.POSITIVE_INFINITY
              : times.slots(interval, top) - slots - (times.busy(interval, top) - busy - waiting);
      double queue = Queues.length((int) Math.round(slots), utilisation, 1, room);

      if (queue > LEAST_WAIT_SHARE * busy && room > LEAST_ROOM) {
        seen += waiting * usage.seconds();
        expected += queue * usage.seconds();
        episodes += usage.completions() * Math.min(1, queue) * Math.pow(1 - utilisation, 2) / 2;
      }
    }
    if (!(expected > 0 && Double.isFinite(seen + episodes))) {
      return EXPONENTIAL;
    }
    double trust = episodes / (episodes + PRIOR_EPISODES);
    return Math.max(0, Math.min(MAX_BY_WAITS, EXPONENTIAL + trust * 2 * (seen / expected - 1)));
  }
}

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

  private Variability() {}

  /** From a histogram, or NaN if there is none. */
  static double byHistogram(Usage usage) {
    double ratio =
        usage.holdSquaredSeconds()
            * usage.completions()
            / (usage.holdSeconds() * usage.holdSeconds());
    return usage.completions() >= 100 ? Math.max(0, Math.min(20, ratio - 1)) : Double.NaN;
  }

  /**
   * From waits: they are (1 + variability) / 2 times those of exponential holds (Allen and
   * Cunneen). Bursts of arrivals count as variability too, which is right for predicting waits.
   */
  static double byWaits(TimeAttribution accounts, List<ServiceInterval> slices, PoolInfo pool) {
    PoolInfo top = accounts.layout().top();
    double seen = 0;
    double expected = 0;
    double shifts = 0;
    for (ServiceInterval slice : slices) {
      double slots = accounts.slots(slice, pool);
      double busy = accounts.busy(slice, pool);
      double utilisation = busy / slots;
      Usage usage = slice.pool(pool.name());
      if (!(utilisation > 0.15 && utilisation < 0.85) || Double.isNaN(usage.waitSeconds())) {
        continue;
      }
      double waiting = accounts.servedWaiting(slice, pool);
      double room =
          pool.equals(top)
              ? Double.POSITIVE_INFINITY
              : accounts.slots(slice, top) - slots - (accounts.busy(slice, top) - busy - waiting);
      double queue = Queues.length((int) Math.round(slots), utilisation, 1, room);
      // Below this, waits are mostly the cost of borrowing, and the formula is at its worst.
      if (queue > 0.05 * busy && room > 2) {
        seen += waiting * usage.seconds();
        expected += queue * usage.seconds();
        shifts += usage.completions() * Math.min(1, queue) * Math.pow(1 - utilisation, 2) / 2;
      }
    }
    if (!(expected > 0 && Double.isFinite(seen + shifts))) {
      return EXPONENTIAL;
    }
    double trust = shifts / (shifts + 30);
    return Math.max(0, Math.min(8, EXPONENTIAL + trust * 2 * (seen / expected - 1)));
  }
}

package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Queues;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.Readings;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.List;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * What use has shown of a pool whose size neither a metric nor the config gives.
 *
 * <p>It has at least the slots that were seen busy or open. A pool that could grow would do so
 * rather than keep callers waiting, so one that stays there while they wait has no more.
 *
 * @param leastSlots a lower bound on its size
 * @param inferred whether callers waited there, so that the bound is taken to be its size
 */
public record UnreportedSize(String pool, int leastSlots, boolean inferred) {
  /** Open slots are a sum of gauges that are read apart, so the median of this many is taken. */
  private static final int OPEN_SCRAPES = 5;

  /** Callers also wait while a slot is being opened, which a scrape seldom meets this often. */
  private static final int LEAST_QUEUED_SCRAPES = 3;

  /** A wait under this share of the hold may be the cost of borrowing, and no queue. */
  private static final double LEAST_WAIT_RATIO = 0.02;

  /** Steady holds and a noisy gauge can put real waits this many times below the formula's. */
  private static final double FORMULA_OFF_RATIO = 5;

  static UnreportedSize of(String pool, List<Observations.Replica> live) {
    double least = 1;
    double open = Double.NaN;
    Usage total = Usage.NONE;
    for (Observations.Replica replica : live) {
      List<Interval> intervals = replica.intervals();
      for (Interval interval : intervals) {
        least = Math.max(least, interval.pool(pool).getOr(Measure.BUSY, 0));
        total = total.plus(Usage.ofPool(interval.pool(pool), interval.seconds()));
      }
      double lately =
          new Median()
              .evaluate(
                  intervals.stream()
                      .skip(Math.max(0, intervals.size() - OPEN_SCRAPES))
                      .mapToDouble(interval -> interval.pool(pool).get(Measure.OPEN))
                      .toArray());
      open = Double.isNaN(open) || lately > open ? lately : open;
    }
    least = total.busy() > least ? Math.ceil(total.busy()) : least;
    int slots = (int) Math.rint(open > least ? open : least);
    boolean atCeiling = !(open < slots);
    return new UnreportedSize(
        pool,
        slots,
        atCeiling
            && (queuedScrapes(pool, live, slots) >= LEAST_QUEUED_SCRAPES
                || (!Double.isNaN(open) && waitsFit(total, slots))));
  }

  /** The network with this pool at its lower bound, unless it has been given a size. */
  public Network atItsLeast(Network network) {
    Station station = network.findPool(pool);
    return station == null || station.bounded()
        ? network
        : network.with(station.withServers(leastSlots));
  }

  private static long queuedScrapes(String pool, List<Observations.Replica> live, int slots) {
    return live.stream()
        .flatMap(replica -> replica.intervals().stream())
        .map(interval -> interval.pool(pool))
        .filter((Readings at) -> at.get(Measure.WAITING) > 0 && at.get(Measure.BUSY) == slots)
        .count();
  }

  /** Whether so few slots would make callers queue, and the timer shows them doing so. */
  private static boolean waitsFit(Usage total, int slots) {
    double waiting = total.waitSeconds() / total.seconds();
    double expected = Queues.length(slots, total.busy() / slots, 1, slots);
    double least = LEAST_WAIT_RATIO * total.busy();
    return waiting > least
        && expected > least / FORMULA_OFF_RATIO
        && waiting > expected / FORMULA_OFF_RATIO;
  }
}

package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.observe.ClassTotals;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Readings;
import dev.poolsight.analyzer.internal.series.Usage;

/**
 * One interval of a {@link Flow}. Gauges are read at its end. What is unknown is NaN.
 *
 * @param done successful completions
 * @param failed errors, timeouts and rejections
 * @param explained the mean busy count that the timer accounts for, by Little's law
 * @param waited the mean queue that the wait timer accounts for
 * @param lost slots that are open, yet neither busy nor idle
 * @param inFlight requests under way in the whole replica
 * @param sockets with classes, only for the requests
 */
record FlowSample(
    long endMillis,
    double seconds,
    double done,
    double failed,
    double busy,
    double waiting,
    double explained,
    double waited,
    double size,
    double open,
    double lost,
    double inFlight,
    double sockets,
    ClassTotals classes) {

  static FlowSample ofPool(Interval interval, Readings pool, double size, double inFlight) {
    double seconds = interval.seconds();
    return new FlowSample(
        interval.endMillis(),
        seconds,
        Usage.ofPool(pool, seconds).completions(),
        pool.getOr(Measure.REJECTIONS, 0),
        pool.get(Measure.BUSY),
        pool.get(Measure.WAITING),
        pool.get(Measure.HOLD_SECONDS) / seconds,
        pool.get(Measure.WAIT_SECONDS) / seconds,
        size,
        pool.get(Measure.OPEN),
        pool.getOr(Measure.LOST_SLOTS, 0),
        inFlight,
        Double.NaN,
        ClassTotals.NONE);
  }

  /** The request timer where there is one, and the gauges of the threads, if any, that serve. */
  static FlowSample ofRequests(Interval interval, Readings threads, double size) {
    Readings replica = interval.replica();
    double seconds = interval.seconds();
    double timed =
        replica.get(Measure.REQUEST_SECONDS)
            + replica.getOr(Measure.FAILURE_SECONDS, 0)
            + replica.getOr(Measure.PROBE_SECONDS, 0);
    double busy = threads.getOr(Measure.BUSY, replica.get(Measure.IN_FLIGHT));
    return new FlowSample(
        interval.endMillis(),
        seconds,
        replica.getOr(Measure.REQUESTS, threads.get(Measure.COMPLETIONS)),
        Math.max(replica.getOr(Measure.FAILURES, 0), threads.getOr(Measure.REJECTIONS, 0)),
        busy,
        threads.get(Measure.WAITING),
        (Double.isNaN(timed) ? threads.get(Measure.HOLD_SECONDS) : timed) / seconds,
        threads.get(Measure.WAIT_SECONDS) / seconds,
        size,
        threads.get(Measure.OPEN),
        0,
        Math.max(busy, replica.getOr(Measure.IN_FLIGHT, busy)),
        replica.get(Measure.SOCKETS),
        interval.classes());
  }

  /** The cores as a pool. A quota that throttles in nearly every period is as full. */
  static FlowSample ofCores(Interval interval, double cores) {
    Readings replica = interval.replica();
    double used = replica.get(Measure.CPU_SECONDS) / interval.seconds();
    double throttled = replica.get(Measure.THROTTLED_PERIODS) / replica.get(Measure.CPU_PERIODS);
    Readings pool =
        Readings.builder()
            .set(Measure.BUSY, throttled * cores > used ? throttled * cores : used)
            .build();
    return ofPool(interval, pool, cores, Double.NaN);
  }

  /** Requests with a listener's records. No gauge counts those, so any thread may be in flight. */
  FlowSample plus(Readings listener) {
    return new FlowSample(
        endMillis,
        seconds,
        (done > 0 ? done : 0) + listener.getOr(Measure.COMPLETIONS, 0),
        failed + listener.getOr(Measure.FAILURES, 0),
        busy,
        waiting,
        (explained > 0 ? explained : 0) + listener.getOr(Measure.HOLD_SECONDS, 0) / seconds,
        waited,
        size,
        open,
        lost,
        inFlight + listener.getOr(Measure.SIZE, 0),
        sockets,
        classes);
  }

  /** The mean time of the requests that ended. */
  double holdSeconds() {
    return explained * seconds / ended();
  }

  double ended() {
    return done + failed;
  }

  /** Slots that are taken by work that the timer has not seen end. */
  double unexplained() {
    return busy - explained;
  }
}

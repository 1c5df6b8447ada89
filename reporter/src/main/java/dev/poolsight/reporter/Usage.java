package dev.poolsight.reporter;

import java.util.List;

/**
 * What a pool, or the requests as a whole, did over some time. What was not measured is NaN.
 *
 * @param completed work that ended well
 * @param busy the mean work in service
 * @param waiting the mean work in the queue
 */
record Usage(double seconds, double completed, double failed, double busy, double waiting) {

  static Usage unknown(double seconds) {
    return new Usage(seconds, Double.NaN, Double.NaN, Double.NaN, Double.NaN);
  }

  /** Each sample's levels count alike, so that one taken after a long pause cannot outweigh all. */
  static Usage over(List<Usage> samples) {
    double seconds = 0;
    double completed = 0;
    double failed = 0;
    double busy = 0;
    double waiting = 0;
    for (Usage sample : samples) {
      seconds += sample.seconds;
      completed += sample.completed;
      failed += sample.failed;
      busy += sample.busy / samples.size();
      waiting += sample.waiting / samples.size();
    }
    return new Usage(seconds, completed, failed, busy, waiting);
  }

  double perSecond() {
    return completed / seconds;
  }

  double inFlight() {
    return busy + waiting;
  }

  /** By Little's law, which counts the queue and hung work, where a timer sees neither. */
  double latencySeconds() {
    return inFlight() / perSecond();
  }

  double failedRatio() {
    return failed == 0 ? 0 : failed / (completed + failed);
  }
}

package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.series.ServiceInterval;

/** A large share of the requests end in an error. */
final class Failures implements Symptom {
  /** From this share on, failures make latency and the use of pools look better than they are. */
  static final double MANY_RATIO = ServiceInterval.FAILING_RATIO;

  /** The share that a healthy service is allowed, which sets how surprising a failure is. */
  private static final double USUAL_RATIO = 0.05;

  @Override
  public double surprise(Flow flow, int start, int index) {
    FlowSample now = flow.at(index);
    double usual = USUAL_RATIO * (now.done() + now.failed());
    if (now.failed() > usual) {
      return Symptom.poisson(now.failed(), usual);
    }
    // Too few requests to show any share: a quiet service has such intervals, failing or not.
    return index > start && now.done() * MANY_RATIO < 1 && flow.at(index - 1).failed() > 0
        ? 0
        : ABSENT;
  }

  @Override
  public boolean lasted(Episode episode) {
    return episode.spans(Queueing.MIN_SECONDS) && many(episode.lately());
  }

  static boolean many(Episode episode) {
    double failed = episode.mean(FlowSample::failed);
    return failed > 0 && failed >= MANY_RATIO * (failed + episode.mean(FlowSample::done));
  }
}

package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.health.Trouble.Baseline;

/**
 * Ever more slots are busy beyond what completed work explains. A batch of slow requests is a step
 * that passes, and open streams are a level; neither keeps rising.
 */
final class Accumulation implements Symptom {
  /** Long polls and slow requests look the same until the first of them end. */
  private static final double MIN_SECONDS = 90;

  /** With the pool this near its end, there is no time to wait and see. */
  private static final double IMMINENT_SECONDS = 120;

  /** A leak that would take longer to empty its pool is a warning, not yet a trouble. */
  private static final double HORIZON_SECONDS = 1800;

  /** When this share of requests never return, users see a hang and not a slow leak. */
  private static final double HANGING_RATIO = 0.05;

  /** Beyond this many times the usual hold, what completes is slow too, so the rest is a queue. */
  private static final double USUAL_HOLDS = 3;

  @Override
  public double surprise(Flow flow, int start, int index) {
    FlowSample now = flow.at(index);
    double explained = Math.max(now.explained(), 1 / Math.max(2, now.done()));
    return (index > start || now.done() > 0)
            && now.unexplained() >= Math.max(0.5, Math.sqrt(explained))
        ? Symptom.poisson(now.busy(), explained)
        : ABSENT;
  }

  @Override
  public boolean lasted(Episode episode) {
    Flow flow = episode.flow();
    // Past the usual number of threads, requests in flight must be streams, which hold none.
    boolean streams =
        flow.requests
            && !holdsSlots(episode)
            && !(flow.pool == null && flow.highestBusy <= Queueing.USUAL_REQUEST_THREADS);
    return episode.spans(Queueing.MIN_SECONDS)
        && rises(episode)
        && (hangs(episode)
            || secondsLeft(episode) < IMMINENT_SECONDS
            || (episode.spans(MIN_SECONDS) && !streams));
  }

  /** Whether it is sure to be slots that pile up, and they will soon be gone. */
  static boolean runsOut(Episode episode) {
    return holdsSlots(episode) && !(secondsLeft(episode) > HORIZON_SECONDS);
  }

  /** Whether many requests never return, while the rest are as quick as ever. */
  static boolean hangs(Episode episode) {
    Baseline usual = episode.baseline();
    Episode after = new Episode(episode.flow(), episode.start() + 1, episode.end());
    double stuckPerSecond = episode.risePerSecond(FlowSample::unexplained);
    double perSecond = after.perSecond(FlowSample::done);
    double missing = usual.perSecond() - perSecond;
    // New streams come on top of the other requests, but those that hang are missing from them.
    boolean diverted =
        missing >= stuckPerSecond / 2
            && missing > PoolStatus.CLEAR_SIGMAS * Math.sqrt(usual.perSecond() / episode.seconds());
    return episode.flow().requests
        && stuckPerSecond >= HANGING_RATIO * usual.perSecond()
        && after.mean(FlowSample::explained) < USUAL_HOLDS * usual.holdSeconds() * perSecond
        && (diverted || secondsLeft(episode) < IMMINENT_SECONDS);
  }

  private static boolean holdsSlots(Episode episode) {
    return episode.flow().pool != null && episode.last().size() != Double.POSITIVE_INFINITY;
  }

  /** Until no slot is left; NaN if their number is unknown. */
  private static double secondsLeft(Episode episode) {
    double left = Queueing.ceiling(episode.flow(), episode.last()) - episode.last().busy();
    return left / episode.risePerSecond(FlowSample::unexplained);
  }

  /** Whether each third of it stands clearly above the one before, while the work stays level. */
  private static boolean rises(Episode episode) {
    for (int i = 1; i < 3 && episode.readings() >= 3; i++) {
      Episode earlier = episode.third(i - 1);
      Episode later = episode.third(i);
      double explained = later.mean(FlowSample::explained);
      double noise = PoolStatus.CLEAR_SIGMAS * Math.sqrt(2 * explained / earlier.readings());
      double rise = later.mean(FlowSample::unexplained) - earlier.mean(FlowSample::unexplained);
      // In a growing queue the timer lags the gauge, but follows it.
      double followed = explained - earlier.mean(FlowSample::explained);
      if (!(rise > Math.max(0.5, noise)) || (followed > rise / 4 && followed > noise / 2)) {
        return false;
      }
    }
    return episode.readings() >= 3;
  }
}

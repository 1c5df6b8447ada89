package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.health.Trouble.Baseline;
import dev.poolsight.analyzer.internal.series.ServiceInterval;

/**
 * Work is held, and next to nothing completes. Both are needed: an idle service completes nothing,
 * and streams and long polls are held.
 */
final class Silence implements Symptom {
  /** Below this share of the usual completions, a flow has stopped and not merely slowed. */
  static final double STOPPED_RATIO = 0.05;

  /** Longer than a pause for garbage collection, or the hiccup of a healthy database. */
  private static final double MIN_SECONDS = 10;

  /** Tasks that start together are silent for a whole hold, so it must take longer than one. */
  private static final double MIN_HOLDS = 2;

  /** A new socket brings a request, so this many with no completion are a queue. */
  private static final double MANY_SOCKETS = 100;

  private static final double START_UP_SECONDS = 60;

  @Override
  public double surprise(Flow flow, int start, int index) {
    FlowSample now = flow.at(index);
    boolean queued = Queueing.queued(flow, now);
    // Nearly every interval of a healthy flow ends here, before any baseline is measured.
    if (!(queued || flow.requests)
        || !(now.done() == 0
            || (start > 0 ? fell(flow.at(start - 1), now) : flow.earlier != null))) {
      return ABSENT;
    }
    Baseline usual = flow.before(start);
    double expected = usual.perSecond() * now.seconds();
    if (Double.isNaN(expected)) {
      // With no past to go by, only a queue tells silence from idleness.
      boolean full = queued && now.busy() >= Queueing.ceiling(flow, now);
      boolean arriving = index > 0 && now.sockets() > flow.at(index - 1).sockets();
      return now.done() == 0 && (full || arriving) ? Episode.SIGNIFICANT_NATS : ABSENT;
    }
    double sockets = now.sockets() - usual.sockets();
    double pile = now.inFlight() - usual.busy();
    // If the few successes account for the work in progress, they are slow and nothing is stuck.
    boolean slow = now.done() > now.failed() && now.explained() > now.busy() / 2;
    if (now.done() > STOPPED_RATIO * expected || slow || !(queued || pile >= 1 || sockets >= 1)) {
      return ABSENT;
    }
    // Requests that keep arriving and staying are evidence too, which a quiet service needs.
    double stayed = index == 0 ? 0 : now.inFlight() - flow.at(index - 1).inFlight();
    return Symptom.poisson(now.done(), expected)
        + (stayed > 0 && index > start ? Math.min(stayed, 2 * expected) : 0);
  }

  @Override
  public boolean lasted(Episode episode) {
    Flow flow = episode.flow();
    FlowSample last = episode.last();
    Baseline usual = episode.baseline();
    double seconds = episode.seconds() + flow.at(episode.start()).seconds();
    double missed = usual.perSecond() * seconds;
    double sockets = last.sockets() - usual.sockets();
    // Start-up opens sockets and files too, but not for a minute on end.
    boolean unanswered =
        Double.isNaN(missed)
            && episode.spans(START_UP_SECONDS)
            && episode.risePerSecond(FlowSample::sockets) * episode.seconds() >= MANY_SOCKETS;
    boolean held =
        unanswered
            || (Queueing.queued(flow, last)
                && (flow.pool != null || !(last.busy() <= usual.busy())))
            || (missed > 0 && Symptom.exceeds(last.inFlight(), usual.busy()))
            || (sockets >= Math.min(MANY_SOCKETS, missed / 2) && Symptom.exceeds(sockets, 0));
    return held
        && seconds >= ServiceInterval.NEARLY * MIN_SECONDS
        && !((last.endMillis() - episode.sinceMillis()) / 1000.0 + last.seconds()
            < MIN_HOLDS * usual.holdSeconds());
  }

  private static boolean fell(FlowSample before, FlowSample now) {
    return now.done() / now.seconds() < before.done() / before.seconds() / 2;
  }
}

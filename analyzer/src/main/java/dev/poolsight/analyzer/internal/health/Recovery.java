package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.health.Trouble.Baseline;

/** A trouble has ended, but its backlog has not. Most of that waits where no gauge counts it. */
final class Recovery {
  /** Requests that take this many times as long as before the fault still waited behind it. */
  private static final double DELAYED_RATIO = 2;

  /** Calm must last for a few quick scrapes, or one slow one, so that the state does not flap. */
  private static final double CALM_SECONDS = 15;

  private Recovery() {}

  /** Whether an episode has ended, and the requests have not yet been calm for long enough. */
  static boolean follows(Episode fault, Flow requests) {
    Episode during = fault.in(requests);
    Baseline usual = requests.before(during.onset());
    int lastDelayed = during.end() - 1;
    for (int i = during.end(); i < requests.samples.size(); i++) {
      FlowSample now = requests.at(i);
      boolean crowded =
          now.explained()
              > Math.max(
                  requests.highestBusy / 2,
                  DELAYED_RATIO * usual.perSecond() * usual.holdSeconds());
      if (crowded
          || now.holdSeconds() > DELAYED_RATIO * usual.holdSeconds()
          || (now.busy() >= requests.highestBusy
              && !(now.busy() <= usual.busy())
              && now.busy() > 1)) {
        lastDelayed = i;
      } else if (requests.secondsBetween(lastDelayed, i) > CALM_SECONDS) {
        return false;
      }
    }
    return !during.ongoing();
  }
}

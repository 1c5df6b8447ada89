package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.health.Trouble.Baseline;
import dev.poolsight.analyzer.internal.health.Trouble.Kind;
import dev.poolsight.analyzer.internal.observe.PoolInfo;

/**
 * Names the cause of a queue or a silence, by asking who has the slots.
 *
 * <p>A request under way either holds a slot or waits for one. So if holders and waiters outnumber
 * the requests, the holders are among the waiters (a deadlock), have left (a leak), or never were
 * requests (background work). The timer tells these apart.
 */
record Diagnosis(Flow requests, TopologyHints hints) {
  /** Requests that complete at less than this share of their usual rate have all but stopped. */
  private static final double COLLAPSED_RATIO = 0.05;

  /** A leak shows in at least this many readings before the pool runs dry; a hang is sudden. */
  private static final int LEAD_UP_READINGS = 3;

  /** Holds this many times the usual are other work, or a slowdown; not the same work as before. */
  private static final double CHANGED_HOLD_RATIO = 2;

  /** A request that borrows this often may do so in parallel, and so be several waiters. */
  private static final double PARALLEL_VISITS = 1.5;

  /** The cause of an episode in which callers were held up. */
  Kind of(Episode episode, boolean silent) {
    Flow flow = episode.flow();
    FlowSample last = episode.last();
    if (Queueing.shortOfSlots(flow, last)
        || (flow.is(PoolInfo.Role.BORROWED) && lostOpen(episode))) {
      return ofShortage(episode);
    }
    Episode lately = episode.lately();
    boolean working =
        !silent && !(lately.mean(FlowSample::done) == 0 && lately.mean(FlowSample::failed) > 0);
    if (working && leaks(episode)) {
      return Kind.LEAK;
    }
    if (!flow.is(PoolInfo.Role.BORROWED)) {
      return working ? Kind.OVERLOAD : Kind.STALLED;
    }
    Episode served = during(lately);
    boolean stopped = !working || (Double.isNaN(last.done()) && collapsed(episode, served));
    boolean serving =
        requests.sum(0, requests.samples.size(), one -> one.done() + one.failed()) > 0;
    double busy = lately.median(FlowSample::busy);
    double extraWaiters = lately.median(one -> one.waiting() - one.inFlight());
    // Where no gauge counts the requests, their timer does, but only once their number is steady.
    if (Double.isNaN(extraWaiters)) {
      double timed = served.mean(FlowSample::explained);
      extraWaiters =
          last.waiting() > 2 * (timed + busy) && working && !stopped && background(episode)
              ? last.waiting() - timed
              : Double.NaN;
    }
    boolean holdersUncounted = serving && extraWaiters + busy > busy / 2;
    if (serving && extraWaiters > Math.max(1, Math.sqrt(last.waiting())) && !parallel(episode)) {
      return stopped
              && last.done() == 0
              && lately.mean(FlowSample::failed) == 0
              && !holdersUncounted
          ? Kind.STALLED
          : Kind.SHARED_POOL;
    }
    boolean timeouts = lately.mean(FlowSample::failed) > 0;
    if (holdersUncounted
        && timeouts
        && episode.mean(FlowSample::done) > 0
        && lately.mean(FlowSample::explained) > busy / 2
        && (stopped || lately.mean(FlowSample::failed) >= lately.mean(FlowSample::done) / 2)) {
      return Kind.DEADLOCK;
    }
    if (stopped) {
      boolean holdersPresent = extraWaiters + busy <= busy / 2;
      boolean known =
          flow.earlier != null
              && flow.earlier.kind() == Kind.LEAK
              && flow.continuesEarlier(episode.start());
      return known
              || (!holdersPresent && crept(episode))
              || (holdersUncounted && abandoned(episode))
          ? Kind.LEAK
          : Kind.STALLED;
    }
    if (holdersUncounted && !parallel(episode) && heldAtOnce(flow) == 1) {
      return Double.isNaN(last.explained()) && crept(episode) ? Kind.LEAK : Kind.SHARED_POOL;
    }
    return Kind.OVERLOAD;
  }

  /** Why a pool has so few slots to give. */
  static Kind ofShortage(Episode episode) {
    if (episode.last().lost() > 0) {
      return Kind.LEAK;
    }
    return episode.flow().is(PoolInfo.Role.BORROWED) ? Kind.CANNOT_CREATE : Kind.CORE_SIZE;
  }

  /** A pool of unknown size that has far fewer slots open than it had. */
  private static boolean lostOpen(Episode episode) {
    FlowSample last = episode.last();
    return Double.isNaN(last.size())
        && last.open() < episode.flow().median(0, episode.start(), FlowSample::open) / 2;
  }

  /** Whether work flows at its usual pace through the few slots that are not taken for good. */
  private static boolean leaks(Episode episode) {
    Episode lately = episode.lately();
    double explained = lately.mean(FlowSample::explained);
    double hold = explained / lately.perSecond(FlowSample::done);
    double busy = lately.mean(FlowSample::busy);
    return busy - explained >= Math.max(1, busy / 4)
        && lately.mean(FlowSample::done) > busy
        && !(hold > CHANGED_HOLD_RATIO * episode.baseline().holdSeconds());
  }

  /** Whether callers have timed out for a while and still no slot has come back. */
  private static boolean abandoned(Episode episode) {
    Flow flow = episode.flow();
    int first = episode.start();
    while (first < episode.end() && flow.at(first).failed() == 0) {
      first++;
    }
    return first + 1 < episode.end() && flow.sum(first + 1, episode.end(), FlowSample::done) == 0;
  }

  /**
   * Whether the busy count stood above the work at each of the last readings before the episode.
   */
  private static boolean crept(Episode episode) {
    Flow flow = episode.flow();
    int from = Math.max(0, episode.start() - LEAD_UP_READINGS);
    double usual = flow.median(0, from, FlowSample::busy);
    double nats = 0;
    for (int i = from; i < episode.start(); i++) {
      FlowSample one = flow.at(i);
      double expected = Math.max(0.5, Double.isNaN(one.explained()) ? usual : one.explained());
      nats +=
          one.busy() > expected && !(one.waiting() > 0 && i == episode.start() - 1)
              ? Symptom.poisson(one.busy(), expected)
              : 0;
    }
    return nats > Episode.SIGNIFICANT_NATS / 3;
  }

  private boolean collapsed(Episode episode, Episode served) {
    double usual = requests.before(during(episode).start()).perSecond();
    double now = served.perSecond(FlowSample::done);
    return now == 0 || now < COLLAPSED_RATIO * usual;
  }

  /** Whether it lends far more often than there are requests, as it did not before. */
  private boolean background(Episode episode) {
    Episode lately = episode.lately();
    double visits =
        lately.perSecond(one -> one.done() + one.failed())
            / during(lately).perSecond(one -> one.done() + one.failed());
    return visits > PARALLEL_VISITS * Math.max(1, usualVisits(episode));
  }

  /** Whether requests borrow several slots each, as they did before, and may do so at once. */
  private boolean parallel(Episode episode) {
    Episode lately = episode.lately();
    Baseline usual = episode.baseline();
    double hold = lately.mean(FlowSample::explained) / lately.perSecond(FlowSample::done);
    return usualVisits(episode) >= PARALLEL_VISITS
        && !background(episode)
        && hold < CHANGED_HOLD_RATIO * usual.holdSeconds();
  }

  private double usualVisits(Episode episode) {
    return episode.baseline().perSecond() / requests.before(during(episode).start()).perSecond();
  }

  private int heldAtOnce(Flow flow) {
    return flow.pool == null ? 1 : hints.heldAtOnce().getOrDefault(flow.pool.name(), 1);
  }

  /** The requests over the time of another flow's episode. */
  private Episode during(Episode episode) {
    long from = episode.flow().at(episode.start()).endMillis();
    int start = 0;
    int end = 0;
    for (FlowSample sample : requests.samples) {
      start += sample.endMillis() < from ? 1 : 0;
      end += sample.endMillis() <= episode.last().endMillis() ? 1 : 0;
    }
    return new Episode(requests, start, end);
  }
}

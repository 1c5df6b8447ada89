package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.health.Trouble.Baseline;
import dev.poolsight.analyzer.internal.health.Trouble.Impact;
import dev.poolsight.analyzer.internal.health.Trouble.Kind;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.stream.IntStream;

/**
 * Names the cause of an episode in which callers were held up, by asking who has the slots.
 *
 * <p>A request at a pool either holds a slot or waits for one. So if holders and waiters outnumber
 * the requests, the holders are among the waiters (a deadlock), have left (a leak), or never were
 * requests (background work). What the pool still gives back tells these apart.
 */
final class Diagnosis {
  /** Fewer holders than this share of the pool may be miscounted: gauges are not read at once. */
  private static final double UNCOUNTED_RATIO = 0.25;

  /** A leak shows in the readings before the pool runs dry; a hang or a deadlock is sudden. */
  private static final int LEAD_UP_READINGS = 3;

  /** The pool is known to be in trouble, so odds of a hundred to one are enough to name it. */
  private static final double LEAD_UP_NATS = 4.6;

  /** A slot with no request behind it is a misreading about one time in twenty. */
  private static final double UNOWNED_NATS = 3;

  /** The last slot of a leaking pool still carries about this share of the usual requests. */
  private static final double FLOWING_RATIO = 0.25;

  /** Holds this many times the usual are other work, or a slowdown; not the same work as before. */
  private static final double CHANGED_HOLD_RATIO = 2;

  /** A request that borrows this often may do so in parallel, and so count several times. */
  private static final double PARALLEL_VISITS = 1.5;

  private final Episode episode;
  private final Episode lately;
  private final Flow flow;
  private final Flow requests;
  private final Episode served;
  private final Baseline usualRequests;
  private final boolean holdsSeveral;
  private final boolean stopped;

  /**
   * Looks into an episode.
   *
   * @param silent whether the flow has been completing next to nothing
   * @param holdsSeveral whether the config says that a caller holds several slots at once
   */
  Diagnosis(Episode episode, Flow requests, boolean silent, boolean holdsSeveral) {
    this.episode = episode;
    this.requests = requests;
    this.holdsSeveral = holdsSeveral;
    flow = episode.flow();
    lately = episode.lately();
    served = lately.in(requests);
    usualRequests = requests.before(episode.in(requests).onset());
    double succeeded = served.perSecond(FlowSample::done);
    // A pool can lend and take back at its timeouts, or count nothing, while no request gets
    // through.
    boolean fruitless =
        flow.is(PoolInfo.Role.BORROWED)
            && (succeeded < Silence.STOPPED_RATIO * usualRequests.perSecond()
                || (succeeded == 0 && served.mean(FlowSample::inFlight) > 0));
    stopped = silent || fruitless;
  }

  Kind kind() {
    if (Queueing.shortOfSlots(flow, episode.last()) || closedMostSlots()) {
      return ofShortage(episode);
    } else if (!stopped && timerMissesSlots()) {
      return Kind.LEAK;
    } else if (!flow.is(PoolInfo.Role.BORROWED)) {
      return stopped ? Kind.STALLED : Kind.OVERLOAD;
    }
    double busy = lately.mean(FlowSample::busy);
    double uncounted = uncountedCallers();
    if (!(uncounted >= Math.max(1, UNCOUNTED_RATIO * busy))
        || (!stopped && (borrowsInParallel() || mostlyRequests(uncounted)))) {
      // With no count of the requests, only its course tells a leak from a hang.
      return !stopped
          ? Kind.OVERLOAD
          : Double.isNaN(uncounted) && crept() ? Kind.LEAK : Kind.STALLED;
    }
    boolean lending = !(lately.mean(FlowSample::done) == 0);
    if (uncounted >= (1 + UNCOUNTED_RATIO) * busy + 1 && lending) {
      return Kind.SHARED_POOL;
    } else if (lately.mean(FlowSample::explained) > busy / 2) {
      // A second borrow by every request is the requests' own doing, though it has not locked yet.
      boolean nested = holdsSeveral || visitsRose();
      return stopped || failsMostly() ? Kind.DEADLOCK : nested ? Kind.OVERLOAD : Kind.SHARED_POOL;
    } else if (!stopped) {
      return failsMostly() && !crept() ? Kind.DEADLOCK : Kind.LEAK;
    }
    return crept() || neverReleased() ? Kind.LEAK : Kind.STALLED;
  }

  Impact impact(Kind kind) {
    if (kind == Kind.CORE_SIZE) {
      // Tasks that sit behind ones that never end hold up nobody, unless more keep coming.
      boolean arriving =
          episode.last().done() > 0 || episode.risePerSecond(FlowSample::waiting) > 0;
      return arriving ? Impact.DELAYED : Impact.RISK;
    }
    boolean outage = kind == Kind.LEAK ? stopped : kind.isFault();
    return outage ? Impact.STOPPED : Impact.DELAYED;
  }

  /** Why a pool has so few slots to give. */
  static Kind ofShortage(Episode episode) {
    if (episode.last().lost() > 0) {
      return Kind.LEAK;
    }
    return episode.flow().is(PoolInfo.Role.BORROWED) ? Kind.CANNOT_CREATE : Kind.CORE_SIZE;
  }

  /** A pool of unknown size that has far fewer slots open than it had. */
  private boolean closedMostSlots() {
    FlowSample last = episode.last();
    return flow.is(PoolInfo.Role.BORROWED)
        && Double.isNaN(last.size())
        && last.open() < flow.median(0, episode.start(), FlowSample::open) / 2;
  }

  /** Whether work flows at its usual pace, but through only some of the slots that are taken. */
  private boolean timerMissesSlots() {
    double explained = lately.mean(FlowSample::explained);
    double busy = lately.mean(FlowSample::busy);
    return busy - explained >= Math.max(0.9, UNCOUNTED_RATIO * busy)
        && lately.mean(FlowSample::done) > busy
        && !holdChanged()
        && !justResumed();
  }

  /** The timer of an interval in which a stall ended covers only the part after that. */
  private boolean justResumed() {
    return IntStream.range(Math.max(episode.start(), lately.start() - 1), lately.end())
        .anyMatch(i -> flow.at(i).done() == 0);
  }

  /**
   * Holders and waiters beyond the requests that are at the pool, less what chance could add. NaN
   * if nothing counts the requests, or there are none.
   */
  private double uncountedCallers() {
    if (!(requests.sum(0, requests.samples.size(), FlowSample::ended) > 0)) {
      return Double.NaN;
    }
    double counted = lately.median(one -> one.busy() + one.waiting() - one.inFlight());
    if (Double.isNaN(counted) && !stopped && visitsRose()) {
      // The timer lags behind a growing queue, so allow it to have missed half of the requests.
      return lately.mean(one -> one.busy() + one.waiting())
          - 2 * served.mean(FlowSample::explained);
    }
    // While the work is as it was, the gauges must show it with no help from an estimate.
    boolean sameWork =
        !stopped && episode.last().explained() >= 0 && !holdChanged() && !visitsRose();
    return sameWork ? counted : counted + requestsElsewhere();
  }

  /** By Little's law, the fewest requests that are on their way to the pool or past it. */
  private double requestsElsewhere() {
    Baseline pool = episode.baseline();
    Baseline all = requests.before(episode.in(requests).start());
    double holding = pool.holdSeconds() > 0 ? pool.perSecond() * pool.holdSeconds() : pool.busy();
    double seconds = all.holdSeconds() - (holding + pool.waiting()) / all.perSecond();
    double count = seconds * served.perSecond(FlowSample::done);
    double noise = PoolStatus.CLEAR_SIGMAS * Math.sqrt(count / lately.readings());
    return count > noise ? count - noise : 0;
  }

  /** Whether callers have timed out for a while, and still no slot has come back. */
  private boolean neverReleased() {
    int first = episode.end();
    while (first > episode.start() && flow.at(first - 1).done() == 0) {
      first--;
    }
    // A deadlock's holders time out a little after its first waiters, so the last interval is not
    // enough.
    return first < episode.end() - 1
        && new Episode(flow, first, episode.end() - 1).in(requests).mean(FlowSample::failed) > 0;
  }

  /** Whether slots stood unaccounted for while requests were still getting through. */
  private boolean crept() {
    if (flow.earlier != null
        && flow.earlier.kind() == Kind.LEAK
        && flow.continuesEarlier(episode.onset())) {
      return true;
    }
    // The last interval that still flowed may hold the onset of a hang, so it does not count.
    int end = episode.end() - 1;
    while (end > 0 && !flowed(end)) {
      end--;
    }
    int start = Math.max(0, end - LEAD_UP_READINGS);
    double usual = flow.median(0, start, FlowSample::busy);
    double nats = 0;
    for (int i = start; i < end; i++) {
      FlowSample one = flow.at(i);
      if (!flowed(i) || !flowed(i + 1)) {
        continue;
      }
      double expected = Math.max(0.5, Double.isNaN(one.explained()) ? usual : one.explained());
      nats +=
          one.busy() > expected && one.explained() >= 0 ? Symptom.poisson(one.busy(), expected) : 0;
      double unowned = one.busy() + one.waiting() - one.inFlight();
      nats += unowned > 0 ? UNOWNED_NATS * unowned : 0;
    }
    return nats > LEAD_UP_NATS;
  }

  /** Whether requests were getting through in one of the flow's intervals, with none failing. */
  private boolean flowed(int index) {
    FlowSample then = new Episode(flow, index, index + 1).in(requests).last();
    return then.done() / then.seconds() > FLOWING_RATIO * usualRequests.perSecond()
        && then.failed() == 0;
  }

  /** Steady background work queues too when requests fill the pool, but it is not the cause. */
  private boolean mostlyRequests(double uncounted) {
    double seconds = served.readings() * served.last().seconds();
    // Requests that were already held up by that work show no usual rate to have risen from.
    boolean calmBefore =
        episode.baseline().waiting() < 1
            && !(flow.earlier != null && flow.earlier.kind() == Kind.SHARED_POOL);
    return calmBefore
        && Symptom.exceeds(
            served.perSecond(FlowSample::done) * seconds, usualRequests.perSecond() * seconds)
        && uncounted < UNCOUNTED_RATIO * lately.mean(one -> one.busy() + one.waiting());
  }

  private boolean failsMostly() {
    return served.mean(FlowSample::failed) > served.mean(FlowSample::done);
  }

  /** Whether requests borrow several slots each, just as they did before, and may do so at once. */
  private boolean borrowsInParallel() {
    return usualVisits() >= PARALLEL_VISITS && !visitsRose() && !holdChanged();
  }

  private boolean visitsRose() {
    double visits = lately.perSecond(FlowSample::ended) / served.perSecond(FlowSample::ended);
    return visits > PARALLEL_VISITS * (usualVisits() > 1 ? usualVisits() : 1);
  }

  private double usualVisits() {
    return episode.baseline().perSecond() / usualRequests.perSecond();
  }

  private boolean holdChanged() {
    double hold = lately.mean(FlowSample::explained) / lately.perSecond(FlowSample::done);
    return hold > CHANGED_HOLD_RATIO * episode.baseline().holdSeconds();
  }
}

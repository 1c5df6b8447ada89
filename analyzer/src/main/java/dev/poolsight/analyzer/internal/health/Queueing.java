package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.Usage;

/** Callers wait, or time out, at scrape after scrape. */
final class Queueing implements Symptom {
  /** Three scrapes of any usual interval, or five quick ones. A harmless burst clears sooner. */
  static final double MIN_SECONDS = 20;

  /** Pools replace a few connections at a time, so more than a quarter must be missing. */
  private static final double SHORT_RATIO = 0.75;

  /**
   * A pool that is at most 85% used, and so not at risk, has n waiting with a chance under 0.85^n.
   */
  private static final double WAITER_NATS = -Math.log(0.85);

  /** A reading that a healthy pool hardly ever gives: three of them make a trouble. */
  private static final double TELLING_NATS = 5;

  /** Five timeouts make a trouble, where they keep coming. */
  private static final double TIMEOUT_NATS = 3;

  /** Fewer timeouts than this share of the work are a tail, not an incident. */
  private static final double TIMEOUT_RATIO = 0.01;

  /** A task that has not started after this long is not just behind a slow one. */
  private static final double NEVER_STARTS_SECONDS = 120;

  /** The default of Tomcat, Jetty and Quarkus. Requests in flight that stop at it are queueing. */
  static final double USUAL_REQUEST_THREADS = 200;

  /** Even behind a queue, this share of the threads can be between one request and the next. */
  private static final double HANDOVER_RATIO = 0.02;

  /** A timer that is this close to a gauge shows that the gauge never moved from its reading. */
  private static final double STEADY_RATIO = 0.03;

  /** The timer of a count that is free to move agrees so well about one time in seven. */
  private static final double STEADY_NATS = 2;

  /** Work in progress that is this many times the usual has jumped, which is rare in itself. */
  private static final double JUMP_RATIO = 1.25;

  /** Requests that take longer may be long polls, whose number is steady by design. */
  private static final double LONG_POLL_SECONDS = 5;

  private static final double LONG_POLL_RATIO = 10;

  /**
   * Whether callers were waiting at this scrape: by the gauge, or else because no slot was free.
   */
  static boolean queued(Flow flow, FlowSample now) {
    return timesOut(flow, now)
        || now.waiting() > 0
        || (Double.isNaN(now.waiting())
            && now.busy() > 1
            && now.busy() >= (1 - HANDOVER_RATIO) * ceiling(flow, now));
  }

  /** The size, or the usual one if the busy count stops at just that figure; else NaN. */
  static double ceiling(Flow flow, FlowSample now) {
    return Double.isNaN(now.size())
            && flow.requests
            && flow.highestBusy == USUAL_REQUEST_THREADS
            && !longPolls(now)
        ? USUAL_REQUEST_THREADS
        : now.size();
  }

  /** Whether every slot that can be used is taken, though they are well short of the size. */
  static boolean shortOfSlots(Flow flow, FlowSample now) {
    double usable = now.open() - now.lost();
    return !flow.requests
        && now.busy() >= usable
        && (usable == 0 || (Double.isFinite(now.size()) && usable <= SHORT_RATIO * now.size()));
  }

  @Override
  public double surprise(Flow flow, int start, int index) {
    FlowSample now = flow.at(index);
    if (!queued(flow, now)) {
      // A quiet service has intervals in which nobody asks for the connections that it lacks.
      boolean untried =
          index > start && shortOfSlots(flow, now) && now.open() == 0 && !(now.done() > 0);
      return untried ? 0 : pinned(flow, start, index);
    }
    double timeouts = timesOut(flow, now) ? TIMEOUT_NATS * now.failed() : 0;
    // The wait timer shows whether the queue was there all along, or only as the gauge was read.
    boolean fleeting =
        now.done() > 0
            && timeouts == 0
            && now.waited() < 1
            && now.explained() < Usage.FULL_RATIO * now.busy();
    if (fleeting && index > start) {
      return ABSENT;
    }
    double nats = timeouts + WAITER_NATS * Math.max(0, waiting(flow, start, index));
    if (shortOfSlots(flow, now) && flow.is(PoolInfo.Role.BORROWED)) {
      return nats + TELLING_NATS;
    }
    if (shortOfSlots(flow, now) && now.done() == 0) {
      return nats + Episode.SIGNIFICANT_NATS * now.seconds() / NEVER_STARTS_SECONDS;
    }
    // Waiters beside free slots are only passing through, as the gauges are not read at one
    // instant.
    if (timeouts == 0 && now.busy() < SHORT_RATIO * now.size() && !shortOfSlots(flow, now)) {
      return ABSENT;
    }
    // No idle time is telling where the waits, if they are timed, outlast the holds.
    boolean standing =
        noIdleTime(now) && (Double.isNaN(now.waiting()) || now.waited() > now.busy());
    return nats + (standing || mostlyLost(now) ? TELLING_NATS : 0);
  }

  @Override
  public boolean lasted(Episode episode) {
    Flow flow = episode.flow();
    // A pool that is still opening slots is catching up.
    boolean growing =
        episode.readings() > 1
            && shortOfSlots(flow, episode.last())
            && episode.last().open() > episode.lately().mean(FlowSample::open);
    return episode.spans(MIN_SECONDS) && !growing;
  }

  /** Callers waiting. Where no gauge counts them, each holds one of the sockets opened since. */
  static double waiting(Flow flow, int start, int index) {
    FlowSample now = flow.at(index);
    if (!Double.isNaN(now.waiting()) || Double.isNaN(now.sockets())) {
      return now.waiting() > 0 ? now.waiting() : 0;
    }
    double spare = start == 0 ? 0 : flow.at(start - 1).sockets() - flow.at(start - 1).busy();
    return Math.max(
        0,
        now.sockets()
            - now.busy()
            - (start == 0 ? flow.at(0).sockets() - flow.at(0).busy() : spare));
  }

  /** A busy count with no known bound that stays at its highest figure has met a bound even so. */
  private static double pinned(Flow flow, int start, int index) {
    FlowSample now = flow.at(index);
    if (!flow.requests
        || !Double.isNaN(now.size())
        || now.busy() != flow.highestBusy
        || now.busy() < 2) {
      return ABSENT;
    }
    if (index == start) {
      return 0;
    }
    Trouble.Baseline usual = flow.before(start);
    // Long polls take far longer than other requests, and not just a few times as long.
    double stretch = now.holdSeconds() / usual.holdSeconds();
    boolean polls = longPolls(now) && !(stretch > JUMP_RATIO && stretch < LONG_POLL_RATIO);
    // A mean that stands well above the reading shows that the reading is no bound.
    boolean working = noIdleTime(now) && now.explained() < JUMP_RATIO * now.busy() && !polls;
    // Streams stay at one figure too, but they hold no thread and the timer does not see them.
    double nats = working || flow.pool != null ? WAITER_NATS * waiting(flow, start, index) : 0;
    if (!working || !(now.busy() > usual.busy())) {
      return nats;
    }
    boolean risen = now.explained() > JUMP_RATIO * usual.perSecond() * usual.holdSeconds();
    // Where the mean stood at this figure anyway, the timer's agreeing with it shows nothing.
    boolean steady = risen && Math.abs(now.unexplained()) < STEADY_RATIO * now.busy();
    boolean jumped = risen && index == start + 1;
    // A Poisson count of mean n equals n with a chance of 1 / sqrt(2 pi n).
    return nats
        + Math.log(2 * Math.PI * now.busy()) / 2
        + (steady ? STEADY_NATS : 0)
        + (jumped ? TELLING_NATS : 0);
  }

  private static boolean longPolls(FlowSample now) {
    return now.done() > now.failed() && now.holdSeconds() >= LONG_POLL_SECONDS;
  }

  private static boolean noIdleTime(FlowSample now) {
    return now.explained() >= (1 - STEADY_RATIO) * now.busy();
  }

  /** Whether the pool is full mainly of slots that do no work. */
  private static boolean mostlyLost(FlowSample now) {
    return now.done() > now.busy()
        && now.busy() >= now.size()
        && now.explained() < now.busy() / 2
        && Symptom.exceeds(now.busy(), now.explained());
  }

  private static boolean timesOut(Flow flow, FlowSample now) {
    return !flow.requests && now.failed() > 0 && !(now.failed() < TIMEOUT_RATIO * now.done());
  }
}

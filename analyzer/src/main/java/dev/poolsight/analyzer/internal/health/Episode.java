package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.health.Trouble.Baseline;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** An unbroken run of a flow's intervals that show a symptom, from start until before end. */
record Episode(Flow flow, int start, int end) {
  /** Enough surprise, in nats, for one replica at any scrape interval down to five seconds. */
  static final double SIGNIFICANT_NATS = 14;

  /** Chance may raise a trouble once in this long, two months, over all of a service's replicas. */
  private static final double FALSE_ALARM_SECONDS = 5e6;

  /**
   * The runs that lasted, and that chance does not explain, oldest first.
   *
   * @param replicas how many are judged
   */
  static List<Episode> find(Flow flow, Symptom symptom, int replicas) {
    List<Episode> found = new ArrayList<>(0);
    int start = 0;
    while (start < flow.samples.size()) {
      double nats = 0;
      int end = start;
      for (; end < flow.samples.size(); end++) {
        double surprise = symptom.surprise(flow, start, end);
        if (!(surprise >= 0)) {
          break;
        }
        nats += surprise;
      }
      // Every scrape of every replica is another chance to be wrong.
      if (nats > 0 && nats >= Math.log(replicas * FALSE_ALARM_SECONDS / flow.at(start).seconds())) {
        Episode episode = new Episode(flow, start, end);
        if (symptom.lasted(episode)) {
          found.add(episode);
        }
      }
      start = Math.max(end, start + 1);
    }
    return found;
  }

  /** The trouble that it amounts to, with its figures. */
  Trouble as(Trouble.Kind kind, Trouble.Impact impact, Flow requests) {
    FlowSample last = last();
    Episode lately = lately();
    double size = Queueing.ceiling(flow, last);
    boolean showsSize = Double.isNaN(size) && kind == Trouble.Kind.OVERLOAD && readings() > 1;
    double waiting = Queueing.waiting(flow, start, end - 1);
    // A pool that has just been shrunk still has more slots out than its size.
    double busy = last.busy() > size ? size : last.busy();
    double working = lately.mean(FlowSample::explained);
    // With no timer, only slots that have a request behind them can be working.
    working = Double.isNaN(working) ? Math.min(busy - 1, last.inFlight() - waiting) : working;
    double lost = last.lost() > 0 ? last.lost() : Math.rint(busy - (working > 0 ? working : 0));
    return new Trouble(
        kind,
        flow.pool == null ? null : flow.pool.name(),
        sinceMillis(),
        1,
        impact,
        new Trouble.Evidence(
            busy,
            showsSize ? Math.max(busy, lately.median(FlowSample::busy)) : size,
            last.open() > size ? size : last.open(),
            waiting,
            lost > size ? size : Math.max(0, lost),
            Queueing.queued(flow, last)
                ? (waiting - Queueing.waiting(flow, start, start)) / seconds()
                : risePerSecond(FlowSample::unexplained),
            lately.perSecond(FlowSample::done),
            lately.perSecond(FlowSample::failed),
            lately.mean(FlowSample::explained) / lately.perSecond(FlowSample::ended),
            last.inFlight(),
            flow.before(onset()),
            requests.before(in(requests).onset())));
  }

  /** The same time in another flow of the replica, which has every interval that this one has. */
  Episode in(Flow other) {
    int from = 0;
    int to = 0;
    for (FlowSample sample : other.samples) {
      from += sample.endMillis() < flow.at(start).endMillis() ? 1 : 0;
      to += sample.endMillis() <= last().endMillis() ? 1 : 0;
    }
    return new Episode(other, from, to);
  }

  boolean ongoing() {
    return end == flow.samples.size();
  }

  int readings() {
    return end - start;
  }

  /** From its first reading to its last. */
  double seconds() {
    return flow.secondsBetween(start, end - 1);
  }

  boolean spans(double leastSeconds) {
    return seconds() >= ServiceInterval.NEARLY * leastSeconds;
  }

  FlowSample last() {
    return flow.at(end - 1);
  }

  Baseline baseline() {
    return flow.before(start);
  }

  /** Where it began: a stall can be the end of a pile-up that showed no other symptom. */
  int onset() {
    int onset = start;
    while (onset > 0 && Symptom.exceeds(flow.at(onset - 1).busy(), flow.usualBusy(onset - 1))) {
      onset--;
    }
    return onset;
  }

  long sinceMillis() {
    int onset = onset();
    return flow.earlier != null && flow.continuesEarlier(onset)
        ? flow.earlier.sinceMillis()
        : flow.at(onset).endMillis();
  }

  /** Its last half minute, without the first interval, which may have begun in health. */
  Episode lately() {
    int from = end - 1;
    while (from > start + 1
        && flow.secondsBetween(from - 1, end - 1)
            < ServiceInterval.NEARLY * PoolStatus.LATELY_SECONDS) {
      from--;
    }
    return new Episode(flow, from, end);
  }

  /** One of three parts of about equal length, counted from 0. */
  Episode third(int which) {
    return new Episode(flow, start + readings() * which / 3, start + readings() * (which + 1) / 3);
  }

  double mean(ToDoubleFunction<FlowSample> value) {
    return flow.mean(start, end, value);
  }

  double median(ToDoubleFunction<FlowSample> value) {
    return flow.median(start, end, value);
  }

  double perSecond(ToDoubleFunction<FlowSample> count) {
    return flow.perSecond(start, end, count);
  }

  /** How fast a gauge rose from its first reading to its last. */
  double risePerSecond(ToDoubleFunction<FlowSample> gauge) {
    return (gauge.applyAsDouble(last()) - gauge.applyAsDouble(flow.at(start))) / seconds();
  }
}

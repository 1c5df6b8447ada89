package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.health.Trouble.Baseline;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** An unbroken run of a flow's intervals that show a symptom, from start until before end. */
record Episode(Flow flow, int start, int end) {
  /** Chance gives this much surprise about once in a million tries; a month has half as many. */
  static final double SIGNIFICANT_NATS = 14;

  /**
   * The runs that lasted, and that chance does not explain, oldest first.
   *
   * @param replicas how many are judged: the more there are, the more often chance strikes one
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
      if (nats >= SIGNIFICANT_NATS && nats >= SIGNIFICANT_NATS + Math.log(replicas)) {
        Episode episode = new Episode(flow, start, end);
        if (symptom.lasted(episode)) {
          found.add(episode);
        }
      }
      start = Math.max(end, start + 1);
    }
    return found;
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

package dev.poolsight.reporter;

import dev.poolsight.reporter.Harm.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Says whether a change hurt one flow of work: the service's requests, or the pool's own callers.
 *
 * <p>It did if each of the last three periods was worse, by a margin, than the worst period before
 * the change, and the pool can be the cause. That is a rank test, so it assumes no distribution,
 * and a pause or a burst that spoils one period decides nothing. A cut can be the cause only while
 * the pool is full, and a growth only while its new slots are in use.
 */
final class Comparison {
  /** Samples are a second apart. */
  static final int PERIOD_SAMPLES = 10;

  static final int PERIODS = 3;
  static final int WINDOW_SAMPLES = PERIODS * PERIOD_SAMPLES;

  /** A period with fewer completions gives no latency to compare with. */
  private static final int MIN_COMPLETED = 5;

  /** A smaller loss of throughput, or of work in flight, is ordinary drift. */
  private static final double LOSS_RATIO = 0.1;

  /** The agent aims for waits of under half the hold time, so more was not what it intended. */
  private static final double CUT_LATENCY_FACTOR = 1.5;

  /** Higher than for a cut, since a slowdown looks the same, and growth is its remedy. */
  private static final double GROWTH_LATENCY_FACTOR = 2;

  /** Slots held this much longer show that the added time is spent in them, not before them. */
  private static final double GROWTH_HOLD_FACTOR = 1.25;

  /** Levels are read once a second, which cannot resolve a queue of fewer callers. */
  private static final double MIN_WAITING = 0.5;

  /** Fewer failures than this, in number or as an added share, happen in healthy services. */
  private static final int MIN_FAILED = 3;

  private static final double ADDED_FAILED_RATIO = 0.02;

  /** The samples of a flow and of the changed pool, over the same seconds. */
  record Window(List<Usage> flow, List<Usage> pool) {}

  private record Period(Usage flow, Usage pool, List<Usage> poolSamples) {}

  private final Change change;
  private final boolean ownFlow;
  private final List<Period> baseline;
  private final double backlogPerSample;

  Comparison(Change change, boolean ownFlow, Window before) {
    this.change = change;
    this.ownFlow = ownFlow;
    baseline = periods(before);
    backlogPerSample = backlogPerSample(before.flow());
  }

  /**
   * Returns null where no harm is evident.
   *
   * @param after the last {@link #WINDOW_SAMPLES} samples, all taken since the change
   */
  @Nullable Harm harm(Window after, long samplesSinceChange) {
    List<Period> periods = periods(after);
    Usage now = Usage.over(after.flow());
    // A backlog that was growing would have gone on growing without the change.
    double backlog = backlogPerSample * (double) samplesSinceChange;
    if (baseline.isEmpty() || !(least(p -> p.flow.completed()) >= MIN_COMPLETED)) {
      return ownFlow && change.isCut() && periods.stream().allMatch(p -> newlyQueues(p, backlog))
          ? found(Kind.LATENCY, "%.0f callers were waiting for it", now.waiting())
          : null;
    }
    if (periods.stream().allMatch(this::completesLess)) {
      return found(
          Kind.THROUGHPUT,
          "throughput fell from %.1f to %.1f a second",
          mean(p -> p.flow.perSecond()),
          now.perSecond());
    }
    if (periods.stream().allMatch(this::failsMore)) {
      return found(
          Kind.FAILURES,
          "failures rose from %.1f%% to %.1f%% of requests",
          100 * mean(p -> p.flow.failedRatio()),
          100 * now.failedRatio());
    }
    if (periods.stream().allMatch(p -> isSlower(p, backlog))) {
      double beforeMillis = 1000 * mean(p -> p.flow.latencySeconds());
      return now.completed() == 0
          ? found(Kind.THROUGHPUT, "nothing completed")
          : found(
              Kind.LATENCY,
              "latency, queues included, rose from %.0f to %.0f ms",
              beforeMillis,
              1000 * now.latencySeconds());
    }
    return null;
  }

  /** With nothing to compare with, as at the start: callers wait longer than they are served. */
  private boolean newlyQueues(Period period, double backlog) {
    double before = baseline.isEmpty() ? 0 : most(p -> p.pool.waiting());
    return period.pool.waiting() >= Math.max(1, period.pool.busy())
        && period.pool.waiting() > CUT_LATENCY_FACTOR * (before + backlog);
  }

  /** When load falls, work in flight falls with throughput. When capacity falls, it does not. */
  private boolean completesLess(Period period) {
    double before = least(p -> p.flow.perSecond()) * period.flow.seconds();
    // A count varies by about its square root.
    boolean less =
        period.flow.completed() < before - Math.max(LOSS_RATIO * before, Math.sqrt(before));
    boolean stillOffered =
        period.flow.inFlight() >= (1 - LOSS_RATIO) * least(p -> p.flow.inFlight())
            && period.flow.latencySeconds() > most(p -> p.flow.latencySeconds());
    // A full pool with no queue turns callers away, and they show nowhere.
    boolean turnsAway = ownFlow && change.isCut() && period.pool.waiting() == 0;
    return less && (stillOffered || turnsAway) && implicatedRatio(period) >= 0.5;
  }

  private boolean failsMore(Period period) {
    double before = most(p -> p.flow.failedRatio());
    double expected = before * (period.flow.completed() + period.flow.failed());
    return period.flow.failed() >= MIN_FAILED + expected + Math.sqrt(expected)
        && period.flow.failedRatio() >= before + ADDED_FAILED_RATIO
        && implicatedRatio(period) > 0
        && (change.isCut() || !completesMore(period));
  }

  private boolean isSlower(Period period, double backlog) {
    Usage flow = period.flow;
    Usage pool = period.pool;
    double expected = most(p -> p.flow.latencySeconds()) * flow.perSecond() + backlog;
    double excess = flow.inFlight() - expected;
    if (change.isCut()) {
      // Under overload, latency tells how long the overload has lasted, and throughput what helps.
      boolean wasOverloaded = backlog > 0 || least(p -> p.pool.waiting()) >= MIN_WAITING;
      return !(wasOverloaded && completesMore(period))
          && flow.inFlight() >= CUT_LATENCY_FACTOR * expected
          && excess >= MIN_WAITING
          && (isUnmeasured(period) || pool.waiting() >= Math.max(MIN_WAITING, excess / 2));
    }
    double expectedBusy = most(p -> p.pool.busy() / p.flow.perSecond()) * flow.perSecond();
    return flow.inFlight() >= GROWTH_LATENCY_FACTOR * expected
        && excess >= MIN_WAITING
        && !completesMore(period)
        && implicatedRatio(period) >= 0.5
        && (isUnmeasured(period) || pool.busy() >= GROWTH_HOLD_FACTOR * expectedBusy);
  }

  private boolean completesMore(Period period) {
    return period.flow.perSecond() > (1 + LOSS_RATIO) * most(p -> p.flow.perSecond());
  }

  /** The share of the time in which the old size would have made a difference. */
  private double implicatedRatio(Period period) {
    if (isUnmeasured(period)) {
      return 1;
    }
    long samples =
        period.poolSamples.stream()
            .filter(
                s ->
                    change.isCut()
                        ? s.waiting() > 0 || s.busy() >= change.to()
                        : s.busy() > change.from())
            .count();
    return (double) samples / PERIOD_SAMPLES;
  }

  /** A pool that does not report its activity cannot be cleared. */
  private static boolean isUnmeasured(Period period) {
    return Double.isNaN(period.pool.busy());
  }

  /** The rise of the work in flight, if it ended wholly above where it began; otherwise 0. */
  private static double backlogPerSample(List<Usage> samples) {
    if (samples.size() < PERIOD_SAMPLES) {
      return 0;
    }
    int half = PERIOD_SAMPLES / 2;
    int span = Math.min(samples.size() - half, PERIOD_SAMPLES);
    int end = samples.size();
    List<Usage> early = samples.subList(end - half - span, end - span);
    List<Usage> late = samples.subList(end - half, end);
    boolean rising =
        late.stream().mapToDouble(Usage::inFlight).min().orElseThrow()
            > early.stream().mapToDouble(Usage::inFlight).max().orElseThrow();
    return rising ? (Usage.over(late).inFlight() - Usage.over(early).inFlight()) / span : 0;
  }

  private static List<Period> periods(Window window) {
    List<Period> periods = new ArrayList<>();
    for (int end = window.flow().size(); end >= PERIOD_SAMPLES; end -= PERIOD_SAMPLES) {
      List<Usage> flow = window.flow().subList(end - PERIOD_SAMPLES, end);
      List<Usage> pool = window.pool().subList(end - PERIOD_SAMPLES, end);
      periods.add(new Period(Usage.over(flow), Usage.over(pool), pool));
    }
    return periods;
  }

  private double least(ToDoubleFunction<Period> figure) {
    return baseline.stream().mapToDouble(figure).min().orElseThrow();
  }

  private double most(ToDoubleFunction<Period> figure) {
    return baseline.stream().mapToDouble(figure).max().orElseThrow();
  }

  private double mean(ToDoubleFunction<Period> figure) {
    return baseline.stream().mapToDouble(figure).average().orElseThrow();
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency of applications.
  private Harm found(Kind kind, String format, Object... figures) {
    return new Harm(change, ownFlow, kind, String.format(Locale.ROOT, format, figures));
  }
}

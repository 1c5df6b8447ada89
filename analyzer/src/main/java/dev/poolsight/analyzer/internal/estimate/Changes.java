package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.model.CapacityInterval;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.ObservedRange;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Joins the window to the long history, and says what has changed in the service since.
 *
 * <p>A slowdown that outlasts the window puts the history on a shelf and starts a new one. The
 * window is then compared with the shelf as well, and the shelf comes back once they agree.
 */
final class Changes {
  /** A small step, or any this soon after a slowdown began, is more of the same, and adds to it. */
  private static final long SAME_SLOWDOWN_MILLIS = 600_000;

  /** A faster time that lasts for less than this is a spell, and not the new normal. */
  private static final long SPELL_MILLIS = 3_600_000;

  /** A step this soon after a replica started is put down to the deploy, and to its cold code. */
  private static final long AFTER_START_MILLIS = 60_000;

  /**
   * The ratio from which a slower time is worth telling someone. Smaller ones only move the fit.
   */
  private static final double LEAST_SLOWDOWN_RATIO = 1.3;

  private static final ObservedRange FULLY_SEEN =
      new ObservedRange(Double.POSITIVE_INFINITY, 0, Double.POSITIVE_INFINITY, false, 0, 0);

  private final Regime.Context context;
  private final LoadHistory history;
  private final Regime regime;

  /** The regime whose step is the one to report: this one, or the one against the shelf. */
  private final Regime reported;

  private final long sinceMillis;
  private final boolean deploy;

  /** Compares the window, from the history's {@code sinceMillis} on, with the history. */
  Changes(
      Regime.Context context,
      LoadHistory remembered,
      List<ServiceInterval> window,
      LongStream startsMillis) {
    this.context = context;
    LoadHistory.Change open = remembered.shelved().isEmpty() ? null : remembered.change();
    Regime againstShelf =
        open == null
            ? null
            : Regime.of(context.continuingSlowdown(), remembered.shelvedIntervals(), window);
    boolean recovered =
        againstShelf != null
            && !againstShelf.slower()
            && (againstShelf.seenLately(window)
                || ServiceInterval.sum(remembered.history()).seconds() < ServiceFit.LEAST_SECONDS);
    history =
        againstShelf != null && recovered
            ? remembered
                .recovered()
                .ignoringUntil(
                    againstShelf.recent().isEmpty()
                        ? Long.MIN_VALUE
                        : againstShelf.recent().get(0).endMillis() - 1)
            : remembered;
    regime =
        Regime.of(
            context,
            history.history(),
            Regime.after(window, Math.max(history.sinceMillis(), history.foldedUntilMillis())));
    LevelShift step = regime.step();
    if (open != null
        && againstShelf != null
        && !recovered
        && !(step != null
            && step.to() > LevelShiftSearch.LARGE_RATIO * step.from()
            && step.afterMillis() > open.atMillis() + SAME_SLOWDOWN_MILLIS)) {
      reported = againstShelf;
      sinceMillis = open.atMillis();
      deploy = false;
    } else {
      reported = regime;
      long since = step == null ? context.deployedMillis() : step.afterMillis();
      long lag =
          AFTER_START_MILLIS
              + (long) (1000 * ServiceInterval.sum(ServiceInterval.last(window, 1)).seconds());
      sinceMillis = since;
      deploy =
          step == null
              ? since != Long.MIN_VALUE
              : startsMillis.anyMatch(
                  start ->
                      start > since - lag
                          && (start <= since || start == context.deployedMillis())
                          && !wasFasterAfter(start));
    }
  }

  /** A process that was itself the faster baseline did not become slower by starting. */
  private boolean wasFasterAfter(long startMillis) {
    return regime.slower()
        && regime.history().isEmpty()
        && regime.before().stream().allMatch(interval -> interval.endMillis() > startMillis);
  }

  /** The history that was remembered, with its shelf back in place if the service has recovered. */
  LoadHistory history() {
    return history;
  }

  Regime regime() {
    return regime;
  }

  /** When a change began that the history has yet to follow, or {@link Long#MIN_VALUE}. */
  long pendingMillis() {
    LevelShift step = regime.step();
    return step == null ? context.deployedMillis() : step.afterMillis();
  }

  /** Intervals up to here describe an older service. */
  long settledMillis() {
    LevelShift step = regime.step();
    return step == null ? history.sinceMillis() : step.settledMillis();
  }

  /** The intervals before a slowdown that goes on, or none. */
  List<ServiceInterval> calm() {
    return reported.slower() && !deploy && !backToNormal() ? reported.before() : List.of();
  }

  /** The history once it follows the pending change. */
  LoadHistory followed(NetworkFit.Shape shape) {
    boolean stepped = regime.step() != null;
    List<LoadHistory.Level> shelf =
        !reported.equals(regime) || !stepped
            ? history.shelved()
            : calm().isEmpty()
                ? List.of()
                : history.levelsWith(
                    regime.all(), Regime.after(regime.before(), history.foldedUntilMillis()));
    return history.after(change(shape), stepped ? settledMillis() : Long.MIN_VALUE, shelf);
  }

  /** A step that is only likely is told where health has seen trouble too. */
  @Nullable Slowdown slowdown(ServiceInterval lately, boolean troubled) {
    LevelShift step = reported.step();
    if (step == null
        || calm().isEmpty()
        || !(troubled || step.sure())
        || step.kind() == Signal.Kind.VISITS
        || step.to() < LEAST_SLOWDOWN_RATIO * step.from()) {
      return null;
    }
    TimeAttribution times = reported.all();
    PoolInfo top = context.topology().top();
    double ratio =
        times.holdSeconds(lately, top) / times.holdSeconds(ServiceInterval.sum(calm()), top);
    return new Slowdown(sinceMillis, step.station(), step.from(), step.to(), ratio);
  }

  /** The newest deploy or step, with what it did to capacity where both sides show that. */
  LoadHistory.@Nullable Change change(NetworkFit.Shape now) {
    LevelShift step = reported.step();
    if (step == null && (!deploy || !reported.equals(regime))) {
      return history.change();
    }
    // Replicas are left as they are now: scaling is no change in the service.
    Map<String, Double> sizes = new HashMap<>(now.sizes());
    List<ServiceInterval> earlier =
        reported.whole().stream().filter(interval -> interval.endMillis() <= sinceMillis).toList();
    if (deploy && !earlier.isEmpty()) {
      ServiceInterval last = earlier.get(earlier.size() - 1);
      sizes.replaceAll(
          (name, size) -> last.pool(name).slots() >= 1 ? last.pool(name).slots() : size);
    }
    NetworkFit.Shape then =
        new NetworkFit.Shape(now.replicas(), sizes, now.leakedSlots(), now.cores());
    List<ServiceInterval> before = step == null ? regime.whole() : reported.before();
    double ratio = Double.NaN;
    if ((step == null || (step.sure() && !backToNormal()))
        && TreeFit.enough(reported.all(), ServiceInterval.sum(before))) {
      ratio =
          capacityRatio(
              new Estimator(context.topology(), context.hints(), then).likeliest(before),
              new Estimator(context.topology(), context.hints(), now).likeliest(regime.present()),
              step);
    }
    return step == null
        ? new LoadHistory.Change(sinceMillis, true, null, 1, ratio)
        : new LoadHistory.Change(
            sinceMillis,
            deploy,
            step.station().equals(Station.Id.CPU) ? null : step.station().name(),
            step.to() / step.from(),
            ratio);
  }

  /** Whether the step is only the end of a faster spell. */
  private boolean backToNormal() {
    LevelShift step = reported.step();
    LoadHistory.Change last = history.change();
    return step != null
        && last != null
        && !last.deploy()
        && last.timeRatio() < 1
        && step.slower()
        && step.station().name().equals(last.pool())
        && step.afterMillis() - last.atMillis() < SPELL_MILLIS
        && last.timeRatio() * step.to() / step.from() < LEAST_SLOWDOWN_RATIO;
  }

  /** NaN unless the two intervals lie apart, and in the direction that the step gives. */
  private double capacityRatio(
      @Nullable Network before, @Nullable Network after, @Nullable LevelShift step) {
    if (before == null || after == null) {
      return Double.NaN;
    }
    // A hidden station that only one side's load could show is no change in the service.
    Station known = before.first(Station.Kind.HIDDEN);
    Network alike =
        known == null
            ? after.withoutShared()
            : after.first(Station.Kind.HIDDEN) == null && after.findPool(known.parent()) != null
                ? after.with(known)
                : after;
    CapacityInterval was = CapacityInterval.of(before, FULLY_SEEN);
    CapacityInterval is = CapacityInterval.of(alike, FULLY_SEEN);
    boolean fell = is.high() < was.low() && (step == null || step.slower());
    boolean rose = is.low() > was.high() && (step == null || !step.slower());
    double ratio = is.estimate() / was.estimate();
    // Capacity cannot move further than the time did; if it seems to, two fits merely differ.
    boolean within =
        step == null
            || deploy
            || Math.abs(Math.log(ratio))
                < Math.abs(Math.log(step.to() / step.from())) + Math.log(is.high() / is.low());
    return (fell || rose || step == null) && within ? ratio : Double.NaN;
  }
}

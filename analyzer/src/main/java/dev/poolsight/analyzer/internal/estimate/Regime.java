package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The intervals that describe a tree of pools as it now is. Shifts that have passed are left out,
 * and one that goes on sets aside whatever came before it.
 *
 * @param recent the window's intervals, without the shifts that have passed or are too new to judge
 * @param shift one that goes on and still fits, though load may be the likelier cause
 * @param all the history and the recent intervals together
 */
record Regime(
    List<ServiceInterval> history,
    List<ServiceInterval> recent,
    @Nullable LevelShift shift,
    TimeAttribution all) {
  /** Each pass removes one shift. A window with more of them has no normal to return to. */
  private static final int MAX_PASSES = 4;

  /** A level that was seen for less than this is no baseline to have slowed from. */
  private static final double LEAST_BASELINE_SECONDS = 15;

  /** What the search is told apart from the intervals; see {@link LevelShiftSearch}. */
  record Context(
      PoolTopology topology,
      TopologyHints hints,
      double cores,
      long deployedMillis,
      boolean continuing) {
    Context continuingSlowdown() {
      return new Context(topology, hints, cores, Long.MIN_VALUE, true);
    }
  }

  static Regime of(Context context, List<ServiceInterval> history, List<ServiceInterval> window) {
    List<ServiceInterval> recent = window;
    for (int pass = 1; ; pass++) {
      TimeAttribution all =
          new TimeAttribution(context.topology, joined(history, recent), context.hints);
      Regime steady = new Regime(history, recent, null, all);
      boolean continuing =
          context.continuing && !recent.isEmpty() && recent.get(0).equals(window.get(0));
      LevelShift found =
          Signal.all(steady, context.cores).stream()
              .flatMap(
                  signal ->
                      new LevelShiftSearch(signal, context.deployedMillis, continuing).shifts())
              .filter(
                  shift ->
                      shift.probability() > 0.5
                          || (shift.ongoing() && shift.lasting() && shift.slower()))
              .filter(shift -> !Signal.stretchedByCores(shift, steady, context.cores))
              .max(Comparator.comparingDouble(LevelShift::saving))
              .orElse(null);
      if (found == null) {
        return steady;
      }
      Regime regime = new Regime(history, recent, found, all);
      boolean stands =
          found.ongoing() && found.lasting() && (continuing || !regime.mayBeOnePause(found));
      double baselineSeconds = ServiceInterval.sum(regime.before()).seconds();
      if (stands
          && baselineSeconds
              >= (found.slower() ? LEAST_BASELINE_SECONDS : ServiceFit.LEAST_SECONDS)) {
        return new Regime(history, recent, Signal.located(found, regime), all);
      }
      if (pass == MAX_PASSES || found.probability() <= 0.5) {
        return steady;
      }
      // Where the level before it was the briefer, that was the blip.
      stands |= found.ongoing() && baselineSeconds < LEAST_BASELINE_SECONDS;
      recent = recent.stream().filter(stands ? found::holds : Predicate.not(found::holds)).toList();
    }
  }

  /**
   * One pause slows the two intervals that it straddles. Unlike a slowdown, it leaves the newest
   * gauge reading nearer to the old number of busy slots than to the new.
   */
  private boolean mayBeOnePause(LevelShift found) {
    if (!found.slower() || after(recent, found.afterMillis()).size() > 2) {
      return false;
    }
    PoolInfo pool =
        all.topology().pools().stream()
            .filter(one -> one.name().equals(found.station().name()))
            .findAny()
            .orElse(all.topology().top());
    ServiceInterval newest = recent.get(recent.size() - 1);
    double ratio =
        all.holdSeconds(newest, pool) / all.holdSeconds(ServiceInterval.sum(before()), pool);
    // The count at which the two Poisson means are equally likely.
    double even = all.busy(newest, pool) * (1 - 1 / ratio) / Math.log(ratio);
    return !(newest.pool(pool.name()).gauge() > even);
  }

  /** The shift that goes on, if it is the likelier explanation. */
  @Nullable LevelShift step() {
    return shift != null && shift.probability() > 0.5 ? shift : null;
  }

  /** Whether a step goes on that made a time longer. */
  boolean slower() {
    LevelShift step = step();
    return step != null && step.slower();
  }

  TimeAttribution presentTimes(TopologyHints hints) {
    return step() == null ? all : new TimeAttribution(all.topology(), since(), hints);
  }

  /** Whether the window's newest interval is among these, with enough work to judge by. */
  boolean seenLately(List<ServiceInterval> window) {
    return !recent.isEmpty()
        && recent.get(recent.size() - 1).equals(window.get(window.size() - 1))
        && TreeFit.completions(all, ServiceInterval.sum(recent)) >= ServiceFit.LEAST_COMPLETIONS;
  }

  List<ServiceInterval> whole() {
    return joined(history, recent);
  }

  List<ServiceInterval> before() {
    return shift == null
        ? whole()
        : joined(history, recent.stream().filter(Predicate.not(shift::holds)).toList());
  }

  List<ServiceInterval> since() {
    return shift == null ? whole() : after(recent, shift.settledMillis());
  }

  List<ServiceInterval> present() {
    return step() == null ? whole() : since();
  }

  static List<ServiceInterval> after(List<ServiceInterval> intervals, long millis) {
    return intervals.stream().filter(interval -> interval.endMillis() > millis).toList();
  }

  static List<ServiceInterval> joined(List<ServiceInterval> first, List<ServiceInterval> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}

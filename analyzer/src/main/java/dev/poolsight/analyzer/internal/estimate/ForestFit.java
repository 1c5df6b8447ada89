package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.mix.MixFit;
import dev.poolsight.analyzer.internal.model.Mix;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Fits each of a service's trees of pools.
 *
 * @param entrances null without listeners
 * @param offered the window at the present mix, with the work that arrived in place of that done
 */
record ForestFit(
    TreeFit.Present present,
    LoadHistory history,
    MixFit mix,
    @Nullable EntranceFit entrances,
    List<ServiceInterval> offered) {

  /**
   * The tree that requests visit.
   *
   * @param cold what is fitted while every replica is warming up
   */
  ServiceFit.Tree main(Changes changes, @Nullable Regime cold, long nowMillis) {
    double peak = history.peakPerSecond(nowMillis);
    Regime regime = cold == null ? changes.regime() : cold;
    ServiceFit.Tree tree =
        cold == null
            ? TreeFit.of(regime, changes.calm(), present, peak, true)
            : TreeFit.ofCold(cold, changes.regime(), present, peak);
    Mix classes = mix.mix(regime.present());
    tree = classes == null ? tree : tree.with(classes);
    if (entrances == null) {
      return tree;
    }
    return entrances.joined(
        tree,
        regime.presentTimes(present.hints()),
        regime.present().stream().map(ServiceInterval::measured).toList(),
        offered,
        peak);
  }

  /**
   * A tree that stands alone. The history is sorted by the main tree's load and cleared by its
   * steps, so this one takes only its peak from it.
   */
  ServiceFit.Tree other(PoolTopology topology) {
    Regime regime =
        Regime.of(
            new Regime.Context(topology, present.hints(), Double.NaN, Long.MIN_VALUE, false),
            List.of(),
            present.incidents().leftOutOf(present.series().intervals()));
    List<ServiceInterval> measured =
        history.history().stream().map(ServiceInterval::measured).toList();
    return TreeFit.of(
        regime,
        regime.slower() ? regime.before() : List.of(),
        present,
        ArrivalRate.sustained(regime.all(), measured),
        false);
  }
}

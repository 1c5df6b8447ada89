package dev.poolsight.analyzer.internal.mix;

import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.model.Mix;
import dev.poolsight.analyzer.internal.model.RequestClass;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.ClassTotals;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.MixChange;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The present mix of a service's requests, and what each class of them costs. */
public final class MixFit {
  /** Capacity is for the mix of this long. */
  private static final double PRESENT_SECONDS = 60;

  /** Earlier requests join those, this many seconds at a time, while they look the same. */
  private static final double EARLIER_SECONDS = 30;

  /** Lenient, since a false alarm only leaves the present mix with fewer requests to go by. */
  private static final double ALIKE_SIGMAS = 1.3;

  /** A class that has stopped keeps this much of its share, so that its pools stay in the model. */
  private static final double TRACE = 0.001;

  /** Of one station. */
  private record Costs(Cost visits, Cost time) {}

  private final List<PoolTopology> forest;
  private final List<ServiceInterval> intervals;
  private final Map<String, Double> sizes;
  private final double cores;
  private final ClassTotals present;
  private final List<String> seen;
  private final boolean moved;
  private @Nullable ClassCosts costs;
  private @Nullable Restatement restatement;

  /**
   * Finds the present mix. The costs are fitted only once they are needed.
   *
   * @param forest its first tree is the one that requests visit
   * @param all the history's levels, then the intervals that are not yet in them
   * @param sizes by pool; with the cores, NaN where unknown
   */
  public MixFit(
      List<PoolTopology> forest,
      List<ServiceInterval> all,
      List<ServiceInterval> window,
      Map<String, Double> sizes,
      double cores) {
    this.forest = forest;
    this.sizes = sizes;
    this.cores = cores;
    intervals = !forest.isEmpty() && forest.get(0).byRequestTimer() ? usable(all) : List.of();
    List<ServiceInterval> counted = usable(window);
    present = present(counted.isEmpty() ? intervals : counted);
    ClassTotals both = sum(intervals).plus(present);
    seen =
        IntStream.range(0, both.names().size())
            .filter(c -> both.completions(c) > 0)
            .mapToObj(both.names()::get)
            .toList();
    moved = !intervals.isEmpty() && seen.size() > 1 && hasMoved();
  }

  private static List<ServiceInterval> usable(List<ServiceInterval> intervals) {
    return intervals.stream()
        .filter(one -> one.classes().completions() > 0 && !one.failing())
        .toList();
  }

  /** The intervals as they would have been under the present mix. */
  public List<ServiceInterval> restate(List<ServiceInterval> measured) {
    return moved ? measured.stream().map(restatement()::restate).toList() : measured;
  }

  public LoadHistory restate(LoadHistory measured) {
    return measured.mapped(
        moved ? restatement()::restate : UnaryOperator.identity(), this::restate);
  }

  /** A history that grew from the restatement of an earlier one, as it is to be kept. */
  public LoadHistory measured(LoadHistory restated, LoadHistory earlier) {
    // A peak that still stands is kept as it was, so that restating it adds up no errors.
    Map<LoadHistory.Peak, LoadHistory.Peak> standing = new HashMap<>();
    earlier.peaks().forEach(peak -> standing.put(restate(peak).of(ClassTotals.NONE), peak));
    return restated.mapped(
        ServiceInterval::measured,
        peak -> standing.getOrDefault(peak.of(ClassTotals.NONE), peak.of(present)));
  }

  /** A peak of demand, as requests of the present mix. */
  private LoadHistory.Peak restate(LoadHistory.Peak peak) {
    return !intervals.isEmpty() && MixChange.isClear(peak.mix(), present)
        ? new LoadHistory.Peak(
            peak.hour(), peak.perSecond() * restatement().weight(peak.mix()), present)
        : peak;
  }

  /**
   * The classes; null where requests are not told apart.
   *
   * @param fitted the restated intervals that the service's network is fitted to
   */
  public @Nullable Mix mix(List<ServiceInterval> fitted) {
    if (intervals.isEmpty()) {
      return null;
    } else if (seen.size() == 1) {
      return new Mix(List.of(new RequestClass(seen.get(0), 1, Map.of())), Map.of());
    }
    PoolTopology topology = forest.get(0);
    // After a change in the service, only what followed it tells the costs.
    List<ServiceInterval> since = usable(fitted.stream().map(ServiceInterval::measured).toList());
    ClassCosts now =
        since.isEmpty() || since.size() == intervals.size()
            ? costs()
            : new ClassCosts(topology, since, costs().names);
    double[] shares = shares();
    Map<Station.Id, Costs> stations = new LinkedHashMap<>();
    for (PoolInfo pool : topology.pools()) {
      ClassCosts.Pool in = now.pools.get(pool.name());
      if (in != null) {
        stations.put(
            Station.Id.pool(pool.name()),
            new Costs(in.visits(), now.untruncated(pool, in, in.own())));
      }
    }
    if (now.cpu != null) {
      stations.put(
          Station.Id.CPU,
          new Costs(
              Objects.requireNonNull(now.pools.get(topology.top().name())).visits(), now.cpu));
    }
    List<RequestClass> classes = new ArrayList<>();
    for (int c = 0; c < shares.length; c++) {
      if (shares[c] > 0) {
        double[] alone = new double[shares.length];
        alone[c] = 1;
        Map<Station.Id, RequestClass.Demand> demands = new HashMap<>();
        stations.forEach(
            (id, in) ->
                demands.put(
                    id,
                    new RequestClass.Demand(
                        ratio(in.visits, alone, shares),
                        ratio(in.time, alone, shares),
                        in.time.ratioError(alone, shares))));
        classes.add(new RequestClass(now.names.get(c), shares[c], demands));
      }
    }
    Map<Station.Id, Double> errors = new HashMap<>();
    if (moved) {
      stations.forEach(
          (id, in) ->
              errors.put(
                  id,
                  Math.hypot(
                      in.time.ratioError(shares, now.shares) / ratio(in.time, shares, now.shares),
                      in.time.samplingError(shares, present.completions()))));
      errors.values().removeIf(error -> !(error > 0 && Double.isFinite(error)));
    }
    return new Mix(classes, errors);
  }

  private static double ratio(Cost cost, double[] shares, double[] baseShares) {
    return cost.of(baseShares) > 0 ? cost.of(shares) / cost.of(baseShares) : 1;
  }

  private double[] shares() {
    double[] shares = costs().counts(present);
    Arrays.setAll(
        shares, c -> Math.max(shares[c] / present.completions(), TRACE * costs().shares[c]));
    double sum = Arrays.stream(shares).sum();
    return Arrays.stream(shares).map(share -> share / sum).toArray();
  }

  private ClassCosts costs() {
    if (costs == null) {
      // A class that has only just begun matters as much as one that took as large a share before.
      Map<String, Double> timeShares = new HashMap<>();
      for (ClassTotals totals : List.of(sum(intervals), present)) {
        for (int c = 0; c < totals.names().size(); c++) {
          timeShares.merge(
              totals.names().get(c), totals.seconds(c) / totals.seconds(), Double::sum);
        }
      }
      costs = new ClassCosts(forest.get(0), intervals, ClassTotals.costliest(timeShares));
    }
    return costs;
  }

  private Restatement restatement() {
    if (restatement == null) {
      restatement = new Restatement(costs(), shares(), intervals, sizes, cores);
    }
    return restatement;
  }

  private static ClassTotals present(List<ServiceInterval> window) {
    List<ServiceInterval> newest = ServiceInterval.last(window, PRESENT_SECONDS);
    ClassTotals mix = sum(newest);
    for (int end = window.size() - newest.size(); end > 0; ) {
      List<ServiceInterval> earlier = ServiceInterval.last(window.subList(0, end), EARLIER_SECONDS);
      ClassTotals more = sum(earlier);
      if (MixChange.exceeds(more, mix, ALIKE_SIGMAS, MixChange.LEAST_DISTANCE)) {
        break;
      }
      mix = mix.plus(more);
      end -= earlier.size();
    }
    return mix;
  }

  /** Whether any interval, any minute or all of them together had another mix than the present. */
  private boolean hasMoved() {
    for (int end = intervals.size(); end > 0; ) {
      List<ServiceInterval> minute =
          ServiceInterval.last(intervals.subList(0, end), PRESENT_SECONDS);
      if (MixChange.isClear(sum(minute), present)
          || minute.stream().anyMatch(one -> MixChange.isClear(one.classes(), present))) {
        return true;
      }
      end -= minute.size();
    }
    return MixChange.isClear(sum(intervals), present);
  }

  private static ClassTotals sum(List<ServiceInterval> intervals) {
    return intervals.stream()
        .map(ServiceInterval::classes)
        .reduce(ClassTotals.NONE, ClassTotals::plus);
  }
}

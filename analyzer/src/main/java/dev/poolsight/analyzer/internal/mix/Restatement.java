package dev.poolsight.analyzer.internal.mix;

import dev.poolsight.analyzer.internal.observe.ClassTotals;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * Turns an interval into the one that the present mix would have given at the same pressure: as
 * many requests as keep the tightest station as busy as it was. Its waits then still hold, and a
 * search for shifts or hidden stations sees one kind of request throughout.
 */
final class Restatement {
  /** Cores less busy than this hold nothing up, so a pool that may hide a queue counts instead. */
  private static final double CORES_MATTER_FROM = 0.45;

  private final ClassCosts costs;
  private final double[] shares;
  private final IdentityHashMap<ServiceInterval, ServiceInterval> done = new IdentityHashMap<>();

  /** What each class takes of each bounded station, over its servers. */
  private final List<ToDoubleFunction<double[]>> pressures = new ArrayList<>();

  Restatement(
      ClassCosts costs,
      double[] shares,
      List<ServiceInterval> intervals,
      Map<String, Double> sizes,
      double cores) {
    this.costs = costs;
    this.shares = shares;
    for (PoolInfo pool : costs.topology.pools()) {
      ClassCosts.Pool fitted = costs.pools.get(pool.name());
      double size = sizes.getOrDefault(pool.name(), Double.NaN);
      if (fitted != null && size >= 1 && Double.isFinite(size)) {
        Cost hold = costs.untruncated(pool, fitted, fitted.hold());
        pressures.add(mix -> hold.of(mix) / size);
      }
    }
    Cost cpu = costs.cpu;
    if (cpu != null
        && cores > 0
        && (pressures.isEmpty()
            || intervals.stream()
                .anyMatch(
                    one ->
                        Math.max(one.cpu().busy(), restate(one).cpu().busy())
                            > CORES_MATTER_FROM * cores))) {
      pressures.add(mix -> cpu.of(mix) / cores);
      done.clear();
    }
  }

  /** How many requests of the present mix one request of another is worth. */
  double weight(ClassTotals mix) {
    double weight = pressure(costs.counts(mix)) / mix.completions() / pressure(shares);
    return weight > 0 && Double.isFinite(weight) ? weight : 1;
  }

  /** One whose mix is unknown stays as it is. */
  ServiceInterval restate(ServiceInterval measured) {
    return measured.classes().completions() > 0
        ? done.computeIfAbsent(measured, one -> new Restated(one).interval())
        : measured;
  }

  private double pressure(double[] mix) {
    double highest = 0;
    for (ToDoubleFunction<double[]> station : pressures) {
      highest = Math.max(highest, station.applyAsDouble(mix));
    }
    return highest;
  }

  private final class Restated {
    private final ServiceInterval measured;
    private final double weight;
    private final double[] counts;
    private final double[] newCounts;
    private final Map<String, Usage> pools;

    Restated(ServiceInterval measured) {
      this.measured = measured;
      weight = weight(measured.classes());
      // A replica whose mix is unknown is taken to have had that of the others.
      double known = measured.classes().completions();
      double count = Math.max(known, measured.requests().completions());
      counts =
          Arrays.stream(costs.counts(measured.classes()))
              .map(each -> each * count / known)
              .toArray();
      newCounts = Arrays.stream(shares).map(share -> share * weight * count).toArray();
      pools = new HashMap<>(measured.pools());
    }

    ServiceInterval interval() {
      PoolInfo top = costs.topology.top();
      Usage requests = usage(top, measured.requests());
      double longer = ratio(requests.holdSeconds(), measured.requests().holdSeconds());
      pools.computeIfPresent(
          top.name(),
          (name, threads) ->
              threads.restated(
                  weight * threads.completions(), longer * threads.holdSeconds(), longer));
      Usage cpu = measured.cpu();
      Usage failures = measured.failures();
      return new ServiceInterval(
          measured.endMillis(),
          measured.seconds(),
          measured.replicaSeconds(),
          requests,
          failures.restated(
              weight * failures.completions(), longer * failures.holdSeconds(), longer),
          costs.cpu == null ? cpu : cpu.withHoldSeconds(restate(costs.cpu, cpu.holdSeconds(), cpu)),
          pools,
          ClassTotals.NONE,
          measured);
    }

    /** A pool's own time is restated apart from that beneath it, so that their noise cancels. */
    private Usage usage(PoolInfo pool, Usage seen) {
      ClassCosts.Pool fitted = costs.pools.get(pool.name());
      if (fitted == null) {
        return seen;
      }
      double inside = 0;
      double newInside = 0;
      for (PoolInfo child : costs.topology.children(pool)) {
        Usage inner = measured.pools().get(child.name());
        if (inner != null) {
          Usage restated = usage(child, inner);
          pools.put(child.name(), restated);
          inside += timedSeconds(child, inner);
          newInside += timedSeconds(child, restated);
        }
      }
      double hold =
          Math.max(0, restate(fitted.beside(), seen.holdSeconds() - inside, seen) + newInside);
      double gauge = restate(fitted.hold(), seen.busySeconds(), seen);
      return seen.restated(
          restate(fitted.visits(), seen.completions(), seen),
          hold,
          seen.timed() ? ratio(hold, seen.holdSeconds()) : ratio(gauge, seen.busySeconds()));
    }

    /** The parent's time that the timers of a pool beneath it account for. */
    private double timedSeconds(PoolInfo pool, Usage usage) {
      ClassCosts.Pool fitted = costs.pools.get(pool.name());
      if (fitted == null || !usage.timed()) {
        return 0;
      }
      double held =
          Math.max(0, usage.holdSeconds() - fitted.hold().backgroundPerSecond * usage.seconds());
      return costs.heldRatio(pool) * (held + (usage.waitSeconds() > 0 ? usage.waitSeconds() : 0));
    }

    private double restate(Cost cost, double total, Usage of) {
      return Math.max(Math.min(0, total), cost.restate(total, of.seconds(), counts, newCounts));
    }
  }

  private static double ratio(double restated, double measured) {
    return measured > 0 ? restated / measured : 1;
  }
}

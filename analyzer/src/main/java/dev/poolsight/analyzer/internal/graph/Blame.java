package dev.poolsight.analyzer.internal.graph;

import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.estimate.Slowdown;
import dev.poolsight.analyzer.internal.health.Trouble;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads from one service's fit how much of its trouble lies in each pool that leads elsewhere. */
record Blame(ServiceFit fit, ServiceFit.Tree main) {
  /** These start in the service itself, however long its calls take. */
  private static final Set<Trouble.Kind> OWN_FAULTS =
      Set.of(Trouble.Kind.DEADLOCK, Trouble.Kind.CORES_FULL);

  static Condition condition(ServiceFit fit) {
    if (fit.trees().isEmpty() || (!fit.health().troubled() && fit.slowdown() == null)) {
      return Condition.CALM;
    }
    Blame blame = new Blame(fit, fit.trees().get(0));
    return new Condition(
        blame.level(), false, blame.where(), blame.startsHere() ? Map.of() : blame.byPool());
  }

  private Condition.Level level() {
    boolean changed =
        fit.slowdown() != null
            || fit.health().troubles().stream()
                .anyMatch(seen -> seen.kind() != Trouble.Kind.OVERLOAD);
    return hanging()
        ? Condition.Level.HANGING
        : changed ? Condition.Level.TROUBLED : Condition.Level.OVERLOADED;
  }

  private boolean hanging() {
    return fit.health().troubles().stream()
        .anyMatch(seen -> seen.isOutage() || seen.kind() == Trouble.Kind.STALLED);
  }

  private Station.@Nullable Id where() {
    Slowdown slowdown = fit.slowdown();
    if (slowdown != null && !fit.health().faulted()) {
      return slowdown.station();
    }
    Trouble first = fit.health().troubles().get(0);
    if (first.kind() == Trouble.Kind.CORES_FULL) {
      return Station.Id.CPU;
    }
    return first.pool() == null ? null : Station.Id.pool(first.pool());
  }

  private boolean startsHere() {
    List<Trouble> troubles = fit.health().troubles();
    return !troubles.isEmpty() && OWN_FAULTS.contains(troubles.get(0).kind());
  }

  private Map<String, Double> byPool() {
    Map<String, Double> blame = new HashMap<>();
    for (ServiceFit.Pool pool : main.pools()) {
      if (pool.info().role() == PoolInfo.Role.BORROWED) {
        double share = Math.max(slownessRatio(pool), failureRatio(pool));
        boolean unseen = hanging() && share < Condition.EXPLAINS_RATIO;
        blame.put(pool.info().name(), unseen ? Double.NaN : share);
      }
    }
    return blame;
  }

  private double slownessRatio(ServiceFit.Pool pool) {
    Slowdown slowdown = fit.slowdown();
    if (slowdown == null || hanging()) {
      return timeRatio(pool);
    } else if (slowdown.station().name().equals(pool.info().name())) {
      return 1;
    }
    // A slowdown somewhere else leaves this pool only the part of the rise that it does not
    // explain.
    double rise = main.latencySeconds() * (1 - 1 / slowdown.latencyRatio());
    double elsewhere =
        PoolInfo.isCall(slowdown.station().name())
            ? 0
            : ratio(slowdown.toSeconds() - slowdown.fromSeconds(), rise);
    return Math.min(timeRatio(pool), 1 - elsewhere);
  }

  /** The share of the work under way in the pool above that is inside this one. */
  private double timeRatio(ServiceFit.Pool pool) {
    // Timers are exact but miss what has not ended; a pool's status falls back on its gauge.
    double byTimers =
        ratio(
            pool.perSecond() * pool.holdSeconds(),
            main.demand().perSecond() * main.latencySeconds());
    double above =
        main.pools().stream()
            .filter(other -> other.info().name().equals(pool.parent()))
            .mapToDouble(other -> other.pressure().busy())
            .findFirst()
            .orElse(Double.NaN);
    return Math.max(byTimers, ratio(pool.pressure().busy(), above));
  }

  private double failureRatio(ServiceFit.Pool pool) {
    boolean failing =
        fit.health().troubles().stream().anyMatch(seen -> seen.kind() == Trouble.Kind.FAILING);
    return failing ? ratio(pool.rejectionsPerSecond(), main.demand().failuresPerSecond()) : 0;
  }

  /** From 0 to 1, and 0 if either is unknown. */
  private static double ratio(double part, double whole) {
    return part > 0 && whole > 0 ? Math.min(1, part / whole) : 0;
  }
}

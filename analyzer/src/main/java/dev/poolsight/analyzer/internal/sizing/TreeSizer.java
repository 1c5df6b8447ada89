package dev.poolsight.analyzer.internal.sizing;

import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Skew;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.nested.NestedPools;
import dev.poolsight.analyzer.queue.MultiServerQueue;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds the smallest pools that together carry a demand with headroom. */
public final class TreeSizer {
  /** The last few per cent of a hard limit would take pools without end. */
  private static final double OF_CEILING = 0.97;

  /** Pools that already reach this much of a hard limit gain nothing worth a change. */
  private static final double NEAR_CEILING = 0.92;

  /** A connection costs the database memory and a process; a thread costs far less. */
  private static final double INNER_SLOT_COST = 4;

  /** The search adds a tenth to a pool at each step, so this many reach 300 times its start. */
  private static final int MAX_STEPS = 60;

  private static final double STEP_RATIO = 0.1;

  /** The last step towards a capacity is not worth a slot, so this share of it counts as all. */
  private static final double REACHED_RATIO = 0.985;

  /** Spare threads may be taken away while the service keeps this share of its capacity. */
  private static final double KEPT_RATIO = 0.98;

  /** A step that gains less than this is lost in the solver's own rounding. */
  private static final double LEAST_STEP_GAIN = 1.001;

  /** Threads keep room for this many times the target, so that they do not become the limit. */
  private static final double SPARE_THREADS_FACTOR = 1.5;

  private final Network model;
  private final Goal goal;
  private final List<Station> pools;
  private final Map<String, Integer> sizes = new HashMap<>();
  private final Map<String, Sizes.Reason> reasons = new HashMap<>();

  /** Each step of the search starts from sizes that the step before has solved. */
  private final Map<Map<String, Integer>, Double> capacities = new HashMap<>();

  TreeSizer(Network model, Goal goal) {
    this.model = model;
    this.goal = goal;
    pools =
        model.pools().stream()
            .filter(layer -> layer.bounded() && model.holdSeconds(layer) > 0)
            .toList();
  }

  /** What the cores, or a hidden layer, allow however large the pools. */
  public static double ceilingPerSecond(Network model, Station.Id part) {
    Skew skew = model.skew();
    double uneven =
        !part.kind().shared() && skew != null && !skew.sharedQueue()
            ? skew.shareRatio() * skew.cpuRatio()
            : 1;
    return model.boundPerSecond(model.station(part)) * model.calibration() / uneven;
  }

  /** Replicas that carry the demand with today's sizes; no more than a shared limit can use. */
  public static int replicas(Network model, Goal goal) {
    if (!model.assignments().isEmpty()) {
      return ListenerSizer.replicas(model, goal);
    }
    double shared =
        model.limits().stream()
            .filter(station -> station.kind().shared())
            .mapToDouble(station -> NEAR_CEILING * ceilingPerSecond(model, station.id()))
            .reduce(Double.POSITIVE_INFINITY, Math::min);
    return goal.replicas(model.withoutShared().capacityPerSecond() / model.replicas(), shared);
  }

  Sizes size(boolean cpuFull) {
    Station.Id ceiling = null;
    double target = goal.capacityPerSecond();
    for (Station station : model.limits()) {
      Station.Id part = station.id();
      if (part.kind() != Station.Kind.POOL && OF_CEILING * ceilingPerSecond(model, part) < target) {
        target = OF_CEILING * ceilingPerSecond(model, part);
        ceiling = part;
      }
    }
    for (Station pool : pools) {
      start(pool, target, ceiling == null);
    }
    growTo(target);
    if (ceiling != null) {
      holdAt(ceiling);
    } else if (cpuFull) {
      for (Station pool : pools) {
        if (size(pool) > pool.size()) {
          set(pool, pool.size(), Sizes.Reason.CPU);
          ceiling = Station.Id.CPU;
        }
      }
    }
    keepSpareThreads(target);
    Map<String, Sizes.Size> result = new LinkedHashMap<>();
    for (Station pool : pools) {
      result.put(pool.name(), finish(pool, result));
    }
    return new Sizes(result, ceiling, capacity(Sizes.needed(result)));
  }

  /** The size that the pool would need if no other ever held it up. */
  private void start(Station pool, double target, boolean meetWait) {
    double hold = model.holdSeconds(pool);
    double visits = model.visitsPerRequest(pool) / model.replicas();
    double slots = target * visits * hold;
    int unusable = (int) Math.ceil(pool.backgroundBusy() - 1e-9);
    // With one slot, one slow request stops all the others.
    set(
        pool,
        (int)
            Math.min(
                NestedPools.MAX_SIZE,
                Math.max(Math.min(2, pool.size()), Math.ceil(slots - 1e-9) + unusable)),
        Sizes.Reason.HEADROOM);
    double borrows = goal.demandPerSecond() * visits;
    if (meetWait && borrows > 0 && slots < NestedPools.MAX_SIZE / 2.0) {
      double exponentialWait = goal.waitSeconds(hold) / pool.waitRatio();
      int forWait =
          MultiServerQueue.of(borrows, 1, hold).smallestSizeForMeanWait(exponentialWait) + unusable;
      if (forWait > size(pool)) {
        set(pool, forWait, Sizes.Reason.WAIT_TARGET);
      }
    }
    sizes.put(pool.name(), Math.min(size(pool), goal.boundsOf(pool.name()).max()));
  }

  /** Pools that wait on each other need more than each would alone: adds what helps most. */
  private void growTo(double target) {
    double capacity = capacity(sizes);
    for (int step = 0; step < MAX_STEPS && capacity < REACHED_RATIO * target; step++) {
      Station best = null;
      double bestWorth = 0;
      double bestCapacity = capacity;
      for (Station pool : pools) {
        int size = size(pool);
        int larger = larger(pool);
        double reached = larger > size ? capacityWith(pool, larger) : 0;
        double worth =
            (Math.min(reached, target) - capacity)
                / (larger - size)
                / (pool.parent() == null ? 1 : INNER_SLOT_COST);
        if (reached > LEAST_STEP_GAIN * capacity && worth > bestWorth) {
          best = pool;
          bestWorth = worth;
          bestCapacity = reached;
        }
      }
      if (best == null) {
        break;
      }
      set(best, larger(best), Sizes.Reason.HEADROOM);
      capacity = bestCapacity;
    }
    for (Station pool : pools) {
      if (capacity < REACHED_RATIO * target && size(pool) == goal.boundsOf(pool.name()).max()) {
        reasons.put(pool.name(), Sizes.Reason.MAXIMUM);
      }
    }
  }

  /**
   * Threads are cheap, so shrinking the top pool must not make it the limit in place of the pools
   * beneath. It keeps, of what it has, enough to use them, up to half as much again as the target.
   */
  private void keepSpareThreads(double target) {
    Station top = model.top();
    Station hidden = model.hiddenBeneath(top);
    if (pools.size() < 2
        || !pools.get(0).equals(top)
        || size(top) >= top.size()
        || (hidden != null && hidden.contention() > 0)) {
      return;
    }

    double aim =
        Math.min(SPARE_THREADS_FACTOR * target, KEPT_RATIO * capacityWith(top, top.size()));
    int size = size(top);
    while (size < top.size() && capacityWith(top, size) < aim) {
      size = Math.min(top.size(), size + Math.max(1, (int) (2 * STEP_RATIO * size)));
    }
    sizes.put(top.name(), size);
  }

  /** At a hard limit, pools keep some headroom if they have it, but never grow for its sake. */
  private void holdAt(Station.Id ceiling) {
    Sizes.Reason reason =
        ceiling.kind() == Station.Kind.CPU ? Sizes.Reason.CPU : Sizes.Reason.DOWNSTREAM;
    Station hidden = model.first(Station.Kind.HIDDEN);
    // Where crowding hurts, spare slots may cost no more than the share left below the ceiling.
    double harmless =
        hidden == null
            ? Double.POSITIVE_INFINITY
            : (1 - OF_CEILING) / hidden.contention() / model.replicas();
    boolean nearAlready =
        model.capacityPerSecond()
            >= NEAR_CEILING
                * Math.min(ceilingPerSecond(model, ceiling), capacity(sizes) / OF_CEILING);
    for (Station pool : pools) {
      int enough = size(pool);
      int roomy =
          (int)
              Math.min(
                  Math.ceil(enough / goal.utilisation()),
                  model.hiddenBeneath(pool) == null ? NestedPools.MAX_SIZE : enough + harmless);
      set(
          pool,
          pool.size() >= enough || nearAlready ? Math.min(pool.size(), roomy) : enough,
          reason);
    }
  }

  private Sizes.Size finish(Station pool, Map<String, Sizes.Size> above) {
    Goal.Bounds bounds = goal.boundsOf(pool.name());
    Station parent = model.findPool(pool.parent());
    int deadlockFloor = 1;
    if (parent != null && parent.bounded()) {
      Sizes.Size advised = above.get(parent.name());
      int callers = advised == null ? parent.size() : advised.needed();
      // The parent's advice may never be applied, so the floor must hold at either size.
      deadlockFloor = Goal.deadlockFloor(Math.max(callers, parent.size()), bounds.heldAtOnce());
      double useful = (double) callers * bounds.heldAtOnce() + Math.ceil(pool.backgroundBusy());
      if (size(pool) > useful && pool.heldRatio() == 1) {
        set(pool, (int) useful, Sizes.Reason.PARENT);
      }
    }
    return Sizes.Size.withRange(
        Math.max(size(pool), Math.min(pool.size(), bounds.seenBusy())),
        reasons.getOrDefault(pool.name(), Sizes.Reason.HEADROOM),
        goal,
        pool.name(),
        deadlockFloor);
  }

  private double capacity(Map<String, Integer> tried) {
    return capacities.computeIfAbsent(
        Map.copyOf(tried), key -> model.withSizes(key).capacityPerSecond());
  }

  /** The capacity with the sizes so far, but for this one. */
  private double capacityWith(Station pool, int size) {
    Map<String, Integer> tried = new HashMap<>(sizes);
    tried.put(pool.name(), size);
    return capacity(tried);
  }

  private int larger(Station pool) {
    int step = Math.max(1, (int) (STEP_RATIO * size(pool)));
    return Math.min(goal.boundsOf(pool.name()).max(), size(pool) + step);
  }

  private int size(Station pool) {
    return sizes.getOrDefault(pool.name(), pool.size());
  }

  private void set(Station pool, int size, Sizes.Reason reason) {
    sizes.put(pool.name(), size);
    reasons.put(pool.name(), reason);
  }
}

package dev.poolsight.analyzer.internal.attribution;

import static dev.poolsight.analyzer.internal.math.Unknown.orZero;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One tree of a service's pools.
 *
 * @param pools the top first, and every parent before its children; the top is {@link
 *     PoolInfo#UNSEEN} when requests are timed but their pool is not reported
 * @param byRequestTimer whether the top's work is read from the request timer, which leaves out
 *     probes and tells failures apart
 * @param links by pool, those of the whole service
 * @param rivals what the first tree is instead, if an undecided executor is the other thing
 */
public record PoolTopology(
    List<PoolInfo> pools,
    Map<String, String> parents,
    boolean byRequestTimer,
    Map<String, Link> links,
    List<PoolTopology> rivals) {
  private static final PoolInfo UNSEEN =
      new PoolInfo(PoolInfo.UNSEEN, "requests", PoolInfo.Role.REQUEST, "threads", false, null);

  /** The probability of each rival. It is fixed, so that the interval does not flicker. */
  public static final double RIVAL_PROBABILITY = 0.3;

  public PoolInfo top() {
    return pools.get(0);
  }

  public PoolInfo parent(PoolInfo pool) {
    return pools.stream()
        .filter(other -> other.name().equals(parents.get(pool.name())))
        .findFirst()
        .orElseThrow();
  }

  public List<PoolInfo> children(PoolInfo parent) {
    return pools.stream().filter(pool -> parent.name().equals(parents.get(pool.name()))).toList();
  }

  /** The share of a pool's time, waits included, for which a slot of another is held. */
  public double heldRatio(PoolInfo holder, PoolInfo pool) {
    Link link = links.get(pool.name());
    return link != null
        ? link.heldRatio(holder.name())
        : holder.name().equals(parents.get(pool.name())) ? 1 : 0;
  }

  /** Whether any request waits for what it sends to a pool. */
  public boolean delaysRequests(PoolInfo pool) {
    return pool.equals(top())
        || pools.stream().anyMatch(holder -> heldRatio(holder, pool) > 0 && delaysRequests(holder));
  }

  /**
   * Every pool in exactly one tree. The first tree is the one whose throughput is the service's.
   *
   * @param intervals those that show how the service works when nothing is wrong
   * @param remembered the links that were last found, which stand until the data speak against them
   */
  public static List<PoolTopology> forest(
      List<PoolInfo> pools,
      List<ServiceInterval> intervals,
      ServiceInterval total,
      TopologyHints hints,
      Map<String, Link> remembered) {
    boolean timed =
        hints.pipeline().isEmpty()
            && total.requests().completions() + total.failures().completions() > 0;
    PoolInfo top = top(pools.stream().filter(pool -> !pool.isCall()).toList(), total, timed, hints);
    if (top == null) {
      return List.of();
    }
    timed = top.role() == PoolInfo.Role.REQUEST && total.requests().seconds() > 0;
    // With no requests and one working executor, nothing else can be borrowing connections.
    boolean loneWorker =
        top.role() == PoolInfo.Role.STANDALONE
            && pools.stream()
                    .filter(
                        pool ->
                            pool.role() == PoolInfo.Role.STANDALONE
                                && total.pool(pool.name()).completions() > 0)
                    .count()
                == 1;
    Map<String, String> parents = new HashMap<>();
    for (PoolInfo pool : pools) {
      String said = hints.parents().get(pool.name());
      if (pool.equals(top) || hints.pipeline().contains(pool.name())) {
        continue;
      }
      if (said != null) {
        parents.put(pool.name(), said);
      } else if (pool.role() == PoolInfo.Role.BORROWED
          && hints.pipeline().isEmpty()
          && (top.role() == PoolInfo.Role.REQUEST || loneWorker)) {
        parents.put(pool.name(), top.name());
      }
    }
    Structure structure = new Structure(pools, top, timed, intervals, hints, remembered);
    UnaryOperator<Map<String, Link>> withCalls =
        timed && hints.pipeline().isEmpty()
            ? found -> CallOverlap.addTo(found, pools, top, intervals, total, hints)
            : UnaryOperator.identity();
    Map<String, Link> links = withCalls.apply(structure.links());
    List<PoolTopology> rivals = new ArrayList<>();
    for (Map<String, Link> other : structure.rivals(total)) {
      rivals.add(
          take(top, new ArrayList<>(pools), parents, timed, withCalls.apply(other), List.of()));
    }
    List<PoolInfo> left = new ArrayList<>(pools);
    List<PoolTopology> forest = new ArrayList<>();
    forest.add(take(top, left, parents, timed, links, rivals));
    for (String stage : hints.pipeline()) {
      left.stream()
          .filter(pool -> pool.name().equals(stage))
          .findFirst()
          .ifPresent(pool -> forest.add(take(pool, left, parents, false, links, List.of())));
    }
    while (!left.isEmpty()) {
      // Parents that form a circle leave no top; the first of them then stands in.
      PoolInfo next =
          left.stream()
              .filter(
                  pool ->
                      left.stream()
                          .noneMatch(other -> other.name().equals(parents.get(pool.name()))))
              .findFirst()
              .orElse(left.get(0));
      forest.add(take(next, left, parents, false, links, List.of()));
    }
    return forest;
  }

  private static @Nullable PoolInfo top(
      List<PoolInfo> pools, ServiceInterval total, boolean timed, TopologyHints hints) {
    Comparator<PoolInfo> byWork =
        Comparator.<PoolInfo>comparingDouble(pool -> orZero(total.pool(pool.name()).busy()))
            .thenComparingDouble(pool -> orZero(total.pool(pool.name()).completions()));
    for (PoolInfo pool : pools) {
      if (!hints.pipeline().isEmpty() && pool.name().equals(hints.pipeline().get(0))) {
        return pool;
      }
    }
    PoolInfo server =
        pools.stream()
            .filter(pool -> pool.role() == PoolInfo.Role.REQUEST)
            .max(byWork)
            .orElse(null);
    PoolInfo worker =
        pools.stream()
            .filter(
                pool ->
                    pool.role() != PoolInfo.Role.REQUEST
                        && hints
                            .parents()
                            .getOrDefault(pool.name(), TopologyHints.NO_PARENT)
                            .equals(TopologyHints.NO_PARENT)
                        && total.pool(pool.name()).completions() > 0)
            .max(
                Comparator.<PoolInfo, Boolean>comparing(
                        pool -> pool.role() == PoolInfo.Role.STANDALONE)
                    .thenComparing(byWork))
            .orElse(null);
    if (timed) {
      return server == null ? UNSEEN : server;
    }
    // With a request timer that shows only probes, the work is wherever else it is done.
    boolean serving =
        server != null
            && total.requests().seconds() == 0
            && total.pool(server.name()).completions() > 0;
    if (serving || worker == null) {
      return server != null ? server : pools.stream().max(byWork).orElse(null);
    }
    return worker;
  }

  private static PoolTopology take(
      PoolInfo top,
      List<PoolInfo> left,
      Map<String, String> usualParents,
      boolean timed,
      Map<String, Link> links,
      List<PoolTopology> rivals) {
    Map<String, String> allParents = new HashMap<>(usualParents);
    links.forEach(
        (pool, link) -> {
          if (top.role() == PoolInfo.Role.REQUEST && link.kind() != Link.Kind.BACKGROUND) {
            allParents.put(pool, link.parent(top.name()));
          }
        });
    left.remove(top);
    List<PoolInfo> tree = new ArrayList<>(List.of(top));
    Map<String, String> parents = new HashMap<>();
    for (int i = 0; i < tree.size(); i++) {
      String parent = tree.get(i).name();
      for (PoolInfo pool : List.copyOf(left)) {
        if (parent.equals(allParents.get(pool.name()))) {
          left.remove(pool);
          tree.add(pool);
          parents.put(pool.name(), parent);
        }
      }
    }
    return new PoolTopology(tree, parents, timed, links, rivals);
  }
}

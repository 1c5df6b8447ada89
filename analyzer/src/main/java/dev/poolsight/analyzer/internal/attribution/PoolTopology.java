package dev.poolsight.analyzer.internal.attribution;

import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One tree of a service's pools.
 *
 * @param pools the top first, and every parent before its children; the top is {@link
 *     PoolInfo#UNSEEN} when requests are timed but their pool is not reported
 * @param byRequestTimer whether the top's work is read from the request timer, which leaves out
 *     probes and tells failures apart
 * @param links by pool, those of the whole service
 */
public record PoolTopology(
    List<PoolInfo> pools,
    Map<String, String> parents,
    boolean byRequestTimer,
    Map<String, Link> links) {
  private static final PoolInfo UNSEEN =
      new PoolInfo(PoolInfo.UNSEEN, "requests", PoolInfo.Role.REQUEST, "threads", false, null);

  /** The time in an executor that requests wait for is between these shares of their own. */
  private static final double LEAST_WAITED_SHARE = 0.6;

  private static final double MOST_WAITED_SHARE = 1 + BackgroundUse.LEAST_SHARE;

  /** A task or two may be queued only because they have just been handed over. */
  private static final double LEAST_QUEUE = 2;

  /** It must match for this long, and for this share of the time that it was backed up. */
  private static final double LEAST_MATCHED_SECONDS = 15;

  private static final double LEAST_MATCHED_SHARE = 0.7;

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

  /**
   * Every pool in exactly one tree. The first tree is the one whose throughput is the service's.
   */
  public static List<PoolTopology> forest(
      List<PoolInfo> pools,
      List<ServiceInterval> intervals,
      ServiceInterval total,
      TopologyHints hints) {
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
          ? hints.pipeline().isEmpty() && (top.role() == PoolInfo.Role.REQUEST || loneWorker)
          : timed
              && pool.role() == PoolInfo.Role.STANDALONE
              && blocksRequests(pool, top, intervals)) {
        parents.put(pool.name(), top.name());
      }
    }
    List<PoolInfo> left = new ArrayList<>(pools);
    List<PoolTopology> forest = new ArrayList<>();
    forest.add(take(top, left, parents, timed));
    for (String stage : hints.pipeline()) {
      left.stream()
          .filter(pool -> pool.name().equals(stage))
          .findFirst()
          .ifPresent(pool -> forest.add(take(pool, left, parents, false)));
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
      forest.add(take(next, left, parents, false));
    }
    return forest;
  }

  private static @Nullable PoolInfo top(
      List<PoolInfo> pools, ServiceInterval total, boolean timed, TopologyHints hints) {
    Comparator<PoolInfo> byWork =
        Comparator.<PoolInfo>comparingDouble(pool -> known(total.pool(pool.name()).busy()))
            .thenComparingDouble(pool -> known(total.pool(pool.name()).completions()));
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

  /**
   * Whether requests must be waiting for this executor's tasks: whenever it had a queue, the tasks
   * in it were most of the requests under way, and never more. An executor that requests merely
   * hand work to matches that only by chance, and its queue adds nothing to their number.
   */
  private static boolean blocksRequests(
      PoolInfo pool, PoolInfo top, List<ServiceInterval> intervals) {
    double matchedSeconds = 0;
    double queuedSeconds = 0;
    WeightedRegression requestsByTasks = new WeightedRegression();
    for (ServiceInterval interval : intervals) {
      Usage usage = interval.pool(pool.name());
      double tasks = usage.busy() + usage.waiting();
      double requests = Callers.timed(interval);
      // A gauge is best compared with another that was read at the same moment.
      for (Usage other : List.of(interval.requests(), interval.pool(top.name()))) {
        if (!usage.timed() && Math.abs(other.gauge() - tasks) < Math.abs(requests - tasks)) {
          requests = other.gauge();
        }
      }
      requestsByTasks.add(tasks, requests, interval.seconds());
      if (usage.waiting() > Math.max(LEAST_QUEUE, usage.busy() / 2)) {
        queuedSeconds += interval.seconds();
        boolean matched =
            tasks > LEAST_WAITED_SHARE * requests && tasks < MOST_WAITED_SHARE * requests;
        matchedSeconds += matched ? interval.seconds() : 0;
      }
    }
    boolean alwaysQueued = queuedSeconds >= ServiceInterval.NEARLY * requestsByTasks.weight();
    return matchedSeconds >= LEAST_MATCHED_SECONDS
        && matchedSeconds > LEAST_MATCHED_SHARE * queuedSeconds
        && (alwaysQueued || requestsByTasks.slope() > LEAST_WAITED_SHARE);
  }

  private static PoolTopology take(
      PoolInfo top, List<PoolInfo> left, Map<String, String> allParents, boolean timed) {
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
    return new PoolTopology(tree, parents, timed, Map.of());
  }

  private static double known(double value) {
    return Double.isNaN(value) ? 0 : value;
  }
}

package dev.poolsight.analyzer.internal.attribution;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/**
 * Finds who waits for the executors that follow the requests, and what their tasks borrow.
 *
 * <p>Three things tell that one time lies within another: the outer has room for it, the two rise
 * and fall together, and the inner happens a whole number of times for each outer.
 */
final class LinkSearch {
  /** Requests wait for most executors, and tasks can overlap only where there are several. */
  private static final double NOT_AWAITED_NATS = -0.5;

  private static final double LONE_TASK_OVERLAPS_NATS = -4;

  /** The spread of a task's time over its mean where no histogram gives it. */
  private static final double USUAL_VARIATION = 0.7;

  /** The doubt in a share that theory gives, and in one that nothing does. */
  private static final double EXPECTED_SHARE_ERROR = 0.15;

  private static final double UNKNOWN_SHARE_ERROR = 0.5;

  /** Once for each is this much likelier than a fraction; k times, less so by k squared. */
  private static final double WHOLE_NATS = 3.5;

  /** Most pools have one kind of borrower, and that is the request threads. */
  private static final double TASKS_BORROW_NATS = -0.3;

  private static final double BOTH_BORROW_NATS = -1;

  /** Background work may explain a pool that is fuller than the requests could make it. */
  private static final double BACKGROUND_NATS = -5;

  /** Tasks seldom wait for another executor's, so that needs clear signs. */
  private static final double NESTED_NATS = -5;

  private final PoolInfo top;
  private final List<ServiceInterval> intervals;
  private final ServiceInterval total;
  private final Map<String, Link> remembered;
  private final double[] load;
  private final double meanLoad;
  private final Occupancy requests;
  private final boolean asynchronous;
  private final Map<String, Occupancy> inside = new HashMap<>();

  /** By pool, the share of its time that each other pool is held for. */
  private final Map<String, Map<String, Double>> held = new HashMap<>();

  private final List<String> executors = new ArrayList<>();
  private final Map<String, Double> tasksPerRequest;

  /**
   * Prepares a search.
   *
   * @param tasksPerRequest of each executor that follows the requests; NaN where it is not known
   */
  LinkSearch(
      PoolInfo top,
      List<ServiceInterval> intervals,
      ToDoubleFunction<ServiceInterval> loadOf,
      Map<String, Double> tasksPerRequest,
      Map<String, Link> remembered) {
    this.top = top;
    this.intervals = intervals;
    this.tasksPerRequest = tasksPerRequest;
    this.remembered = remembered;
    total = ServiceInterval.sum(intervals);
    load = intervals.stream().mapToDouble(loadOf).toArray();
    meanLoad = loadOf.applyAsDouble(total);
    requests = Occupancy.requests(intervals, top.name());
    asynchronous = Callers.outliveThreads(top.name(), total, intervals);
    executors.addAll(tasksPerRequest.keySet());
    // The larger is the surer, and may contain the smaller.
    executors.sort(
        Comparator.<String>comparingDouble(name -> -inside(name).mean)
            .thenComparing(Comparator.naturalOrder()));
  }

  /**
   * The links of the executors, and of those of these pools that their tasks borrow from.
   *
   * @param probabilities by executor, that it follows the requests
   * @param awaited the executors that requests are known to wait for
   */
  Map<String, Link> links(
      List<String> borrowed, Map<String, Double> probabilities, Set<String> awaited) {
    executors.forEach(executor -> findWaiter(executor, awaited.contains(executor)));
    borrowed.forEach(this::findBorrowers);
    // What the request threads borrow is now known, and no longer blurs their waits.
    executors.forEach(executor -> findWaiter(executor, awaited.contains(executor)));
    Map<String, Link> links = new HashMap<>();
    for (String executor : executors) {
      links.put(
          executor,
          new Link(kind(executor), probabilities.getOrDefault(executor, 1.0), held(executor)));
    }
    for (String pool : borrowed) {
      if (held(pool).getOrDefault(top.name(), 0.0) < 1) {
        links.put(pool, new Link(Link.Kind.BORROWED, 1, held(pool)));
      }
    }
    return links;
  }

  private Link.Kind kind(String executor) {
    double share = held(executor).values().stream().mapToDouble(Double::doubleValue).sum();
    if (share == 0) {
      return Link.Kind.FIRE_AND_FORGET;
    } else if (asynchronous && held(executor).containsKey(top.name())) {
      return Link.Kind.ASYNCHRONOUS;
    }
    return share < 1 ? Link.Kind.PARALLEL : Link.Kind.AWAITED;
  }

  private void findWaiter(String executor, boolean awaited) {
    held.remove(executor);
    if (!awaited) {
      for (String outer : executors.subList(0, executors.indexOf(executor))) {
        double share = awaitedShare(executor, outer, -NESTED_NATS);
        if (share > 0) {
          held.put(executor, Map.of(outer, share));
          return;
        }
      }
    }

    double share =
        awaitedShare(executor, top.name(), awaited ? Double.NEGATIVE_INFINITY : NOT_AWAITED_NATS);
    held.put(executor, share == 0 ? Map.of() : Map.of(top.name(), share));
  }

  private double awaitedShare(String executor, String waiter, double notAwaitedNats) {
    Occupancy tasks = inside(executor);
    Occupancy outer = unexplained(waiter);
    Occupancy.Slope slope = outer.slopeOn(tasks, load);
    double each = perRequest(executor) / (waiter.equals(top.name()) ? 1 : perRequest(waiter));
    boolean several = each > 1 && !(TaskCounts.isWhole(each) && Math.rint(each) == 1);
    boolean lone = TaskCounts.isWhole(each) && !several && executors.size() == 1;
    HeldShare prior =
        new HeldShare(
            notAwaitedNats,
            0,
            several ? 0 : lone ? LONE_TASK_OVERLAPS_NATS : LONE_TASK_OVERLAPS_NATS / 2,
            several ? longestShare(total.pool(executor), each) : 0.5,
            TaskCounts.isWhole(each) && several ? EXPECTED_SHARE_ERROR : UNKNOWN_SHARE_ERROR);
    // Whoever waits for all of their k tasks waits at least as long as the mean one takes.
    double least = TaskCounts.isWhole(each) && executors.size() == 1 ? 0.8 / Math.max(2, each) : 0;
    return prior.choose(
        share ->
            slope.logLikelihood(share)
                + outer.logRoomFor(share == 0 ? 0 : Math.max(least, share), tasks),
        before(executor, waiter));
  }

  /** The longest of k times over their sum: H(k) / k for exponential ones, 1 / k for constant. */
  private static double longestShare(Usage tasks, double count) {
    double variance =
        tasks.holdSquaredSeconds() * tasks.completions() / Math.pow(tasks.holdSeconds(), 2) - 1;
    double variation = Double.isNaN(variance) ? USUAL_VARIATION : Math.sqrt(Math.max(0, variance));
    double harmonic = Math.log(count) + 0.5772 + 0.5 / count;
    return Math.min(1, (1 + Math.min(1, variation) * (harmonic - 1)) / count);
  }

  private void findBorrowers(String pool) {
    Map<String, Double> shares = new HashMap<>();
    double left = 1;
    for (int i = 0; i < executors.size() && left > 0; i++) {
      double share =
          left
              * borrowedShare(
                  pool, left, executors.get(i), executors.subList(i + 1, executors.size()));
      if (share > 0) {
        shares.put(executors.get(i), share);
        left -= share;
      }
    }
    if (left > 0) {
      shares.put(top.name(), left);
    }
    held.put(pool, shares);
  }

  /** Of the part of a pool's time that is left, the share that is this executor's. */
  private double borrowedShare(String pool, double left, String executor, List<String> others) {
    Occupancy borrowers = inside(pool);
    Occupancy tasks = unexplained(executor);
    Occupancy.Slope slope = tasks.slopeOn(borrowers, load);
    Occupancy elsewhere =
        asynchronous ? Occupancy.threads(intervals, top.name()) : unexplained(top.name());
    double borrows = left * total.pool(pool).perSecond() / meanLoad;
    double othersNats = wholeNats(borrows);
    for (String other : others) {
      elsewhere = elsewhere.less(-1, Occupancy.holding(intervals, other));
      othersNats = Math.max(othersNats, wholeNats(borrows / perRequest(other)));
    }
    double splitNats = 0;
    double split = 0.5;
    for (int perTask = 1; perTask * perRequest(executor) < borrows && perTask <= 3; perTask++) {
      double rest = borrows - perTask * perRequest(executor);
      double nats = wholeNats(rest) - 2 * Math.log(perTask);
      if (nats > splitNats) {
        splitNats = nats;
        split = 1 - rest / borrows;
      }
    }
    HeldShare prior =
        new HeldShare(
            othersNats,
            TASKS_BORROW_NATS + wholeNats(borrows / perRequest(executor)),
            BOTH_BORROW_NATS + splitNats,
            split,
            splitNats > 0 ? 2 * EXPECTED_SHARE_ERROR : UNKNOWN_SHARE_ERROR);
    Occupancy rest = elsewhere;
    return prior.choose(
        share ->
            slope.logLikelihood(left * share)
                + tasks.logRoomFor(left * share, borrowers)
                + Math.max(BACKGROUND_NATS, rest.logRoomFor(left * (1 - share), borrowers)),
        before(pool, executor) / left);
  }

  private static double wholeNats(double ratio) {
    return TaskCounts.isWhole(ratio) ? Math.max(0, WHOLE_NATS - 2 * Math.log(Math.rint(ratio))) : 0;
  }

  /** Those who hold a pool, less those who are so far known to be in another. */
  private Occupancy unexplained(String holder) {
    Occupancy left = holder.equals(top.name()) ? requests : Occupancy.holding(intervals, holder);
    for (String pool : held.keySet()) {
      left = left.less(held(pool).getOrDefault(holder, 0.0), inside(pool));
    }
    return left;
  }

  /** The share that was remembered; NaN if the holder was not yet taken to follow the requests. */
  private double before(String pool, String holder) {
    Link link = remembered.get(pool);
    Link executor = executors.contains(pool) ? link : remembered.get(holder);
    return executor == null || !executor.followsRequests()
        ? Double.NaN
        : link == null ? 0 : link.heldRatio(holder);
  }

  private double perRequest(String executor) {
    return tasksPerRequest.getOrDefault(executor, Double.NaN);
  }

  private Map<String, Double> held(String pool) {
    return held.getOrDefault(pool, Map.of());
  }

  private Occupancy inside(String pool) {
    return inside.computeIfAbsent(pool, unused -> Occupancy.inside(intervals, pool));
  }
}

package dev.poolsight.analyzer.internal.attribution;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/** Shares a tree's measured time out between its stations, interval by interval. */
public final class TimeAttribution {
  private static final double MILLISECOND = 0.001;

  /** Failures that take under this share of a success's time were turned away at the door. */
  private static final double TURNED_AWAY_RATIO = 0.05;

  private final PoolTopology topology;
  private final TopologyHints hints;
  private final ServiceInterval total;
  private final Map<String, Double> cutSeconds = new HashMap<>();
  private final List<ServiceInterval> intervals;
  private final ServiceInterval quietTotal;
  private final Map<String, BackgroundUse> background = new HashMap<>();
  private final Map<String, Double> surgeSlots = new HashMap<>();
  private final Set<Long> surgeEndMillis = new HashSet<>();
  private final Set<String> brokenTimers = new HashSet<>();
  private final Map<String, List<PoolInfo>> children = new HashMap<>();

  private final Set<String> timedPools = new HashSet<>();
  private final Map<String, GaugeCorrection> corrections = new HashMap<>();

  /** Of each executor that no request waits for, whose completions can fall behind them. */
  private final Map<String, Double> tasksPerRequest = new HashMap<>();

  public TimeAttribution(
      PoolTopology topology, List<ServiceInterval> intervals, TopologyHints hints) {
    this(topology, intervals, ServiceInterval.sum(intervals), hints);
  }

  /** For when the intervals' sum is at hand. */
  public TimeAttribution(
      PoolTopology topology,
      List<ServiceInterval> intervals,
      ServiceInterval total,
      TopologyHints hints) {
    this.topology = topology;
    this.hints = hints;
    this.total = total;
    this.intervals = intervals;
    for (PoolInfo pool : topology.pools()) {
      children.put(pool.name(), topology.children(pool));
      if (total.pool(pool.name()).timerImpossible()) {
        brokenTimers.add(pool.name());
      }
      cutSeconds.put(
          pool.name(),
          pool.holdTruncated() && !byRequestTimer(pool)
              ? Truncation.lostSeconds(total.pool(pool.name()), MILLISECOND)
              : 0);
      Link link = topology.links().get(pool.name());
      if (link != null && link.kind() == Link.Kind.FIRE_AND_FORGET) {
        tasksPerRequest.put(
            pool.name(), TaskCounts.of(pool.name(), intervals, this::workPerSecond).perRequest());
      } else if (link != null
          && link.followsRequests()
          && topology.byRequestTimer()
          && !total.pool(pool.name()).timed()) {
        String threads = topology.top().name();
        corrections.put(
            pool.name(),
            GaugeCorrection.of(pool.name(), threads, intervals, link.heldRatio(threads) == 1));
      }
    }
    for (PoolInfo pool : topology.pools()) {
      for (PoolInfo child : children(pool)) {
        Surge surge = heldRatio(child) == 1 ? Surge.find(this, pool, child, intervals) : Surge.NONE;
        surgeSlots.put(child.name(), surge.slots());
        surgeEndMillis.addAll(surge.endMillis());
      }
      if (usage(total, pool).timed()
          && children(pool).stream()
              .allMatch(
                  child ->
                      heldRatio(child) == 0
                          || usage(total, child).timed()
                          || Double.isNaN(busy(total, child)))) {
        timedPools.add(pool.name());
      }
    }
    List<ServiceInterval> quiet =
        intervals.stream().filter(interval -> !inSurge(interval)).toList();
    quietTotal = surgeEndMillis.isEmpty() ? total : ServiceInterval.sum(quiet);
    for (PoolInfo pool : topology.pools()) {
      for (PoolInfo child : children(pool)) {
        background.put(child.name(), BackgroundUse.of(this, pool, child, quiet, quietTotal));
      }
    }
  }

  public PoolTopology topology() {
    return topology;
  }

  public ServiceInterval total() {
    return total;
  }

  public List<PoolInfo> children(PoolInfo pool) {
    return children.getOrDefault(pool.name(), List.of());
  }

  /** The request timer for the top of the main tree, otherwise the pool's own measures. */
  public Usage usage(ServiceInterval interval, PoolInfo pool) {
    Usage own = interval.pool(pool.name());
    return byRequestTimer(pool)
        ? interval.requests()
        : brokenTimers.contains(pool.name()) ? own.withHoldSeconds(Double.NaN) : own;
  }

  /**
   * Requests a second in one replica, with each failure counted as the part of a success that its
   * time amounts to. Time spent only in waiting for a pool that timed out is no work.
   */
  public double workPerSecond(ServiceInterval interval) {
    Usage top = usage(interval, topology.top());
    if (!topology.byRequestTimer() || !(top.holdSeconds() > 0)) {
      return top.perSecond();
    }
    if (interval.failures().busy() / interval.failures().perSecond()
        < TURNED_AWAY_RATIO * top.busy() / top.perSecond()) {
      return top.perSecond();
    }
    double working = interval.failures().busy();
    for (PoolInfo child : children(topology.top())) {
      working -= timedOutWaiting(interval, child);
    }
    return top.perSecond()
        + Math.min(
            interval.failures().perSecond(), top.perSecond() * Math.max(0, working) / top.busy());
  }

  /** Borrows a second in one replica. A pool that counts none is taken to see each request once. */
  public double borrowsPerSecond(ServiceInterval interval, PoolInfo pool) {
    double counted = interval.pool(pool.name()).perSecond();
    return pool.equals(topology.top()) || Double.isNaN(total.pool(pool.name()).completions())
        ? workPerSecond(interval)
        : counted;
  }

  /** Mean slots in use in one replica. */
  public double busy(ServiceInterval interval, PoolInfo pool) {
    Usage usage = usage(interval, pool);
    if (byRequestTimer(pool)) {
      return usage.perSecond() > 0
          ? usage.busy() * workPerSecond(interval) / usage.perSecond()
          : usage.busy();
    }
    GaugeCorrection correction = corrections.get(pool.name());
    if (correction != null) {
      return correction.busy(interval, usage);
    }
    boolean cut = usage.timed() && usage.perSecond() > 0;
    return usage.busy() + (cut ? usage.perSecond() * cutSeconds.getOrDefault(pool.name(), 0.0) : 0);
  }

  public double holdSeconds(ServiceInterval interval, PoolInfo pool) {
    return busy(interval, pool) / borrowsPerSecond(interval, pool);
  }

  /** The hold time less the time spent waiting for, and holding, the pools beneath. */
  public double ownSeconds(ServiceInterval seen, PoolInfo pool) {
    ServiceInterval interval = withoutSurge(seen);
    double busy = busy(interval, pool);
    for (PoolInfo inner : topology.links().isEmpty() ? children(pool) : topology.pools()) {
      double held = topology.heldRatio(pool, inner);
      if (held == 0) {
        continue;
      }
      // A pool has one parent. Its other borrowers count its holds, but not its waits, as their
      // own.
      double holds = children(pool).contains(inner) ? busy(interval, inner) : 0;
      double inside =
          held * requestShare(interval, inner) * (holds + servedWaiting(interval, inner));
      busy -= Double.isNaN(inside) ? 0 : inside;
    }
    return busy / borrowsPerSecond(interval, pool);
  }

  /** Whether timers, and not sampled gauges, measure the pool and all those directly beneath it. */
  public boolean timed(PoolInfo pool) {
    return timedPools.contains(pool.name());
  }

  /** The share of a pool's time, waits included, for which a slot of its parent is held. */
  public double heldRatio(PoolInfo pool) {
    return topology.links().containsKey(pool.name()) && !pool.equals(topology.top())
        ? topology.heldRatio(topology.parent(pool), pool)
        : 1;
  }

  /** The requests that one caller in a pool's queue stands for: under 1 where tasks overlap. */
  public double requestsPerWaiter(PoolInfo pool) {
    if (pool.equals(topology.top())) {
      return 1;
    }
    PoolInfo parent = topology.parent(pool);
    double held = heldRatio(pool);
    double visits = visits(total, parent, pool);
    return requestsPerWaiter(parent) * (held > 0 && held < 1 && visits > 1 ? 1 / visits : held);
  }

  /** Whether tasks that no request waits for were piling up, so that the load could not last. */
  public boolean fallingBehind(ServiceInterval interval) {
    return tasksPerRequest.keySet().stream()
        .anyMatch(executor -> TaskCounts.backedUp(interval.pool(executor)));
  }

  public double visits(ServiceInterval seen, PoolInfo parent, PoolInfo pool) {
    ServiceInterval interval = withoutSurge(seen);
    double submitted = tasksPerRequest.getOrDefault(pool.name(), Double.NaN);
    if (submitted > 0
        && (interval.equals(total) || TaskCounts.backedUp(interval.pool(pool.name())))) {
      return requestShare(total, pool) * submitted;
    }
    return requestShare(interval, pool)
        * borrowsPerSecond(interval, pool)
        / borrowsPerSecond(interval, parent);
  }

  /** Slots that other work than its parent's keeps busy now; never more than the pool has. */
  public double backgroundSlots(PoolInfo pool) {
    BackgroundUse use = background.getOrDefault(pool.name(), BackgroundUse.NONE);
    double slots = (use.crept() ? 0 : use.slots()) + surgeSlots.getOrDefault(pool.name(), 0.0);
    return slots > 0 ? Math.min(slots, slots(intervals.get(intervals.size() - 1), pool)) : 0;
  }

  /** Slots that are taken and not given back, by a listener or a leak. No work shows for them. */
  public double heldSlots(PoolInfo pool) {
    BackgroundUse use = background.getOrDefault(pool.name(), BackgroundUse.NONE);
    return use.crept() ? use.slots() : use.heldSlots();
  }

  /** Whether a passing background job shared a pool, so that its times are not the requests'. */
  public boolean inSurge(ServiceInterval interval) {
    return !surgeEndMillis.isEmpty() && surgeEndMillis.contains(interval.endMillis());
  }

  /** Whether requests outlive their threads, so that the top's size does not bound them. */
  public boolean asynchronous() {
    return topology.byRequestTimer()
        && Callers.outliveThreads(topology.top().name(), total, intervals);
  }

  public double slots(ServiceInterval interval, PoolInfo pool) {
    double slots = interval.pool(pool.name()).slots();
    Integer said = hints.sizes().get(pool.name());
    return said != null ? said : Double.isFinite(slots) ? slots : Double.POSITIVE_INFINITY;
  }

  /** Whether any pool was full, so that completions show the tree's capacity and not its demand. */
  public boolean full(ServiceInterval interval) {
    return topology.pools().stream()
        .anyMatch(pool -> usage(interval, pool).timed() && full(interval, pool));
  }

  public boolean full(ServiceInterval interval, PoolInfo pool) {
    return busy(interval, pool) >= Usage.FULL_RATIO * slots(interval, pool);
  }

  /** Mean callers waiting who went on to get a slot. */
  public double servedWaiting(ServiceInterval interval, PoolInfo pool) {
    GaugeCorrection correction = corrections.get(pool.name());
    Usage usage = interval.pool(pool.name());
    double waiting = correction == null ? usage.waiting() : correction.waiting(interval, usage);
    return Double.isNaN(waiting) ? 0 : waiting - timedOutWaiting(interval, pool);
  }

  /** One of a pool's means in each interval that has it. */
  public List<LoadPoint> points(
      List<ServiceInterval> intervals, PoolInfo pool, ToDoubleFunction<ServiceInterval> mean) {
    return new LoadPoints(this).of(intervals, pool, mean);
  }

  int heldAtOnce(PoolInfo pool) {
    return hints.heldAtOnce().getOrDefault(pool.name(), 1);
  }

  /** During a surge, requests are taken to do what they did outside it. */
  private ServiceInterval withoutSurge(ServiceInterval interval) {
    return inSurge(interval) || (!surgeEndMillis.isEmpty() && interval.equals(total))
        ? quietTotal
        : interval;
  }

  boolean byRequestTimer(PoolInfo pool) {
    return topology.byRequestTimer() && pool.equals(topology.top());
  }

  private double timedOutWaiting(ServiceInterval interval, PoolInfo pool) {
    Usage usage = interval.pool(pool.name());
    if (!(usage.rejections() > 0 && interval.failures().completions() > 0 && usage.waiting() > 0)) {
      return 0;
    }
    double share = Math.min(1, usage.rejections() / interval.failures().completions());
    return Math.min(usage.waiting(), share * interval.failures().busy());
  }

  double requestShare(ServiceInterval interval, PoolInfo pool) {
    double others = background.getOrDefault(pool.name(), BackgroundUse.NONE).slots();
    double busy = busy(interval, pool);
    return others > 0 && busy > 0 ? Math.max(0, 1 - others / busy) : 1;
  }
}

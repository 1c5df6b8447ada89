package dev.poolsight.analyzer.internal.attribution;

import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.observe.ClassTotals;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Which of a service's executors are part of its requests, and how. */
final class Structure {
  /** The time in an executor that requests wait for is between these shares of their own. */
  private static final double LEAST_WAITED_SHARE = 0.6;

  private static final double MOST_WAITED_SHARE = 1 + BackgroundUse.LEAST_SHARE;

  /** A task or two may be queued only because they have just been handed over. */
  private static final double LEAST_QUEUE = 2;

  /** It must match for this long, and for this share of the time that it was backed up. */
  private static final double LEAST_MATCHED_SECONDS = 15;

  private static final double LEAST_MATCHED_SHARE = 0.7;

  /** An executor that is used less than this could limit only a load out of all reach. */
  private static final double LEAST_UTILISATION = 0.02;

  /** Each rival costs a fit, and is stored with every result. */
  private static final int MAX_RIVALS = 2;

  /** With fewer intervals than this in which executors kept up, the others must do as well. */
  private static final int LEAST_CALM_INTERVALS = 5;

  private final List<PoolInfo> pools;
  private final PoolInfo top;
  private final boolean byRequestTimer;
  private final List<ServiceInterval> intervals;
  private final TopologyHints hints;
  private final Map<String, Link> remembered;
  private final Map<String, Double> probabilities = new HashMap<>();
  private final Map<String, Double> tasksPerRequest = new HashMap<>();

  /** Those that requests are said, or seen, to wait for. */
  private final Set<String> awaited = new HashSet<>();

  Structure(
      List<PoolInfo> pools,
      PoolInfo top,
      boolean byRequestTimer,
      List<ServiceInterval> intervals,
      TopologyHints hints,
      Map<String, Link> remembered) {
    this.pools = pools;
    this.top = top;
    this.byRequestTimer = byRequestTimer;
    this.intervals = intervals;
    this.hints = hints;
    this.remembered = remembered;
    if (top.role() != PoolInfo.Role.REQUEST || !hints.pipeline().isEmpty()) {
      return;
    }
    for (PoolInfo pool : pools) {
      String said = hints.parents().get(pool.name());
      if (pool.role() != PoolInfo.Role.STANDALONE || (said != null && !said.equals(top.name()))) {
        continue;
      }
      TaskCounts tasks = TaskCounts.of(pool.name(), intervals, this::load);
      if (said != null || (byRequestTimer && blocksRequests(pool))) {
        awaited.add(pool.name());
      } else if (tasks.idle()) {
        continue;
      }
      probabilities.put(
          pool.name(),
          awaited.contains(pool.name())
              ? 1
              : Following.probability(tasks, remembered.get(pool.name())));
      tasksPerRequest.put(pool.name(), tasks.perRequest());
    }
  }

  /** The likeliest links, by pool. */
  Map<String, Link> links() {
    return links(probabilities);
  }

  /** For each executor that is undecided and could matter, the links if it is the other thing. */
  List<Map<String, Link>> rivals(ServiceInterval total) {
    return probabilities.entrySet().stream()
        .filter(each -> each.getValue() > 0 && each.getValue() < 1)
        .map(Map.Entry::getKey)
        .filter(name -> total.pool(name).utilisation() >= LEAST_UTILISATION)
        .sorted(Comparator.comparingDouble(name -> -total.pool(name).utilisation()))
        .limit(MAX_RIVALS)
        .map(
            name -> {
              Map<String, Double> flipped = new HashMap<>(probabilities);
              flipped.computeIfPresent(name, (unused, probability) -> 1 - probability);
              return links(flipped);
            })
        .toList();
  }

  private Map<String, Link> links(Map<String, Double> following) {
    Map<String, Link> links = new HashMap<>();
    Map<String, Double> followers = new HashMap<>();
    following.forEach(
        (name, probability) -> {
          links.put(name, Link.background(probability));
          if (probability > 0.5) {
            followers.put(name, tasksPerRequest.getOrDefault(name, Double.NaN));
          }
        });
    if (!followers.isEmpty()) {
      List<String> borrowed =
          pools.stream()
              .filter(pool -> pool.role() == PoolInfo.Role.BORROWED)
              .map(PoolInfo::name)
              .filter(name -> !hints.parents().containsKey(name))
              .toList();
      // Timers lag behind a growing queue, whose waits also drown the times of the work itself.
      List<ServiceInterval> calm =
          intervals.stream()
              .filter(
                  one ->
                      followers.keySet().stream()
                          .noneMatch(name -> TaskCounts.backedUp(one.pool(name))))
              .toList();
      links.putAll(
          new LinkSearch(
                  top,
                  calm.size() < LEAST_CALM_INTERVALS ? intervals : calm,
                  this::load,
                  followers,
                  remembered)
              .links(borrowed, following, awaited));
    }
    return links;
  }

  private double load(ServiceInterval interval) {
    return (byRequestTimer ? interval.requests() : interval.pool(top.name())).perSecond();
  }

  /**
   * Whether requests must be waiting for this executor's tasks: whenever it had a queue, the tasks
   * in it were most of the requests under way, and never more. An executor that requests merely
   * hand work to matches that only by chance, and its queue adds nothing to their number.
   *
   * <p>A request that has a whole number of tasks may have them all in the queue at once.
   */
  private boolean blocksRequests(PoolInfo pool) {
    if (blocksRequests(pool, 1)) {
      return true;
    }
    List<ServiceInterval> queued =
        intervals.stream().filter(one -> queued(one.pool(pool.name()))).toList();
    if (queued.isEmpty()) {
      return false;
    }
    ServiceInterval total = ServiceInterval.sum(queued);
    ClassTotals classes = total.classes();
    // If only one endpoint has tasks and waits for them, it has most of the requests' time.
    double slowest =
        IntStream.range(0, classes.names().size())
            .boxed()
            .max(Comparator.comparingDouble(classes::seconds))
            .map(classes::completions)
            .orElse(Double.NaN);
    return DoubleStream.of(total.requests().completions(), slowest)
        .map(requests -> total.pool(pool.name()).completions() / requests)
        .filter(TaskCounts::isWhole)
        .map(Math::rint)
        .anyMatch(each -> each > 1 && blocksRequests(pool, each));
  }

  private static boolean queued(Usage executor) {
    return executor.waiting() > Math.max(LEAST_QUEUE, executor.busy() / 2);
  }

  private boolean blocksRequests(PoolInfo pool, double tasksAtOnce) {
    double matchedSeconds = 0;
    double queuedSeconds = 0;
    WeightedRegression requestsByTasks = new WeightedRegression();
    for (ServiceInterval interval : intervals) {
      Usage usage = interval.pool(pool.name());
      double tasks = (usage.busy() + usage.waiting()) / tasksAtOnce;
      double requests = Callers.timed(interval);
      // A gauge is best compared with another that was read at the same moment.
      for (Usage other : List.of(interval.requests(), interval.pool(top.name()))) {
        if (!usage.timed() && Math.abs(other.gauge() - tasks) < Math.abs(requests - tasks)) {
          requests = other.gauge();
        }
      }
      requestsByTasks.add(tasks, requests, interval.seconds());
      if (queued(usage)) {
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
}

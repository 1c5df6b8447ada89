package dev.poolsight.analyzer.internal.health;

import static dev.poolsight.analyzer.internal.health.PoolStatus.CLEAR_SIGMAS;
import static dev.poolsight.analyzer.internal.health.PoolStatus.LATELY_SECONDS;

import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.RollingRate;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The load on one tree of pools.
 *
 * @param throughputPerSecond successes lately
 * @param perSecond arrivals lately: successes, failures and growth of the queues
 * @param lowerBound whether callers may be queueing, or giving up, where we cannot see
 * @param relativeError the sampling error of perSecond
 * @param surgePerSecond arrivals in the last ten seconds, less what chance could add
 * @param sustainedPerSecond the highest that arrivals have been for half a minute in the window
 * @param risePerSecondSquared how fast arrivals are clearly and steadily rising; else 0
 * @param trendPerSecond where that rise has taken them by now
 * @param workRatio the mean arrival's work over a success's: under 1 where failures end early
 */
public record ArrivalRate(
    double throughputPerSecond,
    double failuresPerSecond,
    double perSecond,
    boolean lowerBound,
    double relativeError,
    double surgePerSecond,
    double sustainedPerSecond,
    double risePerSecondSquared,
    double trendPerSecond,
    double workRatio) {

  private static final double SURGE_SECONDS = 10; // Two quick scrapes: a jump shows at once.
  private static final double TREND_SECONDS = 120; // Finds a ramp that began within the window.
  private static final double MIN_TREND_SECONDS = 85; // A shorter rise is as likely a burst.
  private static final double TREND_SIGMAS = 4; // Tried at every scrape, so chance must be rare.
  private static final double DIP_SECONDS = 20; // Smooths single scrapes, yet shows a lull.
  private static final double DIP_RATIO = 0.95; // A real ramp wobbles by less than this.
  private static final double LEVELLED_RATIO = 0.6; // Between a ramp's 1 and a step's 0.
  private static final double STEP_RATIO = 0.3; // Lower, as the worst of many splits is taken.
  private static final double STEP_SIGMAS = 3; // Chance seldom makes a ramp fit two levels so well.
  private static final double GROWN_RATIO = 1.01; // More than the rounding of a mean size.

  /** The restated window is the same one at the present mix, in which peaks can be compared. */
  public static ArrivalRate of(
      TimeAttribution times,
      List<ServiceInterval> window,
      List<ServiceInterval> restated,
      Map<String, PoolStatus> statuses) {
    PoolInfo topPool = times.topology().top();
    ServiceInterval lately = lately(times, window);
    double throughput = times.usage(lately, topPool).perSecond() * lately.replicas();
    double arrivals = arrivals(times, lately);
    double growth = queueGrowth(times, statuses);
    PoolStatus top = statuses.get(topPool.name());
    boolean queueInSight =
        top != null
            && top.waiting() >= 0
            && top.queueCapacity() == Double.POSITIVE_INFINITY
            && topPool.role() == PoolInfo.Role.STANDALONE;
    ServiceInterval newest = ServiceInterval.sum(ServiceInterval.last(window, SURGE_SECONDS));
    double surge = arrivals(times, newest) * newest.seconds();
    WeightedRegression trend = trend(times, sinceRelieved(times, window));
    return new ArrivalRate(
        throughput,
        arrivals - throughput,
        arrivals + growth,
        !queueInSight && overwhelmed(times, statuses).anyMatch(one -> one.consumer() == null),
        1 / Math.sqrt(Math.max(1, arrivals * lately.seconds())),
        new RollingRate(surge, newest.seconds()).bound(-CLEAR_SIGMAS),
        peakPerSecond(times, restated, statuses),
        trend == null ? 0 : trend.slope(),
        trend == null ? arrivals + growth : trend.at(0),
        workRatio(times));
  }

  private static double workRatio(TimeAttribution times) {
    ServiceInterval total = times.total();
    double ratio = times.workPerSecond(total) * total.replicas() / arrivals(times, total);
    return ratio < 1 ? ratio : 1;
  }

  /** The same arrivals when another number completes, and a growing lag is seen only late. */
  public ArrivalRate completing(double donePerSecond, boolean lagUnseen) {
    return new ArrivalRate(
        donePerSecond,
        failuresPerSecond,
        perSecond,
        lowerBound || lagUnseen,
        relativeError,
        surgePerSecond,
        sustainedPerSecond,
        risePerSecondSquared,
        trendPerSecond,
        workRatio);
  }

  /** The highest sustained arrivals, or the present ones if a queue is growing. */
  public static double peakPerSecond(
      TimeAttribution times, List<ServiceInterval> window, Map<String, PoolStatus> statuses) {
    double growth = queueGrowth(times, statuses);
    return Math.max(
        sustained(times, window), growth > 0 ? arrivals(times, lately(times, window)) + growth : 0);
  }

  /**
   * The highest mean of arrivals over half a minute, less what chance adds to a highest. A full
   * pool may be working off a backlog, faster than work comes, so it does not count.
   */
  public static double sustained(TimeAttribution times, List<ServiceInterval> intervals) {
    List<RollingRate> spans =
        RollingRate.trailing(
            intervals,
            one -> times.full(one) && !times.fallingBehind(one) ? Double.NaN : arrivals(times, one),
            LATELY_SECONDS);
    double longest = spans.stream().mapToDouble(RollingRate::seconds).max().orElse(0);
    double least = Math.min(longest, ServiceInterval.NEARLY * LATELY_SECONDS);
    return spans.stream()
        .filter(span -> span.seconds() >= least && least > 0)
        .mapToDouble(span -> span.bound(-1))
        .reduce(0, Math::max);
  }

  private static Stream<PoolStatus> overwhelmed(
      TimeAttribution times, Map<String, PoolStatus> statuses) {
    return times.topology().pools().stream()
        .filter(times.topology()::delaysRequests)
        .flatMap(pool -> Stream.ofNullable(statuses.get(pool.name())))
        .filter(PoolStatus::overwhelmed);
  }

  /** Until the top is full, the queue grows inside it. */
  private static double queueGrowth(TimeAttribution times, Map<String, PoolStatus> statuses) {
    PoolStatus top = statuses.get(times.topology().top().name());
    return top != null && top.overwhelmed()
        ? top.growthPerSecond()
        : times.topology().pools().stream()
            .filter(pool -> !mostlyBackground(times, pool))
            .mapToDouble(
                pool -> {
                  PoolStatus status = statuses.get(pool.name());
                  return status != null && status.overwhelmed()
                      ? status.growthPerSecond() * times.requestsPerWaiter(pool)
                      : 0;
                })
            .max()
            .orElse(0);
  }

  /** The queue and the timeouts of such a pool are not those of requests. */
  private static boolean mostlyBackground(TimeAttribution times, PoolInfo pool) {
    return times.backgroundSlots(pool) > times.slots(times.total(), pool) / 2;
  }

  private static double arrivals(TimeAttribution times, ServiceInterval interval) {
    PoolTopology layout = times.topology();
    double refused = 0;
    for (PoolInfo pool : layout.pools()) {
      Usage usage = interval.pool(pool.name());
      // Without a request timer, a timeout beneath the top is among the top's completions anyway.
      if (usage.rejections() > 0
          && !pool.isCall()
          && !mostlyBackground(times, pool)
          && layout.delaysRequests(pool)
          && (pool.equals(layout.top()) || layout.byRequestTimer())) {
        refused += usage.rejections() / usage.seconds();
      }
    }
    double failed = layout.byRequestTimer() ? interval.failures().perSecond() : 0;
    double done = times.usage(interval, layout.top()).perSecond();
    return (done + Math.max(refused, failed)) * interval.replicas();
  }

  private static ServiceInterval lately(TimeAttribution times, List<ServiceInterval> window) {
    List<ServiceInterval> freed = sinceRelieved(times, window);
    return ServiceInterval.sum(
        ServiceInterval.last(freed.isEmpty() ? window : freed, LATELY_SECONDS));
  }

  /** The intervals since a full pool last grew. Earlier ones show its old size, not demand. */
  private static List<ServiceInterval> sinceRelieved(
      TimeAttribution times, List<ServiceInterval> window) {
    for (int i = window.size() - 1; i > 0; i--) {
      ServiceInterval before = window.get(i - 1);
      ServiceInterval after = window.get(i);
      for (PoolInfo pool : times.topology().pools()) {
        double slots = times.slots(before, pool) * before.replicas();
        if (times.slots(after, pool) * after.replicas() > GROWN_RATIO * slots
            && times.full(before)) {
          return window.subList(i + 1, window.size());
        }
      }
    }
    return window;
  }

  /** The rise over the whole window, or failing that over its last part, if it is steady. */
  private static @Nullable WeightedRegression trend(
      TimeAttribution times, List<ServiceInterval> window) {
    for (List<ServiceInterval> span :
        List.of(window, ServiceInterval.last(window, TREND_SECONDS))) {
      WeightedRegression line = line(times, span);
      WeightedRegression later = line(times, span.subList(span.size() / 2, span.size()));
      // With three or four points the scatter is itself a guess; counting noise is not.
      double scatter = Math.max(line.meanY(), line.scatter());
      double laterAtMost =
          later.slope() + CLEAR_SIGMAS * Math.sqrt(later.meanY() / later.spreadX());
      if (line.weight() >= MIN_TREND_SECONDS
          && line.slope() * Math.sqrt(line.spreadX() / scatter) > TREND_SIGMAS
          && !(laterAtMost < LEVELLED_RATIO * line.slope())
          && !dips(times, span)
          && !steps(times, span, line)) {
        return line;
      }
    }
    return null;
  }

  /**
   * Whether one jump accounts for the rise: either side of some interval load is nearly level, or
   * two levels fit clearly better than the line does.
   */
  private static boolean steps(
      TimeAttribution times, List<ServiceInterval> span, WeightedRegression line) {
    double misfit = line.scatter() * (line.points() - 2);
    for (int jump = 0; jump < span.size(); jump++) {
      WeightedRegression before = line(times, span.subList(0, jump));
      WeightedRegression after = line(times, span.subList(jump + 1, span.size()));
      double rise = before.slope() * before.spreadX() + after.slope() * after.spreadX();
      double gain = misfit - before.spreadY() - after.spreadY();
      if (rise < STEP_RATIO * line.slope() * (before.spreadX() + after.spreadX())
          || gain > STEP_SIGMAS * STEP_SIGMAS * line.meanY()) {
        return true;
      }
    }
    return false;
  }

  /** Arrivals against time, which is 0 at the end of the span. */
  private static WeightedRegression line(TimeAttribution times, List<ServiceInterval> span) {
    WeightedRegression line = new WeightedRegression();
    for (ServiceInterval interval : span) {
      double end = (interval.endMillis() - span.get(span.size() - 1).endMillis()) / 1000.0;
      line.add(end - interval.seconds() / 2, arrivals(times, interval), interval.seconds());
    }
    return line;
  }

  /** Whether load clearly fell at some point: then it is wandering, and no line foretells it. */
  private static boolean dips(TimeAttribution times, List<ServiceInterval> intervals) {
    double highest = 0;
    for (RollingRate span :
        RollingRate.trailing(intervals, one -> arrivals(times, one), DIP_SECONDS)) {
      if (span.bound(CLEAR_SIGMAS) < DIP_RATIO * highest) {
        return true;
      }
      highest = span.seconds() > 0 ? Math.max(highest, span.bound(-CLEAR_SIGMAS)) : highest;
    }
    return false;
  }
}

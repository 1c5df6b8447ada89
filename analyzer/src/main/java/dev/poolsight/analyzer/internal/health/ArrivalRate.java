package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.List;
import java.util.Map;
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
    double trendPerSecond) {

  public static ArrivalRate of(
      TimeAttribution accounts, List<ServiceInterval> slices, Map<String, PoolStatus> pressures) {
    PoolTopology layout = accounts.layout();
    List<ServiceInterval> freed = sinceRelieved(accounts, slices);
    ServiceInterval lately =
        ServiceInterval.sum(
            ServiceInterval.last(freed.isEmpty() ? slices : freed, PoolStatus.LATELY_SECONDS));
    double throughput = accounts.usage(lately, layout.top()).perSecond() * lately.replicas();
    double arrivals = arrivals(accounts, lately);
    PoolStatus top = pressures.get(layout.top().name());
    boolean overwhelmed = false;
    double growth = top == null ? 0 : top.growthPerSecond();
    for (PoolInfo pool : layout.pools()) {
      PoolStatus pressure = pressures.get(pool.name());
      if (pressure != null && pressure.overwhelmed()) {
        overwhelmed = true;
        // Until the top is full, the queue grows inside it.
        growth =
            top != null && top.overwhelmed()
                ? growth
                : Math.max(growth, pressure.growthPerSecond());
      }
    }
    boolean queueInSight =
        top != null
            && top.waiting() >= 0
            && top.queueCapacity() == Double.POSITIVE_INFINITY
            && layout.top().role() == PoolInfo.Role.STANDALONE;
    ServiceInterval newest = ServiceInterval.sum(ServiceInterval.last(slices, 10));
    double surge = arrivals(accounts, newest);
    WeightedRegression trend = trend(accounts, freed);
    double rise = trend == null ? 0 : trend.slope();
    return new ArrivalRate(
        throughput,
        arrivals - throughput,
        arrivals + growth,
        overwhelmed && !queueInSight,
        1 / Math.sqrt(Math.max(1, arrivals * lately.seconds())),
        surge - 2 * Math.sqrt(surge / newest.seconds()),
        Math.max(sustained(accounts, slices), growth > 0 ? arrivals + growth : 0),
        rise,
        trend == null ? arrivals + growth : trend.at(0));
  }

  /**
   * The highest mean of arrivals over half a minute, less what chance adds to a highest. A full
   * pool may be working off a backlog, faster than work comes, so it does not count.
   */
  public static double sustained(TimeAttribution accounts, List<ServiceInterval> slices) {
    double[] rates =
        slices.stream()
            .mapToDouble(slice -> accounts.full(slice) ? Double.NaN : arrivals(accounts, slice))
            .toArray();
    double highest = 0;
    for (int end = slices.size(); end > 0; end--) {
      double count = 0;
      double seconds = 0;
      for (int i = end - 1;
          i >= 0 && seconds < ServiceInterval.NEARLY * PoolStatus.LATELY_SECONDS;
          i--) {
        if (!Double.isNaN(rates[i])) {
          count += rates[i] * slices.get(i).seconds();
          seconds += slices.get(i).seconds();
        }
      }
      if (seconds >= ServiceInterval.NEARLY * PoolStatus.LATELY_SECONDS
          || (end == slices.size() && seconds > 0)) {
        highest = Math.max(highest, (count - Math.sqrt(count)) / seconds);
      }
    }
    return highest;
  }

  private static double arrivals(TimeAttribution accounts, ServiceInterval slice) {
    PoolTopology layout = accounts.layout();
    Usage top = accounts.usage(slice, layout.top());
    double refused = 0;
    for (PoolInfo pool : layout.pools()) {
      Usage usage = slice.pool(pool.name());
      // Without a request timer, a timeout beneath the top is among the top's completions anyway.
      if (usage.rejections() > 0 && (pool.equals(layout.top()) || layout.byRequestTimer())) {
        refused += usage.rejections() / usage.seconds();
      }
    }
    double failed = layout.byRequestTimer() ? slice.failures().perSecond() : 0;
    return (top.perSecond() + Math.max(refused, failed)) * slice.replicas();
  }

  /** The rise over the whole window, or failing that over its last two minutes, if it is steady. */
  private static @Nullable WeightedRegression trend(
      TimeAttribution accounts, List<ServiceInterval> slices) {
    for (List<ServiceInterval> span : List.of(slices, ServiceInterval.last(slices, 120))) {
      WeightedRegression line = new WeightedRegression();
      for (ServiceInterval slice : span) {
        line.add(secondsFromEnd(span, slice), arrivals(accounts, slice), slice.seconds());
      }
      // With three or four points the scatter is itself a guess; counting noise is not.
      double counting = line.meanY();
      double scatter =
          line.points() < 3 ? Double.POSITIVE_INFINITY : Math.max(counting, line.scatter());
      if (line.weight() >= 85
          && line.slope() * Math.sqrt(line.spreadX() / scatter) > 4
          && !dips(accounts, span)
          && !levelledOff(accounts, span, line.slope())) {
        return line;
      }
    }
    return null;
  }

  /**
   * The slices since a full pool last grew. Completions before that show its old size, not demand.
   */
  private static List<ServiceInterval> sinceRelieved(
      TimeAttribution accounts, List<ServiceInterval> slices) {
    int from = 0;
    for (int i = 1; i < slices.size(); i++) {
      from =
          accounts.full(slices.get(i - 1)) && resized(accounts, slices.get(i - 1), slices.get(i))
              ? i + 1
              : from;
    }
    return slices.subList(from, slices.size());
  }

  private static boolean resized(
      TimeAttribution accounts, ServiceInterval before, ServiceInterval after) {
    return accounts.layout().pools().stream()
        .anyMatch(
            pool ->
                accounts.slots(after, pool) * after.replicas()
                    > 1.01 * accounts.slots(before, pool) * before.replicas());
  }

  /** Whether the later half clearly rises more slowly than the whole, as it does after a step. */
  private static boolean levelledOff(
      TimeAttribution accounts, List<ServiceInterval> slices, double slope) {
    WeightedRegression later = new WeightedRegression();
    for (ServiceInterval slice : slices.subList(slices.size() / 2, slices.size())) {
      later.add(secondsFromEnd(slices, slice), arrivals(accounts, slice), slice.seconds());
    }
    return later.points() >= 2
        && later.slope() + 2 * Math.sqrt(later.meanY() / later.spreadX()) < 0.6 * slope;
  }

  /** Whether load clearly fell at some point: then it is wandering, and no line foretells it. */
  private static boolean dips(TimeAttribution accounts, List<ServiceInterval> slices) {
    double highest = 0;
    for (int end = 1; end <= slices.size(); end++) {
      double count = 0;
      double seconds = 0;
      for (ServiceInterval slice : ServiceInterval.last(slices.subList(0, end), 20)) {
        count += arrivals(accounts, slice) * slice.seconds();
        seconds += slice.seconds();
      }
      double chance = 2 * Math.sqrt(count);
      if ((count + chance) / seconds < 0.95 * highest) {
        return true;
      }
      highest = Double.isNaN(count) ? highest : Math.max(highest, (count - chance) / seconds);
    }
    return false;
  }

  private static double secondsFromEnd(List<ServiceInterval> slices, ServiceInterval slice) {
    return (slice.endMillis() - slices.get(slices.size() - 1).endMillis()) / 1000.0
        - slice.seconds() / 2;
  }
}

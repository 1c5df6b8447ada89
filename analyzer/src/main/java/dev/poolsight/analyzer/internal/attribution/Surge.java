package dev.poolsight.analyzer.internal.attribution;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Background work that came or went: intervals in which a pool was much busier for each request,
 * and requests did not spend that time. In a slowdown they do spend it, so that is no surge.
 *
 * @param endMillis of each such interval
 * @param slots what it keeps busy now in one replica; 0 once it has ended
 */
record Surge(Set<Long> endMillis, double slots) {
  static final Surge NONE = new Surge(Set.of(), 0);

  /** The span that stands for the pool at its quietest, and the one that stands for now. */
  private static final double SPAN_SECONDS = 30;

  /** Standard errors by which an interval must stand out, and that a verdict must allow for. */
  private static final double SIGMAS = 3;

  /** Requests may slow by this share of the added time, as the job loads what they share. */
  private static final double MAX_FELT_SHARE = 0.4;

  /** Both pools need timers, since one gauge reading cannot show that an interval stands out. */
  static Surge find(
      TimeAttribution times, PoolInfo parent, PoolInfo pool, List<ServiceInterval> intervals) {
    if (!times.usage(times.total(), pool).timed() || !times.usage(times.total(), parent).timed()) {
      return NONE;
    }
    Search search = new Search(times, parent, pool);
    List<ServiceInterval> quietestLast =
        intervals.stream()
            .filter(interval -> Double.isFinite(search.demandSeconds(interval)))
            .sorted(Comparator.comparingDouble(search::demandSeconds).reversed())
            .toList();
    ServiceInterval quietest =
        ServiceInterval.sum(ServiceInterval.last(quietestLast, SPAN_SECONDS));
    Map<Boolean, List<ServiceInterval>> split =
        intervals.stream().collect(Collectors.partitioningBy(one -> search.busier(one, quietest)));
    List<ServiceInterval> busier = split.getOrDefault(true, List.of());
    if (busier.isEmpty()) {
      return NONE;
    }
    ServiceInterval quiet = ServiceInterval.sum(split.getOrDefault(false, List.of()));
    if (!search.notRequests(ServiceInterval.sum(busier), quiet)) {
      return NONE;
    }
    List<ServiceInterval> lately = ServiceInterval.last(intervals, SPAN_SECONDS);
    double slots =
        lately.stream().anyMatch(busier::contains)
            ? search.added(ServiceInterval.sum(lately), quiet)
            : 0;
    return new Surge(
        busier.stream().map(ServiceInterval::endMillis).collect(Collectors.toSet()),
        slots > 0 ? slots : 0);
  }

  private record Search(TimeAttribution times, PoolInfo parent, PoolInfo pool) {
    double load(ServiceInterval interval) {
      return times.borrowsPerSecond(interval, parent);
    }

    double demandSeconds(ServiceInterval interval) {
      return times.busy(interval, pool) / load(interval);
    }

    /** Busy slots beyond what this load took in the quiet time. */
    double added(ServiceInterval interval, ServiceInterval quiet) {
      return times.busy(interval, pool) - load(interval) * demandSeconds(quiet);
    }

    /** Steady background use is also more for each request at a low load, but no more in all. */
    boolean busier(ServiceInterval interval, ServiceInterval quiet) {
      double usual = Math.max(load(interval), load(quiet)) * demandSeconds(quiet);
      double chance = SIGMAS / Math.sqrt(load(quiet) * interval.replicaSeconds());
      return times.busy(interval, pool) > usual * (1 + BackgroundUse.LEAST_SHARE + chance);
    }

    boolean notRequests(ServiceInterval busier, ServiceInterval quiet) {
      if (BackgroundUse.excessShare(times, parent, pool, busier) > 0) {
        return BackgroundUse.excessShare(times, parent, pool, quiet) == 0;
      }
      // Requests do feel the job by waiting behind it, in their share of the borrows.
      double visits = times.borrowsPerSecond(quiet, pool) / load(quiet);
      double usual = load(busier) * workingSeconds(quiet, visits);
      double felt = load(busier) * workingSeconds(busier, visits) - usual;
      double chance = usual * Math.sqrt(1 / count(busier) + 1 / count(quiet));
      return Math.abs(felt) + SIGMAS * chance < MAX_FELT_SHARE * added(busier, quiet);
    }

    /** A request's time, less its waits for the pool. */
    private double workingSeconds(ServiceInterval interval, double visits) {
      return Callers.underWay(times, interval, parent) / load(interval)
          - visits * times.servedWaiting(interval, pool) / times.borrowsPerSecond(interval, pool);
    }

    private double count(ServiceInterval interval) {
      return load(interval) * interval.replicaSeconds();
    }
  }
}

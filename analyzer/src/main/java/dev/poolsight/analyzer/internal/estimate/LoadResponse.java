package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.model.Station;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one pool's time answers to load: not at all, or as if callers queued at a hidden station.
 *
 * @param cost of the two explanations together
 * @param station the hidden one, if any can fit
 * @param ownSeconds the pool's time when nothing queues at that station
 */
record LoadResponse(
    double cost, double hiddenProbability, @Nullable Station station, double ownSeconds) {
  /** The search is slow, and wins only where time rises by at least this many standard errors. */
  private static final double LEAST_RISE_SIGMAS = 1.5;

  /** A full pool that never had fewer than this share of its callers was never seen with room. */
  private static final double ALIKE_OCCUPANCY_RATIO = 0.7;

  /** A suspected queue above this share of the measured bound may be that bound. */
  private static final double NEAR_BOUND_RATIO = 0.8;

  /** A rise that comes only at the end, as with many servers, is close to this power of load. */
  private static final int LATE_RISE_POWER = 6;

  /**
   * Weighs the two.
   *
   * @param boundPerSecond what the measured stations allow
   * @param cpuFromPerSecond the capacity above which a queue would be the one for the cores
   */
  static LoadResponse of(
      String pool,
      List<LoadPoint> points,
      Likelihood likelihood,
      double boundPerSecond,
      double cpuFromPerSecond) {
    double steady = likelihood.ofSteady(points);
    double mean = LoadPoint.mean(points);
    LoadResponse response = new LoadResponse(steady, 0, null, mean);
    if (!(mean > 0)) {
      return response;
    }
    double highest = points.stream().mapToDouble(LoadPoint::perSecond).max().orElseThrow();
    double prior =
        Double.isInfinite(boundPerSecond)
            ? Priors.HIDDEN_IF_UNBOUNDED
            : Math.max(
                Priors.LEAST_HIDDEN,
                Math.min(
                    Priors.MOST_HIDDEN, Priors.HIDDEN_PER_HEADROOM * boundPerSecond / highest));

    long full = points.stream().filter(LoadPoint::full).count();
    if (points.size() > 2 && (full > 1 || rises(points, likelihood))) {
      response =
          weigh(
              new HiddenStationSearch(points, likelihood),
              pool,
              prior,
              steady,
              likelihood.doubt(),
              cpuFromPerSecond);
    }
    double throughput = LoadPoint.mean(points, LoadPoint::perSecond);
    DoubleSummaryStatistics inside =
        points.stream().mapToDouble(point -> point.perSecond() * point.value()).summaryStatistics();
    boolean untested = full > 0 && inside.getMin() > ALIKE_OCCUPANCY_RATIO * inside.getMax();
    double suspected =
        untested
            ? throughput
            : likelihood.noise() > Priors.MAX_SCV_WITHOUT_QUEUEING
                ? Priors.SUSPECTED_CAPACITY_RATIO * highest
                : Double.POSITIVE_INFINITY;
    // A lock cannot take longer than the whole hold.
    if (!(suspected < cpuFromPerSecond && 1 / suspected < mean)) {
      return response;
    }
    // Busy cores, and a measured pool that is nearly full, tie times to arrivals too.
    boolean nearMeasured =
        Double.isFinite(cpuFromPerSecond) || suspected > NEAR_BOUND_RATIO * boundPerSecond;
    double probability =
        untested || nearMeasured ? Priors.HIDDEN_IF_UNTESTED : QueueScatter.probability(points);
    if (response.hiddenProbability >= Math.min(0.5, probability)) {
      return response;
    }
    double error = untested ? 0 : Priors.SUSPECTED_CAPACITY_ERROR;
    Station lock = Station.of(Station.Id.hidden(pool), pool, 1, 0, 1 / suspected, error);
    return new LoadResponse(response.cost, probability, lock, lock.ownSeconds());
  }

  LoadResponse atMost(double probability) {
    return new LoadResponse(cost, Math.min(probability, hiddenProbability), station, ownSeconds);
  }

  /** Whether time rises with load, be it steadily or at the end. */
  private static boolean rises(List<LoadPoint> points, Likelihood likelihood) {
    double mean = LoadPoint.mean(points);
    double highest = points.stream().mapToDouble(LoadPoint::perSecond).max().orElseThrow();
    for (int power : new int[] {1, LATE_RISE_POWER}) {
      WeightedRegression line = new WeightedRegression();
      for (LoadPoint point : points) {
        line.add(
            Math.pow(point.perSecond() / highest, power),
            Math.log1p(Math.max(0, point.value()) / mean),
            4 / likelihood.relativeVariance(point));
      }
      double scatter = line.points() < 3 ? 1 : Math.max(1, line.scatter());
      if (line.slope() * Math.sqrt(line.spreadX() / scatter) > LEAST_RISE_SIGMAS) {
        return true;
      }
    }
    return false;
  }

  private static LoadResponse weigh(
      HiddenStationSearch search,
      String pool,
      double prior,
      double steady,
      double doubt,
      double cpuFromPerSecond) {
    double hidden = Double.POSITIVE_INFINITY;
    double plain = Likelihood.ofProbability(1 - prior);
    List<HiddenStationSearch.Candidate> apart = new ArrayList<>();
    for (HiddenStationSearch.Candidate candidate : search.candidates()) {
      double cost =
          Likelihood.ofProbability(prior * candidate.prior()) + (candidate.cost() - steady) / doubt;
      if (candidate.capacityPerSecond() > cpuFromPerSecond) {
        plain = Likelihood.either(plain, cost);
      } else if (candidate.topWaitSeconds()
          >= doubt * doubt * Priors.LEAST_VISIBLE_WAIT_RATIO * candidate.ownSeconds()) {
        hidden = Likelihood.either(hidden, cost);
        apart.add(candidate);
      }
    }
    double cost = steady + doubt * Likelihood.either(plain, hidden);
    if (apart.isEmpty()) {
      return new LoadResponse(cost, 0, null, Double.NaN);
    }
    HiddenStationSearch.Estimate estimate = search.estimate(pool, apart);
    return new LoadResponse(
        cost, Likelihood.probability(plain - hidden), estimate.station(), estimate.ownSeconds());
  }
}

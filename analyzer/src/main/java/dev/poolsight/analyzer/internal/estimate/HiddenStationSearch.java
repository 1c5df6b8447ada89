package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import dev.poolsight.analyzer.internal.model.CapacityInterval;
import dev.poolsight.analyzer.internal.model.Queues;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.nested.NestedPools;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/**
 * Scores a grid of hidden stations (capacity, servers, variability) against a pool's times.
 *
 * <p>While the pool has room, load is given and the time is its own plus an open queue's wait. Near
 * saturation a small error in load moves that wait a long way, so a point's variance includes the
 * load's noise times the slope. Once the pool is full, the callers inside are given instead.
 */
final class HiddenStationSearch {
  /** The grid of the highest load over the capacity. It is finer where waits are steep. */
  private static final double BUSIEST = 1.15;

  private static final double IDLEST = 0.2;
  private static final double FINE_ABOVE = 0.6;
  private static final double FINE_STEP = 0.02;

  /**
   * A station's service time is part of the pool's own, but noise may put it this much above: above
   * the quietest holds, and above the own time that is fitted with it, which is less sure.
   */
  private static final double MAX_SERVICE_OVER_QUIET = 1.1;

  private static final double MAX_SERVICE_OVER_OWN = 1.25;

  /** The sum of the servers' priors, before they are scaled to 1. */
  private static final double SERVERS_WEIGHT =
      Priors.HIDDEN_SERVERS.stream().mapToDouble(n -> 1 / Math.sqrt(n)).sum();

  /** One station. Its cost is of the likelihood alone. */
  record Candidate(
      double capacityPerSecond,
      int servers,
      double variability,
      double ownSeconds,
      double topWaitSeconds,
      double prior,
      double cost) {
    double posteriorCost() {
      return cost + Likelihood.ofProbability(prior);
    }
  }

  record Estimate(Station station, double ownSeconds) {}

  private final List<LoadPoint> points;
  private final Likelihood likelihood;
  private final double contention;
  private final double quietSeconds;
  private final double[] pressures;
  private final double[] waits;
  private final double[] variances;

  HiddenStationSearch(List<LoadPoint> points, Likelihood likelihood) {
    this.points = points;
    this.likelihood = likelihood;
    List<LoadPoint> sorted = new ArrayList<>(points);
    sorted.sort(Comparator.comparingDouble(point -> point.perSecond() * point.value()));
    quietSeconds =
        Math.max(
            NetworkFit.SHORTEST_SECONDS,
            LoadPoint.mean(sorted.subList(0, Math.max(1, sorted.size() / 4))));
    contention = Contention.of(points, quietSeconds);
    // Contention slows the servers, which is to them the same as more load.
    pressures =
        points.stream()
            .mapToDouble(
                point ->
                    point.perSecond() * (1 + contention * Contention.queued(point, quietSeconds)))
            .toArray();
    waits = new double[points.size()];
    variances = new double[points.size()];
  }

  /** In order of rising capacity. */
  List<Candidate> candidates() {
    double highest = Arrays.stream(pressures).max().orElseThrow();
    List<Candidate> candidates = new ArrayList<>();
    double step = FINE_STEP;
    for (double busiest = BUSIEST; busiest > IDLEST; busiest -= step) {
      step = busiest > FINE_ABOVE ? FINE_STEP : 2 * FINE_STEP;
      double capacity = highest / busiest;
      for (int servers : Priors.HIDDEN_SERVERS) {
        if (servers / capacity > MAX_SERVICE_OVER_QUIET * quietSeconds) {
          break;
        }
        for (Map.Entry<Double, Double> variability : Priors.HIDDEN_VARIABILITY.entrySet()) {
          double prior =
              step
                  / (BUSIEST - IDLEST)
                  * variability.getValue()
                  / Math.sqrt(servers)
                  / SERVERS_WEIGHT;
          Candidate candidate = score(capacity, servers, variability.getKey(), prior);
          if (servers / capacity < MAX_SERVICE_OVER_OWN * candidate.ownSeconds
              && Double.isFinite(candidate.cost)) {
            candidates.add(candidate);
          }
        }
      }
    }
    return candidates;
  }

  /** The likeliest station at the median capacity, with the 5% and 95% points as its errors. */
  Estimate estimate(String pool, List<Candidate> candidates) {
    double median = quantile(candidates, 0.5);
    Candidate chosen =
        candidates.stream()
            .filter(candidate -> candidate.capacityPerSecond == median)
            .min(Comparator.comparingDouble(Candidate::posteriorCost))
            .orElseThrow();
    double serviceSeconds = chosen.servers / median;
    double slowError = Math.log(median / quantile(candidates, 0.05)) / CapacityInterval.Z_90;
    double fastError = Math.log(quantile(candidates, 0.95) / median) / CapacityInterval.Z_90;
    return new Estimate(
        new Station(
            Station.Id.hidden(pool),
            pool,
            chosen.servers,
            0,
            1,
            serviceSeconds,
            chosen.variability,
            contention,
            slowError,
            fastError),
        Math.max(chosen.ownSeconds, serviceSeconds));
  }

  private static double quantile(List<Candidate> candidates, double share) {
    double least = candidates.stream().mapToDouble(Candidate::posteriorCost).min().orElseThrow();
    double[] below =
        candidates.stream()
            .mapToDouble(candidate -> Math.exp((least - candidate.posteriorCost()) / 2))
            .toArray();
    Arrays.parallelPrefix(below, Double::sum);
    int found = Arrays.binarySearch(below, share * below[below.length - 1]);
    return candidates.get(found < 0 ? -found - 1 : found).capacityPerSecond;
  }

  private Candidate score(double capacity, int servers, double variability, double prior) {
    double waitRatio = (1 + variability) / 2;
    double waitNoise = waitNoise(variability, servers);
    double sum = 0;
    double weight = 0;
    double topWait = 0;
    double cost = 0;
    for (int i = 0; i < waits.length; i++) {
      LoadPoint point = points.get(i);
      if (point.full()) {
        continue;
      }
      double room =
          Math.max(
              0, Math.min(point.slots(), NestedPools.MAX_SIZE) - point.perSecond() * quietSeconds);
      double utilisation = Math.min(1, pressures[i] / capacity);
      // Arrivals and service times both move the utilisation, and the grid is off by half a step.
      double loadVariance = (0.5 + waitRatio) / point.count() + FINE_STEP * FINE_STEP / 4;
      double lower = utilisation * (1 - Math.min(0.5, Math.sqrt(loadVariance)));
      waits[i] = Queues.length(servers, utilisation, waitRatio, room) / point.perSecond();
      double swing = waits[i] - Queues.length(servers, lower, waitRatio, room) / point.perSecond();
      variances[i] =
          (square(quietSeconds) * likelihood.noise() + square(waits[i]) * waitNoise) / point.count()
              + square((quietSeconds + waits[i]) * Priors.WANDER_RATIO)
              + square(swing)
              + square(waits[i] * Priors.WAIT_ERROR_RATIO);
      cost += square(pressures[i] / capacity - utilisation) / loadVariance;
      sum += (point.value() - waits[i]) / variances[i];
      weight += 1 / variances[i];
      topWait = Math.max(topWait, waits[i]);
    }
    // If the pool never had room, a queue may have been there all along.
    double own = weight > 0 ? sum / weight : Math.max(servers / capacity, quietSeconds / 2);
    for (int i = 0; i < waits.length; i++) {
      LoadPoint point = points.get(i);
      if (point.full()) {
        double inside = point.perSecond() * point.value();
        double expected = closedSeconds(own, inside, capacity * point.perSecond() / pressures[i]);
        // The formula is at its worst where the pool and the station run out together.
        double error = Priors.WAIT_ERROR_RATIO * Math.min(expected - own, own);
        waits[i] = expected - own;
        variances[i] =
            square(expected) * (likelihood.relativeVariance(point) + square(FINE_STEP))
                + square(error);
        topWait = Math.max(topWait, waits[i]);
      }
      cost += Likelihood.ofResidual(point.value() - own - waits[i], variances[i]);
    }
    return new Candidate(capacity, servers, variability, own, topWait, prior, cost);
  }

  /**
   * The time with so many callers inside: the larger of the two bounds of a closed queue, rounded
   * as the machine-repairman model is, which loses about 1 / sqrt(callers) where they meet.
   */
  private static double closedSeconds(double ownSeconds, double callers, double capacity) {
    double longer = Math.max(ownSeconds, callers / capacity);
    double sharpness = 1 + Math.sqrt(Math.max(0, callers));
    double ratio = Math.min(ownSeconds, callers / capacity) / longer;
    return longer * Math.pow(1 + Math.pow(ratio, sharpness), 1 / sharpness);
  }

  /**
   * A mean wait follows the squares of the service times, so a few long ones can double it. For a
   * heavy tail this is a lognormal time's E[S^4] / E[S^2]^2. A light one adds little to the swing,
   * and of several servers a long holder blocks only one.
   */
  private static double waitNoise(double variability, int servers) {
    return variability <= 1 ? 1 : Math.pow(1 + variability, 4.0 / servers);
  }

  private static double square(double value) {
    return value * value;
  }
}

package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.model.CapacityInterval;
import dev.poolsight.analyzer.internal.model.Queues;
import dev.poolsight.analyzer.internal.model.Station;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Looks for an unmeasured layer beneath a pool in how its hold time rises with throughput.
 *
 * <p>Each candidate (capacity, servers, variability) is scored by its likelihood. Near saturation a
 * small error in load moves the hold time a long way, so a point's variance includes the load's
 * noise times the candidate's slope. The candidates that fit about equally well give the interval.
 *
 * @param ownSeconds the hold time when nothing queues
 * @param layer present only if the evidence supports it
 * @param suspectedPerSecond a capacity that the data hint at but do not show; else infinite
 */
record HiddenLayerFit(double ownSeconds, @Nullable Station layer, double suspectedPerSecond) {
  private static final int[] SERVERS = {1, 2, 3, 4, 8, 16, 32, 128};
  private static final double[] WAIT_RATIOS = {0.55, 1, 2.2};

  /** Twice the log of the likelihood ratio that a layer must win by: about p = 0.005. */
  private static final double SUPPORTED = 10.5;

  /** Holds scatter this much more than exponential ones only by queueing, or by a wild tail. */
  private static final double RESTLESS = 5;

  private static final double LEAST_RISE = 0.08;

  /** Real hold times wander by about this share for reasons that no model here knows. */
  private static final double WANDER = 0.012;

  /** Degrees of freedom of the Student's t that keeps one wild point from deciding. */
  private static final double TAILS = 8;

  /** With a doubt above 1, a layer needs that many times the usual evidence. */
  static HiddenLayerFit of(String pool, List<LoadPoint> points, double doubt) {
    double flat = LoadPoint.mean(points);
    HiddenLayerFit none = new HiddenLayerFit(flat, null, Double.POSITIVE_INFINITY);
    if (points.size() < 3 || !(flat > 0)) {
      return none;
    }
    double noise = Math.max(0.05, LoadPoint.noise(points));
    double score = riseScore(points, flat, noise);
    boolean congested = congested(points, noise);
    if (noise > RESTLESS) {
      double highest = points.stream().mapToDouble(LoadPoint::perSecond).max().orElseThrow();
      none = new HiddenLayerFit(flat, null, 1.1 * highest);
    }
    if (score < 2 && !congested) {
      return none;
    }
    Search search = new Search(points, noise);
    List<Candidate> candidates = search.candidates();
    if (candidates.isEmpty()) {
      return none;
    }
    Candidate best = Collections.min(candidates, Comparator.comparingDouble(Candidate::cost));
    double gain = search.flatCost(flat) - best.cost;
    double[] capacities = quantiles(candidates, best.cost);
    double median = capacities[1];
    Candidate chosen =
        Collections.min(
            candidates,
            Comparator.comparingDouble(
                candidate ->
                    candidate.cost + 400 * Math.abs(Math.log(candidate.capacity / median))));
    boolean supported =
        gain >= doubt * SUPPORTED
            && (score >= 3.1 || congested)
            && chosen.topWaitSeconds >= doubt * doubt * LEAST_RISE * chosen.ownSeconds;
    if (!supported) {
      return gain >= 3 * doubt
          ? new HiddenLayerFit(
              flat, null, Math.min(none.suspectedPerSecond, Math.sqrt(capacities[0] * median)))
          : none;
    }
    double serviceSeconds = chosen.servers / median;
    return new HiddenLayerFit(
        Math.max(chosen.ownSeconds, serviceSeconds),
        new Station(
            Station.Id.hidden(pool),
            pool,
            chosen.servers,
            0,
            1,
            serviceSeconds,
            2 * chosen.waitRatio - 1,
            search.contention,
            Math.log(median / capacities[0]) / CapacityInterval.Z_90,
            Math.log(capacities[2] / median) / CapacityInterval.Z_90),
        Double.POSITIVE_INFINITY);
  }

  /** Whether the pool filled up with holds far longer than it has shown at other times. */
  private static boolean congested(List<LoadPoint> points, double noise) {
    double widest =
        points.stream().filter(LoadPoint::full).mapToDouble(LoadPoint::slots).max().orElse(0);
    List<LoadPoint> full =
        points.stream().filter(point -> point.full() && point.slots() > 0.9 * widest).toList();
    return full.stream().mapToDouble(LoadPoint::seconds).sum() >= 15
        && Math.log(LoadPoint.mean(full) / quietSeconds(points))
            > 0.35
                + 4 * Math.sqrt(noise * (1 / LoadPoint.count(full) + 4 / LoadPoint.count(points)));
  }

  /** In standard errors, how clearly hold time rises with load, be it steadily or at the end. */
  static double riseScore(List<LoadPoint> points, double mean, double noise) {
    double highest = points.stream().mapToDouble(LoadPoint::perSecond).max().orElseThrow();
    WeightedRegression steady = new WeightedRegression();
    WeightedRegression late = new WeightedRegression();
    for (LoadPoint point : points) {
      double load = point.perSecond() / highest;
      double rise = Math.log(Math.max(point.value() / mean, 0.05));
      double weight = 1 / (noise / point.count() + WANDER * WANDER);
      steady.add(load, rise, weight);
      late.add(Math.pow(load, 6), rise, weight);
    }
    return Math.max(score(steady), score(late));
  }

  private static double score(WeightedRegression line) {
    double scatter = line.points() < 3 ? 1 : Math.max(1, line.scatter());
    return line.slope() * Math.sqrt(line.spreadX() / scatter);
  }

  /** The mean hold of the least congested quarter of the points. */
  private static double quietSeconds(List<LoadPoint> points) {
    List<LoadPoint> sorted = new ArrayList<>(points);
    sorted.sort(Comparator.comparingDouble(point -> point.perSecond() * point.value()));
    return Math.max(1e-9, LoadPoint.mean(sorted.subList(0, Math.max(1, sorted.size() / 4))));
  }

  /** The 5%, 50% and 95% points of the capacity, over candidates in order of rising capacity. */
  private static double[] quantiles(List<Candidate> candidates, double bestCost) {
    double[] weights =
        candidates.stream()
            .mapToDouble(candidate -> Math.exp((bestCost - candidate.cost) / 2))
            .toArray();
    double total = Arrays.stream(weights).sum();
    double[] shares = {0.05, 0.5, 0.95};
    double[] found = new double[shares.length];
    double below = 0;
    int next = 0;
    for (int i = 0; i < weights.length; i++) {
      below += weights[i];
      while (next < shares.length && below >= shares[next] * total) {
        found[next++] = candidates.get(i).capacity;
      }
    }
    return found;
  }

  private record Candidate(
      double capacity,
      int servers,
      double waitRatio,
      double ownSeconds,
      double topWaitSeconds,
      double cost) {}

  private static final class Search {
    private final List<LoadPoint> points;
    private final double noise;
    private final double contention;
    private final double quiet;
    private final double[] pressures;
    private final double[] waits;
    private final double[] variances;

    Search(List<LoadPoint> points, double noise) {
      this.points = points;
      this.noise = noise;
      quiet = quietSeconds(points);
      contention = Contention.of(points, quiet);
      // Contention slows the servers, which is to them the same as more load.
      pressures =
          points.stream()
              .mapToDouble(
                  point -> point.perSecond() * (1 + contention * Contention.queued(point, quiet)))
              .toArray();
      waits = new double[points.size()];
      variances = new double[points.size()];
    }

    List<Candidate> candidates() {
      double highest = Arrays.stream(pressures).max().orElseThrow();
      List<Candidate> candidates = new ArrayList<>();
      for (double busiest = 1.15; busiest > 0.2; busiest -= busiest > 0.6 ? 0.02 : 0.04) {
        double capacity = highest / busiest;
        for (int servers : SERVERS) {
          if (servers > 1.1 * capacity * quiet) {
            break; // Its service time would be longer than the whole hold.
          }
          for (double waitRatio : WAIT_RATIOS) {
            Candidate candidate = score(capacity, servers, waitRatio, busiest > 0.6 ? 0 : -1.4);
            if (candidate.ownSeconds > 0.8 * servers / capacity
                && Double.isFinite(candidate.cost)) {
              candidates.add(candidate);
            }
          }
        }
      }
      return candidates;
    }

    double flatCost(double mean) {
      double cost = 0;
      for (LoadPoint point : points) {
        cost += cost(point.value() - mean, mean * mean * (noise / point.count() + WANDER * WANDER));
      }
      return cost;
    }

    private Candidate score(double capacity, int servers, double waitRatio, double stepCost) {
      double sum = 0;
      double weight = 0;
      double topWait = 0;
      // One lock is by far the commonest hidden layer, and a heavy tail the rarer kind.
      double cost = stepCost + Math.log(servers) + (waitRatio > 1 ? 1.4 : 0);
      for (int i = 0; i < waits.length; i++) {
        LoadPoint point = points.get(i);
        double room = Math.max(0, Math.min(point.slots(), 1e5) - point.perSecond() * quiet);
        double utilisation = Math.min(1, pressures[i] / capacity);
        double loadVariance = (0.5 + waitRatio) / point.count() + 1e-4;
        double step = Math.min(0.5, Math.sqrt(loadVariance));
        waits[i] = Queues.length(servers, utilisation, waitRatio, room) / point.perSecond();
        double swing =
            waits[i]
                - Queues.length(servers, utilisation * (1 - step), waitRatio, room)
                    / point.perSecond();
        double hold = quiet + waits[i];
        variances[i] =
            (quiet * quiet * noise + waits[i] * waits[i]) / point.count()
                + hold * hold * WANDER * WANDER
                + swing * swing
                + 0.01 * waits[i] * waits[i];
        double over = pressures[i] / capacity - utilisation;
        cost += over * over / loadVariance;
        sum += (point.value() - waits[i]) / variances[i];
        weight += 1 / variances[i];
        topWait = Math.max(topWait, waits[i]);
      }
      double own = sum / weight;
      for (int i = 0; i < waits.length; i++) {
        cost += cost(points.get(i).value() - own - waits[i], variances[i]);
      }
      return new Candidate(capacity, servers, waitRatio, own, topWait, cost);
    }

    private static double cost(double residual, double variance) {
      double tail = 1 + residual * residual / (TAILS * variance);
      return Math.log(variance) + (TAILS + 1) * Math.log(tail);
    }
  }
}

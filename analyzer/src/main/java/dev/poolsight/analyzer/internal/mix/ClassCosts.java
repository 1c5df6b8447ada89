package dev.poolsight.analyzer.internal.mix;

import dev.poolsight.analyzer.internal.attribution.Link;
import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.math.BayesianRegression;
import dev.poolsight.analyzer.internal.observe.ClassTotals;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Each class's cost in each pool and on the cores: a regression of what was used on the counts.
 *
 * <p>A class's own request time is measured, whether or not the mix varies. It centres the prior,
 * which gives every class the same share of its time in a pool, and it bounds the cost. What the
 * requests took beyond their classes' usual times is a further regressor. That keeps a slowdown, or
 * a hidden queue, from being put down to the class that was common just then.
 */
final class ClassCosts {
  /** A pool's timer that cuts holds to whole milliseconds loses this on each. */
  private static final double TRUNCATION_SECONDS = 0.0005;

  /**
   * Classes spend differing shares of their time in a pool. Their spread is taken as this much of
   * the widest that the mean share allows, and no less than the second figure.
   */
  private static final double SPREAD_OF_SHARES = 0.7;

  private static final double LEAST_SPREAD = 0.05;

  /** A JVM at rest uses about this many cores, but seldom over this share of its use. */
  private static final double IDLE_CORES = 0.03;

  private static final double MAX_IDLE_SHARE = 0.4;

  /** Waits that are subtracted from a time, or pools beneath it, leave at least this share. */
  private static final double LEAST_OWN_SHARE = 0.02;

  /** More passes would trust the few requests that link two very different mixes too far. */
  private static final int TIME_PASSES = 2;

  /**
   * The costs in one pool.
   *
   * @param hold without waits for the pools beneath
   * @param beside the hold without the pools beneath that have timers, as it can be measured
   * @param own the hold without any pool beneath
   */
  record Pool(Cost visits, Cost hold, Cost beside, Cost own) {}

  final PoolTopology topology;
  final List<String> names;
  final ServiceInterval total;

  /** By name; a pool whose use is not measured is left out. */
  final Map<String, Pool> pools = new HashMap<>();

  final @Nullable Cost cpu;

  /** The shares of the classes in all the intervals. */
  final double[] shares;

  private final List<ServiceInterval> intervals;
  private final double[][] counts;
  private final CostRegression regression;
  private final double count;
  private final Map<String, Cost> visits = new HashMap<>();
  private final double[] excessSeconds;
  private final Cost time;

  /** Every interval must have counted some requests, by class. */
  ClassCosts(PoolTopology topology, List<ServiceInterval> intervals, List<String> names) {
    this.topology = topology;
    this.names = names;
    this.intervals =
        intervals.stream().map(one -> one.withClasses(one.classes().under(names))).toList();
    total = ServiceInterval.sum(this.intervals);
    counts = this.intervals.stream().map(one -> counts(one.classes())).toArray(double[][]::new);

    count = total.classes().completions();
    shares = Arrays.stream(counts(total.classes())).map(each -> each / count).toArray();
    regression = new CostRegression(this.intervals, total, counts, shares);
    excessSeconds = new double[counts.length];
    double[] ones = new double[names.size()];
    Arrays.fill(ones, 1);
    Cost once = new Cost(ones, 0, weights -> 0);
    Cost wholeTime = requestTime(List.of());
    for (PoolInfo pool : topology.pools()) {
      boolean counted = !pool.equals(topology.top()) && total.pool(pool.name()).completions() > 0;
      visits.put(
          pool.name(),
          counted
              ? regression
                  .unbounded(one -> one.pool(pool.name()), Usage::completions, wholeTime, 0)
                  .withoutTraces()
              : once);
    }
    time = requestTime(topology.pools().subList(1, topology.pools().size()));
    fit(topology.top(), time);
    cpu =
        total.cpu().holdSeconds() > 0
            ? regression.unbounded(
                ServiceInterval::cpu,
                Usage::holdSeconds,
                time,
                Math.min(IDLE_CORES, MAX_IDLE_SHARE * total.cpu().busy()))
            : null;
  }

  double[] counts(ClassTotals totals) {
    ClassTotals known = totals.under(names);
    double[] each = new double[names.size()];
    Arrays.setAll(each, known::completions);
    return each;
  }

  /** The share of the time in, or waiting for, a pool that its parent's slot is held for. */
  double heldRatio(PoolInfo pool) {
    Link link = topology.links().get(pool.name());
    return link == null ? 1 : link.heldRatio(topology.parent(pool).name());
  }

  /** A pool's hold time, with what its timer cuts off. */
  Cost untruncated(PoolInfo pool, Pool costs, Cost time) {
    return pool.holdTruncated() && !pool.equals(topology.top()) && total.pool(pool.name()).timed()
        ? time.plus(TRUNCATION_SECONDS, costs.visits, 1)
        : time;
  }

  private void fit(PoolInfo pool, Cost hold) {
    Cost beside = hold;
    Cost own = hold;
    for (PoolInfo child : topology.children(pool)) {
      Usage usage = total.pool(child.name());
      if (usage.busy() >= 0) {
        Cost inner = hold(child);
        fit(child, inner);
        beside = usage.timed() ? beside.plus(-heldRatio(child), inner, LEAST_OWN_SHARE) : beside;
        own = own.plus(-heldRatio(child), inner, LEAST_OWN_SHARE);
      }
    }
    pools.put(
        pool.name(), new Pool(Objects.requireNonNull(visits.get(pool.name())), hold, beside, own));
  }

  /**
   * Each class's time without its waits for these pools. The classes are compared within intervals,
   * each of which has a slowness of its own (iterative proportional fitting).
   */
  private Cost requestTime(List<PoolInfo> waitedFor) {
    int classes = names.size();
    double[][] seconds = new double[counts.length][];
    double[] weights = new double[counts.length];
    for (int i = 0; i < counts.length; i++) {
      seconds[i] = withoutWaits(i, waitedFor);
      double whole = intervals.get(i).classes().seconds();
      // What is left of subtracting long waits is mostly their noise.
      weights[i] = whole > 0 ? Math.pow(Arrays.stream(seconds[i]).sum() / whole, 2) : 1;
    }
    double[] slowness = new double[counts.length];
    Arrays.fill(slowness, 1);
    double[] each = new double[classes];
    double[] samples = new double[classes];
    Cost cost =
        new Cost(
            each,
            0,
            by ->
                IntStream.range(0, classes)
                    .mapToDouble(c -> Math.pow(by[c] * each[c], 2) / (1 + samples[c]))
                    .sum());
    for (int pass = 0; pass <= TIME_PASSES; pass++) {
      for (int c = 0; c < classes; c++) {
        double sum = 0;
        double weight = 0;
        for (int i = 0; i < counts.length; i++) {
          sum += weights[i] * seconds[i][c];
          weight += weights[i] * counts[i][c] * slowness[i];
        }
        samples[c] = weight;
        each[c] = weight > 0 ? sum / weight : total.classes().seconds() / count;
      }
      for (int i = 0; i < counts.length; i++) {
        double usual = cost.of(counts[i]);
        excessSeconds[i] = Arrays.stream(seconds[i]).sum() - usual;
        slowness[i] = usual > 0 ? 1 + excessSeconds[i] / usual : 1;
      }
    }
    return cost;
  }

  /** A pool's waits fall on the classes as their borrows do. */
  private double[] withoutWaits(int index, List<PoolInfo> pools) {
    ServiceInterval interval = intervals.get(index);
    double[] seconds = new double[names.size()];
    Arrays.setAll(seconds, interval.classes()::seconds);
    for (PoolInfo pool : pools) {
      Cost borrows = Objects.requireNonNull(visits.get(pool.name()));
      double each = waitSeconds(interval, pool, topology.top()) / borrows.of(counts[index]);
      for (int c = 0; c < seconds.length && each > 0 && Double.isFinite(each); c++) {
        seconds[c] =
            Math.max(
                LEAST_OWN_SHARE * seconds[c], seconds[c] - each * counts[index][c] * borrows.of(c));
      }
    }
    return seconds;
  }

  /** The time for which slots of a holder waited for a pool somewhere beneath it; else 0. */
  private double waitSeconds(ServiceInterval interval, PoolInfo pool, PoolInfo holder) {
    Usage usage = interval.pool(pool.name());
    double seconds = usage.waiting() * usage.seconds();
    for (PoolInfo at = pool; !at.equals(holder); at = topology.parent(at)) {
      if (at.equals(topology.top())) {
        return 0;
      }
      seconds *= heldRatio(at);
    }
    return seconds > 0 && !pool.equals(holder) ? seconds : 0;
  }

  private double heldSeconds(ServiceInterval interval, PoolInfo pool) {
    Usage usage = interval.pool(pool.name());
    double seconds = usage.busy() * usage.seconds();
    for (PoolInfo beneath : topology.pools()) {
      seconds -= waitSeconds(interval, beneath, pool);
    }
    return seconds;
  }

  private boolean isAwaited(PoolInfo pool) {
    return pool.equals(topology.top())
        || (heldRatio(pool) == 1 && isAwaited(topology.parent(pool)));
  }

  private Cost hold(PoolInfo pool) {
    double[] used = intervals.stream().mapToDouble(one -> heldSeconds(one, pool)).toArray();
    double mean = regression.mean(used);
    double share = mean / time.of(shares);
    // Tasks that overlap, or that outlast the request, can take longer than it does.
    boolean within = isAwaited(pool) && share <= 1 + LEAST_SPREAD;
    double spread =
        Math.max(LEAST_SPREAD, SPREAD_OF_SHARES * Math.sqrt(Math.max(0, share * (1 - share))));
    List<BayesianRegression.Prior> priors = new ArrayList<>();
    for (int c = 0; c < names.size(); c++) {
      BayesianRegression.Prior free = regression.prior(mean, time, c);
      priors.add(
          within
              ? new BayesianRegression.Prior(
                  share * time.of(c),
                  Math.min(free.error(), spread * time.of(c)),
                  0,
                  Math.max(1, share) * time.of(c))
              : free);
    }
    boolean timed = total.pool(pool.name()).timed();
    double[] variances = new double[used.length];
    for (int i = 0; i < used.length; i++) {
      Usage usage = intervals.get(i).pool(pool.name());
      double expected = share * time.of(counts[i]);
      // Holds are taken as exponential, and a gauge's readings as Poisson.
      variances[i] =
          timed
              ? regression.variance(priors, i)
              : (expected + mean) * usage.seconds() / usage.scrapes();
    }
    Cost borrows = Objects.requireNonNull(visits.get(pool.name()));
    for (int c = 0; c < names.size(); c++) {
      // A class that surely never borrows holds nothing, however common it is.
      if (borrows.of(c) == 0 && borrows.isSure(c)) {
        priors.set(c, CostRegression.NOTHING);
      }
    }
    return regression.regress(
        priors,
        0,
        within ? new CostRegression.PartOfTime(share, time, i -> excessSeconds[i]) : null,
        used,
        variances);
  }
}

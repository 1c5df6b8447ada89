package dev.poolsight.analyzer.internal.mix;

import dev.poolsight.analyzer.internal.math.BayesianRegression;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Regresses a measure on the counts of the classes, interval by interval. */
final class CostRegression {
  /** Where time does not bound a cost, it spreads by this many times the mean cost. */
  private static final double SPREAD_OF_COSTS = 1.2;

  /** Use of a pool that follows no request counts from this share, and so many standard errors. */
  private static final double LEAST_BACKGROUND_SHARE = 0.15;

  private static final double BACKGROUND_SIGMAS = 3;

  /** The share by which any total wanders, however many requests are in it. */
  private static final double WANDER_RATIO = 0.02;

  static final BayesianRegression.Prior NOTHING = new BayesianRegression.Prior(0, 0, 0, 0);

  /**
   * How a measure lies within the requests' time.
   *
   * @param excessSeconds by interval, what the requests took beyond their classes' usual times
   */
  record PartOfTime(double share, Cost time, IntToDoubleFunction excessSeconds) {}

  private final List<ServiceInterval> intervals;
  private final ServiceInterval total;
  private final List<String> names;
  private final double[][] counts;
  private final double[] shares;
  private final double count;

  /** The counts are by interval and class; the total and the shares are of them all. */
  CostRegression(
      List<ServiceInterval> intervals, ServiceInterval total, double[][] counts, double[] shares) {
    this.intervals = intervals;
    this.total = total;
    this.counts = counts;
    this.shares = shares;
    names = total.classes().names();
    count = total.classes().completions();
  }

  /** The cost in a measure that a request's time does not bound. */
  Cost unbounded(
      Function<ServiceInterval, Usage> of,
      ToDoubleFunction<Usage> measure,
      Cost times,
      double background) {
    double[] used = intervals.stream().map(of).mapToDouble(measure).toArray();
    double mean = Math.max(0, mean(used) - background * total.replicaSeconds() / count);
    List<BayesianRegression.Prior> priors =
        IntStream.range(0, names.size()).mapToObj(c -> prior(mean, times, c)).toList();
    double[] variances = new double[used.length];
    Arrays.setAll(variances, i -> variance(priors, i));
    return regress(priors, background, null, used, variances);
  }

  /** Half of the cost is taken to come with any request, and half with its time. */
  BayesianRegression.Prior prior(double mean, Cost times, int index) {
    double ratio = times.of(shares) > 0 ? times.of(index) / times.of(shares) : 1;
    return new BayesianRegression.Prior(
        mean * (1 + ratio) / 2,
        SPREAD_OF_COSTS * mean * Math.max(1, ratio),
        0,
        Double.POSITIVE_INFINITY);
  }

  double variance(List<BayesianRegression.Prior> priors, int index) {
    double sum = 0;
    double squares = 0;
    for (int c = 0; c < names.size(); c++) {
      sum += counts[index][c] * priors.get(c).mean();
      squares += counts[index][c] * Math.pow(priors.get(c).mean(), 2);
    }
    return squares + Math.pow(WANDER_RATIO * sum, 2);
  }

  /** Of one request, over the intervals that have the measure. */
  double mean(double[] used) {
    double sum = 0;
    double requests = 0;
    for (int i = 0; i < used.length; i++) {
      if (Double.isFinite(used[i])) {
        sum += used[i];
        requests += intervals.get(i).classes().completions();
      }
    }
    return sum > 0 ? sum / requests : 0;
  }

  /**
   * Fits the classes' costs.
   *
   * @param part null if the measure is no part of the requests' time
   */
  Cost regress(
      List<BayesianRegression.Prior> ofClasses,
      double background,
      @Nullable PartOfTime part,
      double[] used,
      double[] variances) {
    double perSecond = mean(used) * count / total.replicaSeconds();
    Cost with =
        regress(
            ofClasses,
            new BayesianRegression.Prior(background, perSecond / 2, 0, perSecond),
            part,
            used,
            variances);
    double[] intercept = new double[names.size() + 1];
    intercept[names.size()] = 1;
    double least =
        Math.max(
            LEAST_BACKGROUND_SHARE * perSecond,
            BACKGROUND_SIGMAS * Math.sqrt(with.variance(intercept)));
    return with.backgroundPerSecond - background > least
        ? with
        : regress(
            ofClasses,
            new BayesianRegression.Prior(background, background, 0, perSecond),
            part,
            used,
            variances);
  }

  private Cost regress(
      List<BayesianRegression.Prior> ofClasses,
      BayesianRegression.Prior background,
      @Nullable PartOfTime part,
      double[] used,
      double[] variances) {
    int classes = names.size();
    List<BayesianRegression.Prior> priors = new ArrayList<>(ofClasses);
    priors.add(background);
    priors.add(part == null ? NOTHING : new BayesianRegression.Prior(part.share, 1, 0, 1));
    BayesianRegression regression = new BayesianRegression(priors);
    for (int i = 0; i < used.length; i++) {
      double[] x = Arrays.copyOf(counts[i], classes + 2);
      x[classes] = intervals.get(i).replicaSeconds();
      x[classes + 1] = part == null ? 0 : part.excessSeconds.applyAsDouble(i);
      regression.add(x, used[i], variances[i]);
    }
    regression.solve();
    double[] each = new double[classes];
    Arrays.setAll(each, regression::coefficient);
    // The classes' times stand in for what the regression did not see, and so bring their errors.
    double borrowed = regression.coefficient(classes + 1);
    return new Cost(
        each,
        regression.coefficient(classes),
        weights ->
            regression.variance(weights)
                + (part == null ? 0 : borrowed * borrowed * part.time.variance(weights)));
  }
}

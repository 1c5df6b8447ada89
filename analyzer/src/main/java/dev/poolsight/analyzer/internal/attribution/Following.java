package dev.poolsight.analyzer.internal.attribution;

import dev.poolsight.analyzer.internal.attribution.TaskCounts.Count;
import dev.poolsight.analyzer.internal.math.Autocorrelation;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Whether an executor's tasks keep step with the requests.
 *
 * <p>The log-odds compare two predictions of its rate: in proportion to the requests, and constant.
 * Each is scored on the levels, which show a change of load, and on the steps between neighbouring
 * intervals, which show shared counting noise and survive a change in the ratio. Errors are
 * Laplacian with an unknown scale, so one odd interval decides nothing.
 */
final class Following {
  /** Odds of 150 to 1 decide, since the test is made at every scrape. */
  private static final double DECIDING_NATS = 5;

  /** A decision stands until the odds are 20 to 1 against it, and a leaning until 3 to 1. */
  private static final double REOPENING_NATS = 3;

  private static final double LEANING_NATS = 1;

  /** A whole number of tasks for each request is seldom chance, and any other ratio often is. */
  private static final double WHOLE_RATIO_NATS = 1.5;

  private static final double OTHER_RATIO_NATS = -1.5;

  /** With fewer tasks for each request than this, the odds fall in proportion. */
  private static final double RARE_TASKS_RATIO = 0.05;

  /** An executor may serve both. That is tried with this share of its tasks following, if clear. */
  private static final double PARTLY_RATIO = 0.5;

  private static final double PARTLY_NATS = -3;

  /** Tasks that follow scatter like a Poisson count times this, and by this share for the mix. */
  private static final double MAX_DISPERSION = 4;

  private static final double MIX_SCATTER_RATIO = 0.15;

  /** No count is surer than this many tasks, or than a scrape that is this late would make it. */
  private static final double COUNT_ERROR = 0.5;

  private static final double CLOCK_ERROR_SECONDS = 0.03;

  /** Long stretches differ by more than sampling noise, so they get no more say than this. */
  private static final double MAX_WEIGHT_SECONDS = 60;

  /** Until there is a history to remember in, this many intervals are gone through in turn. */
  private static final int REPLAYED_INTERVALS = 24;

  private Following() {}

  /** The probability, given the one that was remembered; 0 or 1 once it is decided. */
  static double probability(TaskCounts tasks, @Nullable Link remembered) {
    double nats = logOdds(tasks);
    double probability = remembered == null ? Double.NaN : remembered.probability();
    if (remembered == null && Math.abs(nats) < DECIDING_NATS) {
      int size = tasks.counts().size();
      for (int seen = Math.max(1, size - REPLAYED_INTERVALS); seen < size; seen++) {
        probability = next(probability, logOdds(tasks.first(seen)));
      }
    }
    return next(probability, nats);
  }

  /** A Schmitt trigger. The probability before is NaN at the start. */
  private static double next(double before, double nats) {
    if (Math.abs(nats) >= DECIDING_NATS) {
      return nats > 0 ? 1 : 0;
    }
    double against = before > 0.5 ? -nats : nats;
    if (before >= 0 && against < (before == 0 || before == 1 ? REOPENING_NATS : LEANING_NATS)) {
      return before;
    }
    return nats > 0 ? 1 - PoolTopology.RIVAL_PROBABILITY : PoolTopology.RIVAL_PROBABILITY;
  }

  private static double logOdds(TaskCounts tasks) {
    List<Count> counts = tasks.counts();
    double ratio = tasks.perRequest();
    double prior =
        TaskCounts.isWhole(ratio)
            ? WHOLE_RATIO_NATS
            : OTHER_RATIO_NATS
                + (ratio < RARE_TASKS_RATIO ? Math.log(ratio / RARE_TASKS_RATIO) : 0);

    double load = counts.stream().mapToDouble(Count::requests).average().orElse(0);
    if (counts.size() < 3 || load == 0) {
      return prior;
    }
    // A job may run in every replica, or once for the whole service.
    Misfit constant = Misfit.of(counts, Count::replicas).orBetter(Misfit.of(counts, count -> 1));
    double whole = Misfit.of(counts, Count::requests).logOddsOver(constant);
    double partly =
        Misfit.of(counts, count -> PARTLY_RATIO * count.requests() + (1 - PARTLY_RATIO) * load)
                .logOddsOver(constant)
            + PARTLY_NATS;
    double clearest =
        whole < DECIDING_NATS - prior ? Math.max(partly, byOneClass(counts, constant)) : partly;
    return prior + (clearest > DECIDING_NATS ? Math.max(whole, clearest) : whole);
  }

  /** Tasks may come from one endpoint alone, whose share of the requests varies. */
  private static double byOneClass(List<Count> counts, Misfit constant) {
    List<String> names = counts.get(counts.size() - 1).classes().names();
    double best = Double.NEGATIVE_INFINITY;
    for (String name : names.size() > 2 ? names : List.<String>of()) {
      if (counts.stream().anyMatch(count -> count.requests(name) > 0)) {
        best =
            Math.max(
                best,
                Misfit.of(counts, count -> count.requests(name)).logOddsOver(constant)
                    - Math.log(names.size()));
      }
    }
    return best;
  }

  /**
   * How far tasks are from being in proportion to something.
   *
   * @param level with step, a mean absolute error, in tasks over the root of a second
   * @param excessRatio how far the steps exceed what counting noise allows, as a share of the rate
   */
  private record Misfit(
      int intervals, double level, double step, double independentRatio, double excessRatio) {

    /** Requests that wait end with their tasks' completions; others end with their submission. */
    static Misfit of(List<Count> counts, ToDoubleFunction<Count> driver) {
      return of(counts, Count::completed, driver).orBetter(of(counts, Count::submitted, driver));
    }

    static Misfit of(
        List<Count> counts, ToDoubleFunction<Count> tasks, ToDoubleFunction<Count> driver) {
      double sumTasks = 0;
      double sumDriver = 0;
      double sumWeight = 0;
      for (Count count : counts) {
        sumTasks += weight(count) * tasks.applyAsDouble(count);
        sumDriver += weight(count) * driver.applyAsDouble(count);
        sumWeight += weight(count);
      }
      double levels = 0;
      double steps = 0;
      double floor = 0;
      Autocorrelation runs = new Autocorrelation();
      for (int i = 0; i < counts.size(); i++) {
        Count count = counts.get(i);
        double rate = tasks.applyAsDouble(count);
        double root = Math.sqrt(weight(count));
        double error = (rate - sumTasks / sumDriver * driver.applyAsDouble(count)) * root;
        levels += Math.abs(error);
        runs.add(error);
        floor += (COUNT_ERROR + CLOCK_ERROR_SECONDS * rate) / root;
        steps += i == 0 ? 0 : step(counts.get(i - 1), count, tasks, driver);
      }
      int size = counts.size();
      double rate = sumTasks / sumWeight;
      double step = steps / (size - 1);
      return new Misfit(
          size,
          (levels + floor) / size,
          step + floor / size,
          runs.independentRatio(),
          rate > 0
              ? Math.max(0, step - Math.sqrt(MAX_DISPERSION * rate))
                  / (rate * Math.sqrt(sumWeight / size))
              : 0);
    }

    Misfit orBetter(Misfit other) {
      return other.level * other.step < level * step ? other : this;
    }

    /** The levels and the steps are the same data, so each counts half. */
    double logOddsOver(Misfit other) {
      double independent = (level < other.level ? this : other).independentRatio;
      double byLevels = independent * Math.log(other.level / level);
      return (intervals - 1) * (byLevels + Math.log(other.step / step)) / 2
          - Math.pow(excessRatio / MIX_SCATTER_RATIO, 2);
    }

    private static double step(
        Count before, Count after, ToDoubleFunction<Count> tasks, ToDoubleFunction<Count> driver) {
      double from = tasks.applyAsDouble(before);
      double to = tasks.applyAsDouble(after);
      double both = driver.applyAsDouble(before) + driver.applyAsDouble(after);
      double rise = driver.applyAsDouble(after) - driver.applyAsDouble(before);
      return Math.abs(to - from - (both > 0 ? (from + to) * rise / both : 0))
          / Math.sqrt(1 / weight(before) + 1 / weight(after));
    }

    private static double weight(Count count) {
      return Math.min(count.seconds(), MAX_WEIGHT_SECONDS);
    }
  }
}

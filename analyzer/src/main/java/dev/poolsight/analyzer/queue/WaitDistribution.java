package dev.poolsight.analyzer.queue;

import dev.poolsight.analyzer.internal.math.BirthDeath;
import org.apache.commons.math3.analysis.solvers.AllowedSolution;
import org.apache.commons.math3.analysis.solvers.BracketingNthOrderBrentSolver;

/** The wait of a job that is let into a {@link MultiServerQueue}. */
final class WaitDistribution {
  private static final double RELATIVE_ACCURACY = 1e-12;
  private static final int BRENT_ORDER = 2;

  private final MultiServerQueue pool;
  private final QueueResult result;
  private final double capacity;
  private final double waitProbability;

  WaitDistribution(MultiServerQueue pool) {
    this.pool = pool;
    result = pool.solve();
    capacity = pool.servers() / pool.serviceTimeSeconds();
    double waits = result.allBusyProbability();
    if (pool.buffer().isPresent() && waits > 0) {
      double room = BirthDeath.atLeast(1, pool.buffer().getAsInt(), -Math.log(result.load()));
      waits = Math.min(1, waits * room * pool.arrivalsPerSecond() / result.throughputPerSecond());
    }
    waitProbability = waits;
  }

  double over(double seconds) {
    if (!result.stable() || waitProbability == 0) {
      return waitProbability;
    }
    if (pool.buffer().isEmpty()) {
      return waitProbability * Math.exp(-(capacity - pool.arrivalsPerSecond()) * seconds);
    }
    return waitProbability * stillQueued(capacity * seconds);
  }

  /** The chance that a job found at least as many ahead of it as a Poisson number of departures. */
  private double stillQueued(double departures) {
    double mostAhead = pool.buffer().getAsInt() - 1;
    double spread = 9 * Math.sqrt(departures) + 30;
    if (departures - spread > mostAhead) {
      return 0;
    }
    double logLoad = Math.log(result.load());
    long peak = (long) departures;
    double sum = 0;
    double total = 0;
    double weight = 1;
    for (long n = peak; weight > 1e-18; n++) {
      sum += weight * BirthDeath.atLeast((double) n, mostAhead, logLoad);
      total += weight;
      weight *= departures / (n + 1);
    }
    weight = 1;
    for (long n = peak - 1; n >= 0 && weight > 1e-18; n--) {
      weight *= (n + 1) / departures;
      sum += weight * BirthDeath.atLeast((double) n, mostAhead, logLoad);
      total += weight;
    }
    return sum / total;
  }

  double percentile(double share) {
    double tail = 1 - share;
    if (!result.stable()) {
      return Double.POSITIVE_INFINITY;
    }
    if (waitProbability <= tail) {
      return 0;
    }
    if (pool.buffer().isEmpty()) {
      return Math.log(waitProbability / tail) / (capacity - pool.arrivalsPerSecond());
    }
    double low = 0;
    double high = Math.max(result.meanWaitSeconds(), 1 / capacity);
    while (over(high) > tail) {
      low = high;
      high *= 2;
    }
    return new BracketingNthOrderBrentSolver(RELATIVE_ACCURACY, 0, 0, BRENT_ORDER)
        .solve(10_000, time -> over(time) - tail, low, high, AllowedSolution.RIGHT_SIDE);
  }
}

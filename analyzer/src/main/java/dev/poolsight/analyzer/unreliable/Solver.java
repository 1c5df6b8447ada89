package dev.poolsight.analyzer.unreliable;

/** One method of finding a network's throughput and queues from its service rates. */
interface Solver {
  UnreliableNetwork.Method method();

  /** Roughly the multiplications in one call of {@link #solve}. */
  double work();

  /** Returns the throughput, and fills in each server's mean number of jobs. */
  double solve(double[] rates, double[] meanJobs);

  default double throughput(double[] rates) {
    return solve(rates, new double[rates.length]);
  }
}

package dev.poolsight.analyzer.unequal;

import dev.poolsight.analyzer.internal.math.BirthDeath;
import dev.poolsight.analyzer.internal.math.Require;
import dev.poolsight.analyzer.queue.QueueResult;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;

/**
 * Bounds on queue length, wait and drops when servers of different speeds drain one queue.
 *
 * <p>The model assumes Poisson arrivals, exponential service, and that no server idles while a job
 * waits. The bounds then hold whichever idle server a job is given.
 *
 * <p>Source: H. S. Narman, "Multi Heterogeneous Queueing Server System", 2012; its job-count chain,
 * extended to any number of servers.
 *
 * @param arrivalsPerSecond the offered rate
 * @param serverRatesPerSecond each server's rate, in any order; at most {@link #MAX_SERVERS}
 * @param buffer the places to wait in, beyond the servers; empty for no limit
 */
public record UnequalServers(
    double arrivalsPerSecond, List<Double> serverRatesPerSecond, OptionalInt buffer) {
  /** The most servers. */
  public static final int MAX_SERVERS = 100_000;

  /**
   * The best and the worst that a dispatcher can do. Both are stable, or neither is.
   *
   * @param lower the queue if the busy servers were always the fastest ones
   * @param upper the queue if the busy servers were always the slowest ones
   */
  public record Bounds(QueueResult lower, QueueResult upper) {}

  /** Checks the ranges and copies the list. */
  public UnequalServers {
    Require.nonNegative("arrivalsPerSecond", arrivalsPerSecond);
    Require.count("serverRatesPerSecond", serverRatesPerSecond.size(), MAX_SERVERS);
    serverRatesPerSecond = List.copyOf(serverRatesPerSecond);
    serverRatesPerSecond.forEach(rate -> Require.positive("serverRatesPerSecond", rate));
    Require.between("buffer", buffer.orElse(0), 0, Integer.MAX_VALUE);
  }

  /** Servers whose queue has no limit. */
  public static UnequalServers of(double arrivalsPerSecond, double... serverRatesPerSecond) {
    return new UnequalServers(
        arrivalsPerSecond,
        Arrays.stream(serverRatesPerSecond).boxed().toList(),
        OptionalInt.empty());
  }

  /** A copy that drops an arrival when this many jobs are waiting already. */
  public UnequalServers withBuffer(int places) {
    return new UnequalServers(arrivalsPerSecond, serverRatesPerSecond, OptionalInt.of(places));
  }

  /** Finds both bounds. */
  public Bounds solve() {
    double[] rates = slowestFirst();
    int servers = rates.length;
    double[] slowest = new double[servers + 1];
    double[] fastest = new double[servers + 1];
    for (int busy = 1; busy <= servers; busy++) {
      slowest[busy] = slowest[busy - 1] + rates[busy - 1];
      fastest[busy] = fastest[busy - 1] + rates[servers - busy];
    }
    // The order of summing must not make one bound stable and the other not.
    fastest[servers] = slowest[servers];
    return new Bounds(
        BirthDeath.solve(arrivalsPerSecond, servers, busy -> fastest[busy], buffer),
        BirthDeath.solve(arrivalsPerSecond, servers, busy -> slowest[busy], buffer));
  }

  /** The Gini index of the rates: 0 when they are equal, near 1 when one of many does all. */
  public double gini() {
    double[] rates = slowestFirst();
    int n = rates.length;
    double gaps = 0;
    for (int i = 1; i < n; i++) {
      gaps += (rates[i] - rates[i - 1]) * i * (n - i);
    }
    return gaps / (n * Arrays.stream(rates).sum());
  }

  private double[] slowestFirst() {
    return serverRatesPerSecond.stream().mapToDouble(Double::doubleValue).sorted().toArray();
  }
}

package dev.poolsight.analyzer.unreliable;

import java.util.Arrays;

/**
 * Mean-value analysis that weights each set of failed servers by the jobs that flow while it lasts.
 *
 * <p>The published method lets jobs arrive at a failed server as often as at a working one. In a
 * long outage they soon stop, since all of them are stuck. While the servers in a set S are down, a
 * job's round takes about R + Z(S): its time when all are up, plus visits × repair time for each
 * server in S. So flow is proportional to 1 / (R + Z(S)), and the share of arrivals that find
 * server i down is its unavailability times a factor
 *
 * <pre>exposure(i) = E[1 / (R + Z(S)) | i in S] / E[1 / (R + Z(S))].</pre>
 *
 * <p>Exposure scales the outage terms of exact mean-value analysis. It is near 1 for short outages
 * and when many servers are always down. It is near 0 for rare long ones, where throughput tends to
 * that of reliable servers times the chance that all are up. The expectations over all 2^N sets
 * factor through 1/x = ∫ exp(-tx) dt, so their cost is linear in N.
 */
final class WeightedMva implements Solver {
  private static final double QUADRATURE_STEP = 0.5;

  private final int jobs;
  private final double[] visits;
  private final double[] downOverUp;
  private final double[] stallSeconds;

  WeightedMva(UnreliableNetwork network) {
    jobs = network.jobs();
    visits = network.servers().stream().mapToDouble(Server::visits).toArray();
    downOverUp =
        network.servers().stream().mapToDouble(s -> s.mttrSeconds() / s.mttfSeconds()).toArray();
    stallSeconds =
        network.servers().stream().mapToDouble(s -> s.visits() * s.mttrSeconds()).toArray();
  }

  @Override
  public UnreliableNetwork.Method method() {
    return UnreliableNetwork.Method.WEIGHTED;
  }

  @Override
  public double work() {
    return 30.0 * visits.length * (jobs + 300);
  }

  @Override
  public double solve(double[] rates, double[] meanJobs) {
    double[] exposure = new double[rates.length];
    Arrays.fill(exposure, 1);
    double round = residences(rates, exposure, meanJobs);
    for (int step = 0; step < 50; step++) {
      double before = round;
      round = residences(rates, exposures(round), meanJobs);
      if (Math.abs(round - before) <= 1e-10 * round) {
        break;
      }
    }
    double total = Arrays.stream(meanJobs).sum();
    double throughput = jobs / total;
    for (int i = 0; i < rates.length; i++) {
      meanJobs[i] *= jobs / total;
      throughput = Math.min(throughput, rates[i] / (visits[i] * (1 + downOverUp[i])));
    }
    return throughput;
  }

  /** Fills in each server's time per round, and returns the round's length if nothing failed. */
  private double residences(double[] rates, double[] exposure, double[] residence) {
    int servers = rates.length;
    double[] demand = new double[servers];
    double[] slowed = new double[servers];
    double[] stalled = new double[servers];
    for (int i = 0; i < servers; i++) {
      demand[i] = visits[i] / rates[i];
      slowed[i] = demand[i] * (1 + exposure[i] * downOverUp[i]);
      stalled[i] = exposure[i] * stallSeconds[i] * downOverUp[i] / (1 + downOverUp[i]);
    }
    // Arrivals see the queues of the times when jobs flow, so stalls count by exposure once more.
    double[] seen = new double[servers];
    double scale = 0;
    double round = 0;
    for (int n = 1; n <= jobs; n++) {
      double seenTotal = 0;
      round = 0;
      for (int i = 0; i < servers; i++) {
        double queue = 1 + scale * seen[i];
        round += queue * demand[i];
        residence[i] = queue * slowed[i] + stalled[i];
        seen[i] = queue * slowed[i] + exposure[i] * stalled[i];
        seenTotal += seen[i];
      }
      scale = n / seenTotal;
    }
    return round;
  }

  /** The trapezoid rule in ln t, which converges exponentially for integrands this smooth. */
  private double[] exposures(double round) {
    int servers = visits.length;
    double[] exposure = new double[servers];
    double[] ifDown = new double[servers];
    double total = 0;
    double smallest = 1e-9 * round / (round + Arrays.stream(stallSeconds).sum());
    for (double t = 30; t > smallest; t *= Math.exp(-QUADRATURE_STEP)) {
      double weight = t * Math.exp(-t);
      for (int i = 0; i < servers; i++) {
        double down = Math.exp(-t * stallSeconds[i] / round);
        double either = (1 + downOverUp[i] * down) / (1 + downOverUp[i]);
        ifDown[i] = down / either;
        weight *= either;
      }
      total += weight;
      for (int i = 0; i < servers; i++) {
        exposure[i] += weight * ifDown[i];
      }
    }
    for (int i = 0; i < servers; i++) {
      exposure[i] /= total;
    }
    return exposure;
  }
}

package dev.poolsight.analyzer.unreliable;

import dev.poolsight.analyzer.InvalidModelException;
import dev.poolsight.analyzer.internal.math.Require;
import java.util.List;
import java.util.function.DoublePredicate;

/** Akyildiz and Liu's mean-value analysis and its optima. Numbers are the paper's equations. */
final class PublishedMva implements Solver {
  private final List<Server> servers;
  private final int jobs;
  private final double kappa;

  PublishedMva(UnreliableNetwork network) {
    servers = network.servers();
    jobs = network.jobs();
    kappa = (jobs - 1.0) / jobs;
  }

  @Override
  public UnreliableNetwork.Method method() {
    return UnreliableNetwork.Method.MVA;
  }

  @Override
  public double work() {
    return 1000.0 * servers.size();
  }

  /** Solves (4-4) by bisection: Table 1's iteration has the same fixed point, but can crawl. */
  @Override
  public double solve(double[] rates, double[] meanJobs) {
    double throughput = largest(candidate -> population(candidate, rates, meanJobs) <= jobs);
    population(throughput, rates, meanJobs);
    return throughput;
  }

  private double population(double throughput, double[] rates, double[] meanJobs) {
    double total = 0;
    for (int i = 0; i < rates.length; i++) {
      Server server = servers.get(i);
      double arrivals = throughput * server.visits();
      double rate = server.availability() * rates[i];
      if (rate <= kappa * arrivals) {
        return Double.POSITIVE_INFINITY;
      }
      meanJobs[i] = arrivals * (outageWait(server) * rate + 1) / (rate - kappa * arrivals);
      total += meanJobs[i];
    }
    return total;
  }

  /** (4-7). */
  double[] leastCost(double throughput) {
    if (!(freeJobs(throughput) > 0)) {
      throw new InvalidModelException(
          "throughputPerSecond",
          "must be below "
              + Require.text(ceiling())
              + ", which no service rates reach by this method, but is "
              + Require.text(throughput));
    }
    return rates(throughput, rootSum(throughput, -1) / freeJobs(throughput));
  }

  /** The inverse of {@link #leastCost}, which is what (4-17) amounts to. */
  double[] mostThroughput(double budget) {
    return leastCost(
        largest(rate -> freeJobs(rate) > 0 && Costs.total(servers, leastCost(rate)) <= budget));
  }

  /**
   * Derived again from, as (4-9a) is garbled. With x the chosen server's spare rate, the
   * others cost least at their (4-7) rates, and the budget becomes a quadratic in x.
   */
  double[] leastResponse(int chosen, double throughput, double budget) {
    Server server = servers.get(chosen);
    double free = freeJobs(throughput);
    double pressure = pressure(server, throughput);
    double others = rootSum(throughput, chosen);
    double spareBudget = budget - Costs.total(servers, rates(throughput, 0));
    double price = server.unitCost() / server.availability();

    double a = price * free;
    double b = others * others - price * pressure - spareBudget * free;
    double c = spareBudget * pressure;
    double spareRate = (-b + Math.sqrt(Math.max(0, b * b - 4 * a * c))) / (2 * a);

    double[] rates = rates(throughput, others / (free - pressure / spareRate));
    rates[chosen] = (spareRate + kappa * throughput * server.visits()) / server.availability();
    return rates;
  }

  private double[] rates(double throughput, double multiplier) {
    return servers.stream()
        .mapToDouble(
            server -> {
              double up = server.availability();
              return multiplier * Math.sqrt(pressure(server, throughput) / (up * server.unitCost()))
                  + kappa * throughput * server.visits() / up;
            })
        .toArray();
  }

  private double rootSum(double throughput, int without) {
    double sum = 0;
    for (int i = 0; i < servers.size(); i++) {
      Server server = servers.get(i);
      if (i != without) {
        sum += Math.sqrt(server.unitCost() * pressure(server, throughput) / server.availability());
      }
    }
    return sum;
  }

  /** A in (3-18a). */
  private static double outageWait(Server server) {
    return server.mttrSeconds() * server.mttrSeconds() / server.mttfSeconds();
  }

  /** D in (4-5). */
  private double pressure(Server server, double throughput) {
    double arrivals = throughput * server.visits();
    return arrivals * (outageWait(server) * arrivals * kappa + 1);
  }

  /** K-hat in (4-5): the jobs that are not waiting out an outage. */
  private double freeJobs(double throughput) {
    return jobs * (1 - throughput / ceiling());
  }

  private double ceiling() {
    return jobs / servers.stream().mapToDouble(s -> s.visits() * outageWait(s)).sum();
  }

  /** The largest throughput that passes, for a test that passes up to some point. */
  private static double largest(DoublePredicate feasible) {
    double low = 1e-100;
    double high = 1e100;
    for (int step = 0; step < 64; step++) {
      double middle = Math.sqrt(low * high);
      if (feasible.test(middle)) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }
}

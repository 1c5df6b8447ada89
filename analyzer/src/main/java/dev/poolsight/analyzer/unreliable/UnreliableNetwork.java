package dev.poolsight.analyzer.unreliable;

import dev.poolsight.analyzer.InvalidModelException;
import dev.poolsight.analyzer.internal.math.Require;
import dev.poolsight.analyzer.unreliable.NetworkResult.ServerResult;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A fixed number of jobs that circulate among servers that fail and are repaired.
 *
 * <pre>{@code
 * UnreliableNetwork network = UnreliableNetwork.of(10,
 *     Server.of("api").withOutages(60, 5),
 *     Server.of("store").withVisits(0.4).withOutages(60, 5).withUnitCost(3));
 * network.solve(List.of(600.0, 200.0)).throughputPerSecond();
 * network.leastCost(500).serviceRatesPerSecond();
 * }</pre>
 *
 * <p>The model assumes that each server works on one job at a time, that times of service, failure
 * and repair are exponential, that servers fail independently whether busy or idle, and that jobs
 * wait for a failed server. It does not describe a load balancer that routes around one.
 *
 * <p>Source: I. F. Akyildiz and W. Liu, "Performance Optimization of Distributed-System Models with
 * Unreliable Servers", 1990.
 *
 * @param jobs the number of jobs, at most {@link #MAX_JOBS}
 * @param servers at most {@link #MAX_SERVERS}; with a routing matrix, their visits are replaced by
 *     those for each visit to the first server
 * @param routing for each server, the chance that a job goes next to each server. If it is empty,
 *     the exact chain takes the most random routing that gives the servers' visits and sends a job
 *     straight back to the same server as seldom as possible
 * @param method how to solve and optimise the network
 */
public record UnreliableNetwork(
    int jobs, List<Server> servers, List<List<Double>> routing, Method method) {
  /** The most jobs. */
  public static final int MAX_JOBS = 100_000;

  /** The most servers. */
  public static final int MAX_SERVERS = 1_000;

  /** The largest product of jobs and servers, except for {@link Method#MVA}. */
  public static final int MAX_JOBS_TIMES_SERVERS = 5_000_000;

  /** The most states that {@link Method#EXACT} takes on. */
  public static final int MAX_EXACT_STATES = 20_000;

  private static final double MAX_EXACT_WORK = 6e9;
  private static final int AUTO_EXACT_STATES = 2_500;
  private static final double AUTO_EXACT_WORK = 6e7;

  /** How to solve the network. */
  public enum Method {
    /** The exact chain where it takes at most some tens of milliseconds; else {@link #WEIGHTED}. */
    AUTO,
    /** Mean-value analysis as published. It is far too low when an outage lasts many services. */
    MVA,
    /**
     * Mean-value analysis that weights each set of failed servers by the jobs that flow while it
     * lasts. It holds for short and long outages, at a cost proportional to jobs × servers.
     */
    WEIGHTED,
    /** The full Markov chain; for a few servers only. */
    EXACT
  }

  /** Checks the ranges, copies the lists, and takes the visits from the routing if there is one. */
  public UnreliableNetwork {
    Require.between("jobs", jobs, 1, MAX_JOBS);
    Require.count("servers", servers.size(), MAX_SERVERS);
    List<Server> given = List.copyOf(servers);
    routing = routing.stream().<List<Double>>map(List::copyOf).toList();
    servers = routing.isEmpty() ? given : withVisits(given, Routing.visits(routing, given.size()));
  }

  private static List<Server> withVisits(List<Server> servers, double[] visits) {
    return IntStream.range(0, visits.length)
        .mapToObj(i -> servers.get(i).withVisits(visits[i]))
        .toList();
  }

  /** A network described by its servers' visits, and solved by {@link Method#AUTO}. */
  public static UnreliableNetwork of(int jobs, Server... servers) {
    return new UnreliableNetwork(jobs, List.of(servers), List.of(), Method.AUTO);
  }

  /** A copy with this routing matrix, from which the visits follow. */
  public UnreliableNetwork withRouting(List<List<Double>> routing) {
    return new UnreliableNetwork(jobs, servers, routing, method);
  }

  /** A copy that is solved by another method. */
  public UnreliableNetwork withMethod(Method method) {
    return new UnreliableNetwork(jobs, servers, routing, method);
  }

  /** Throughput and queues at these service rates, one for each server. */
  public NetworkResult solve(List<Double> serviceRatesPerSecond) {
    return result(solver(), checked(serviceRatesPerSecond));
  }

  /**
   * The cheapest service rates that give this throughput. They are optimal for {@link Method#MVA};
   * the other methods search, and meet the throughput at a cost near the least.
   */
  public NetworkResult leastCost(double throughputPerSecond) {
    Solver solver = solver();
    return result(solver, cheapest(solver, throughputPerSecond));
  }

  /**
   * Cheap service rates that give at least this throughput, none of them below the present one.
   * They are the best of a few shapes, not a proven optimum. The result's cost is that of the whole
   * rates, not of the increase.
   */
  public NetworkResult leastCostSpeedUp(
      List<Double> serviceRatesPerSecond, double throughputPerSecond) {
    Require.positive("throughputPerSecond", throughputPerSecond);
    double[] present = checked(serviceRatesPerSecond);
    Solver solver = solver();
    return result(
        solver, new RateSearch(this, solver).leastCostAbove(present, throughputPerSecond));
  }

  /** The service rates that give the most throughput for a budget. */
  public NetworkResult mostThroughput(double budget) {
    Require.positive("budget", budget);
    Solver solver = solver();
    return result(
        solver,
        solver instanceof PublishedMva mva
            ? mva.mostThroughput(budget)
            : new RateSearch(this, solver).mostThroughput(budget));
  }

  /**
   * The service rates that give one server the least response time, at a throughput and within a
   * budget. The server is given by its index, from 0.
   */
  public NetworkResult leastResponse(int server, double throughputPerSecond, double budget) {
    Require.between("server", server, 0, servers.size() - 1);
    Require.positive("budget", budget);
    Solver solver = solver();
    double[] cheapest = cheapest(solver, throughputPerSecond);
    double least = Costs.total(servers, cheapest);
    if (budget < least * (1 - 1e-5)) {
      throw new InvalidModelException(
          "budget",
          "must be at least "
              + Require.text(least)
              + " for a throughput of "
              + Require.text(throughputPerSecond)
              + ", but is "
              + Require.text(budget));
    }
    // The throughput fixes a lone server's rate.
    if (servers.size() == 1 || budget <= least) {
      return result(solver, cheapest);
    }
    return result(
        solver,
        solver instanceof PublishedMva mva
            ? mva.leastResponse(server, throughputPerSecond, budget)
            : new RateSearch(this, solver)
                .leastResponse(server, throughputPerSecond, budget, cheapest));
  }

  private double[] cheapest(Solver solver, double throughputPerSecond) {
    Require.positive("throughputPerSecond", throughputPerSecond);
    return solver instanceof PublishedMva mva
        ? mva.leastCost(throughputPerSecond)
        : new RateSearch(this, solver).leastCost(throughputPerSecond);
  }

  private double[] checked(List<Double> rates) {
    if (rates.size() != servers.size()) {
      throw new InvalidModelException(
          "serviceRatesPerSecond",
          "must have " + servers.size() + " entries, one per server, but has " + rates.size());
    }
    rates.forEach(rate -> Require.positive("serviceRatesPerSecond", rate));
    return rates.stream().mapToDouble(Double::doubleValue).toArray();
  }

  private Solver solver() {
    if (method == Method.MVA) {
      return new PublishedMva(this);
    }
    Require.between("jobs", jobs, 1, MAX_JOBS_TIMES_SERVERS / servers.size());
    double states = ExactNetwork.states(this);
    double work = ExactNetwork.work(this);
    if (method == Method.EXACT && !(states <= MAX_EXACT_STATES && work <= MAX_EXACT_WORK)) {
      throw new InvalidModelException(
          "method",
          "exact is limited to "
              + MAX_EXACT_STATES
              + " states and 6e9 operations, and this model needs "
              + Require.text(states)
              + " and "
              + Require.text(work)
              + "; use the default");
    }
    boolean cheap = states <= AUTO_EXACT_STATES && work <= AUTO_EXACT_WORK;
    return method == Method.EXACT || (method == Method.AUTO && cheap)
        ? new ExactNetwork(this)
        : new WeightedMva(this);
  }

  private NetworkResult result(Solver solver, double[] rates) {
    double[] meanJobs = new double[rates.length];
    double throughput = solver.solve(rates, meanJobs);
    List<ServerResult> results = new ArrayList<>();
    for (int i = 0; i < rates.length; i++) {
      Server server = servers.get(i);
      double arrivals = throughput * server.visits();
      results.add(
          new ServerResult(
              server.name(), rates[i], arrivals / rates[i], meanJobs[i], meanJobs[i] / arrivals));
    }
    return new NetworkResult(throughput, Costs.total(servers, rates), solver.method(), results);
  }
}

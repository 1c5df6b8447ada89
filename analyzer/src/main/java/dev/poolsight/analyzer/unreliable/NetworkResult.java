package dev.poolsight.analyzer.unreliable;

import java.util.List;

/**
 * A network at given, or chosen, service rates.
 *
 * @param throughputPerSecond jobs completed; a server completes its visits times as many
 * @param cost the sum of unit cost times service rate
 * @param method the method that was used, never {@code AUTO}
 * @param servers every server, in order
 */
public record NetworkResult(
    double throughputPerSecond,
    double cost,
    UnreliableNetwork.Method method,
    List<ServerResult> servers) {
  /**
   * One server of that network.
   *
   * @param name the server's name
   * @param serviceRatePerSecond its rate while it is up
   * @param utilisation the share of all time in which it is up and serving
   * @param meanJobs the mean number waiting or in service
   * @param meanResponseSeconds the mean length of one visit, outages included
   */
  public record ServerResult(
      String name,
      double serviceRatePerSecond,
      double utilisation,
      double meanJobs,
      double meanResponseSeconds) {}

  /** Copies the list. */
  public NetworkResult {
    servers = List.copyOf(servers);
  }

  /** Every server's rate, in order. */
  public List<Double> serviceRatesPerSecond() {
    return servers.stream().map(ServerResult::serviceRatePerSecond).toList();
  }
}

package dev.poolsight.analyzer.internal.graph;

import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.sizing.Goal;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import dev.poolsight.analyzer.internal.sizing.TreeSizer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What must grow in one node for it to complete a load. Pools come before replicas, which cost
 * more. Whatever must grow gets the goal's headroom, and nothing else is touched.
 *
 * @param servers the new size of each pool, database's cores or hidden station that grows
 */
record Enlargement(Map<Station.Id, Double> servers, int replicas) {

  /** Growth that adds less than this is futile, as threads beyond a listener's partitions are. */
  private static final double LEAST_GAIN_FACTOR = 1.01;

  /**
   * Finds the changes; none if nothing helps.
   *
   * @param own the node without the queues of its callees
   * @param neededPerSecond at most the goal's capacity
   */
  static Enlargement of(Node.Kind kind, Network own, double neededPerSecond, Goal goal) {
    Map<Station.Id, Double> servers = new LinkedHashMap<>();
    int replicas = own.replicas();
    for (Station station : own.limits()) {
      double ceiling = TreeSizer.ceilingPerSecond(own, station.id());
      if (station.kind() == Station.Kind.POOL || ceiling >= neededPerSecond) {
        continue;
      }
      if (kind == Node.Kind.DATABASE || station.kind().shared()) {
        double wanted = station.servers() * goal.capacityPerSecond() / ceiling;
        servers.put(station.id(), kind == Node.Kind.DATABASE ? Math.ceil(wanted) : wanted);
      } else {
        replicas = Math.max(replicas + 1, goal.replicas(ceiling / own.replicas()));
      }
    }
    Enlargement found = new Enlargement(servers, replicas).withPools(own, neededPerSecond, goal);
    if (kind == Node.Kind.SERVICE && found.capacityPerSecond(own) < neededPerSecond) {
      // The pools are at their bounds, or the cores leave them too little to gain.
      int more = Math.max(replicas + 1, TreeSizer.replicas(found.appliedTo(own), goal));
      Enlargement wider = new Enlargement(servers, more).withPools(own, neededPerSecond, goal);
      found = wider.gainsOver(found, own) ? wider : found;
    }
    Enlargement none = new Enlargement(Map.of(), own.replicas());
    return found.gainsOver(none, own) ? found : none;
  }

  Network appliedTo(Network network) {
    Network larger = network.withReplicas(replicas);
    for (Station station : network.stations()) {
      Double count = servers.get(station.id());
      larger = count == null ? larger : larger.with(station.withServers(count));
    }
    return larger;
  }

  Node appliedTo(Node node) {
    List<Explanation> larger =
        node.explanations().stream()
            .map(
                each -> new Explanation(each.kind(), each.probability(), appliedTo(each.network())))
            .toList();
    return node.with(larger);
  }

  /** Adds the pools that the advice would grow, less each that the load can do without. */
  private Enlargement withPools(Network own, double neededPerSecond, Goal goal) {
    Network network = appliedTo(own);
    if (network.pools().isEmpty() || network.capacityPerSecond() >= neededPerSecond) {
      return this;
    }
    Map<String, Sizes.Size> advised = Sizes.of(network, goal, false).pools();
    Map<String, Integer> grown = new LinkedHashMap<>();
    advised.forEach(
        (pool, size) -> {
          if (size.needed() > network.pool(pool).size()) {
            grown.put(pool, size.needed());
          }
        });
    double enough = Math.min(neededPerSecond, network.withSizes(grown).capacityPerSecond());
    advised.forEach(
        (pool, size) -> {
          // Below its floor, a pool would deadlock under the threads that have been added above it.
          if (grown.containsKey(pool) && network.pool(pool).size() >= size.floor()) {
            grown.remove(pool);
            if (grown.isEmpty() || network.withSizes(grown).capacityPerSecond() < enough) {
              grown.put(pool, size.needed());
            }
          }
        });
    Map<Station.Id, Double> all = new LinkedHashMap<>(servers);
    grown.forEach((pool, size) -> all.put(Station.Id.pool(pool), (double) size));
    return new Enlargement(all, replicas);
  }

  private boolean gainsOver(Enlargement other, Network own) {
    return capacityPerSecond(own) > LEAST_GAIN_FACTOR * other.capacityPerSecond(own);
  }

  private double capacityPerSecond(Network own) {
    return appliedTo(own).capacityPerSecond();
  }
}

package dev.poolsight.testkit.sim;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A load test of a graph's entry, while the other services with load from outside keep theirs.
 *
 * @param perSecond the entry's successes a second
 * @param fullServices those that had a pool or their cores nearly always busy, if only with waiting
 *     for a callee
 */
public record GraphLoadTest(
    ServiceGraph graph, int clients, long seed, double perSecond, List<String> fullServices) {
  private static final double FULL_RATIO = 0.85;

  /** Requests of each client before counting begins: enough for the queues to settle. */
  private static final int WARM_UP_ROUNDS = 5;

  /**
   * Patient clients send again as soon as they are answered, until this many have succeeded.
   *
   * @param clients some times as many as would be in flight at capacity if nothing queued
   */
  public static GraphLoadTest of(ServiceGraph graph, int clients, long seed, int requests) {
    GraphSimulation simulation = new GraphSimulation(patient(graph), seed, true);
    Set<String> reached = new LinkedHashSet<>();
    addReached(graph.entry(), simulation, reached);
    for (String name : graph.services().keySet()) {
      if (!reached.contains(name)) {
        // Out of threads, another caller would give up its share of a callee to the entry.
        simulation.service(name).resize(Pool.TOMCAT, Pool.UNBOUNDED);
      }
    }
    Simulation entry = simulation.service(graph.entry());
    for (int i = 0; i < clients; i++) {
      Saturation.keepSending(entry);
    }
    Saturation.complete(entry, (long) WARM_UP_ROUNDS * clients);
    double from = entry.nowSeconds();
    Map<String, double[]> before = new LinkedHashMap<>();
    reached.forEach(name -> before.put(name, simulation.service(name).busySeconds()));
    Saturation.complete(entry, requests);
    double seconds = entry.nowSeconds() - from;
    List<String> full =
        before.entrySet().stream()
            .filter(e -> wasFull(e.getValue(), simulation.service(e.getKey()), seconds))
            .map(Map.Entry::getKey)
            .toList();
    return new GraphLoadTest(graph, clients, seed, requests / seconds, full);
  }

  /**
   * The services that count as the limit. Each full one is doubled in turn and tested again, and a
   * right one gains at least half as much as the best.
   */
  public List<String> limitingServices(int requests) {
    if (fullServices.size() < 2) {
      return fullServices;
    }
    Map<String, Double> gains = new LinkedHashMap<>();
    for (String name : fullServices) {
      ServiceGraph larger = graph.changed(name, GraphLoadTest::doubled);
      gains.put(name, of(larger, clients, seed, requests).perSecond - perSecond);
    }
    double best = Collections.max(gains.values());
    double enough = Math.min(best, best / 2);
    return gains.entrySet().stream()
        .filter(gain -> gain.getValue() >= enough)
        .map(Map.Entry::getKey)
        .toList();
  }

  private static void addReached(String name, GraphSimulation simulation, Set<String> reached) {
    if (reached.add(name)) {
      simulation.service(name).callees().forEach(next -> addReached(next, simulation, reached));
    }
  }

  private static boolean wasFull(double[] before, Simulation service, double seconds) {
    double[] after = service.busySeconds();
    for (int i = 0; i < before.length; i++) {
      if (after[i] - before[i] >= FULL_RATIO * seconds) {
        return true;
      }
    }
    return false;
  }

  private static Service doubled(Service service) {
    Service larger = service.withProcessorTimes(2);
    for (Pool pool : service.pools()) {
      if (pool.size() != Pool.UNBOUNDED) {
        larger = larger.resized(pool.name(), 2 * pool.size());
      }
    }
    return larger;
  }

  private static ServiceGraph patient(ServiceGraph graph) {
    ServiceGraph patient = graph;
    for (Service service : graph.services().values()) {
      patient = patient.with(Saturation.patient(service));
    }
    return patient;
  }
}

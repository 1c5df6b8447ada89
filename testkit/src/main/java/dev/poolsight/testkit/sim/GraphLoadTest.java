package dev.poolsight.testkit.sim;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A load test of a graph's entry, while the other services with load from outside keep theirs.
 *
 * @param perSecond the entry's successes a second
 * @param fullServices those that had a pool or their cores nearly always busy, if only with waiting
 *     for a callee
 */
public record GraphLoadTest(double perSecond, List<String> fullServices) {
  private static final double FULL_RATIO = 0.85;

  /** Clients for each replica beyond its threads, so that a freed thread always finds work. */
  private static final int SPARE_CLIENTS = 20;

  /** Stands for the threads of an entry that has no bound on them. */
  private static final int MOST_THREADS = 1000;

  /** Requests of each client before counting begins: enough for the queues to settle. */
  private static final int WARM_UP_ROUNDS = 3;

  /** Patient clients send again as soon as they are answered, until this many have succeeded. */
  public static GraphLoadTest of(ServiceGraph graph, long seed, int requests) {
    GraphSimulation simulation = new GraphSimulation(patient(graph), seed, true);
    Simulation entry = simulation.service(graph.entry());
    int threads = Math.min(MOST_THREADS, entry.service().pool(Pool.TOMCAT).size());
    int clients = (threads + SPARE_CLIENTS) * entry.service().replicas();
    for (int i = 0; i < clients; i++) {
      Saturation.keepSending(entry);
    }
    Saturation.complete(entry, (long) WARM_UP_ROUNDS * clients);
    double from = entry.nowSeconds();
    Map<String, double[]> before = new HashMap<>();
    graph.services().keySet().forEach(n -> before.put(n, simulation.service(n).busySeconds()));
    Saturation.complete(entry, requests);
    double seconds = entry.nowSeconds() - from;
    List<String> full = new ArrayList<>();
    before.forEach(
        (name, earlier) -> {
          if (wasFull(earlier, simulation.service(name).busySeconds(), seconds)) {
            full.add(name);
          }
        });
    Collections.sort(full);
    return new GraphLoadTest(requests / seconds, full);
  }

  /**
   * The services that count as the limit. Each full one is doubled in turn and tested again, and a
   * right one gains at least half as much as the best.
   */
  public List<String> limitingServices(ServiceGraph graph, long seed, int requests) {
    if (fullServices.size() < 2) {
      return fullServices;
    }
    Map<String, Double> gains = new LinkedHashMap<>();
    for (String name : fullServices) {
      ServiceGraph larger = graph.changed(name, GraphLoadTest::doubled);
      gains.put(name, of(larger, seed, requests).perSecond - perSecond);
    }
    double best = Collections.max(gains.values());
    double enough = Math.min(best, best / 2);
    return gains.entrySet().stream()
        .filter(gain -> gain.getValue() >= enough)
        .map(Map.Entry::getKey)
        .toList();
  }

  private static boolean wasFull(double[] before, double[] after, double seconds) {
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

package dev.poolsight.benchmarks.scorecard;

import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Saturation;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Simulation;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A case's metrics, and its truth.
 *
 * @param limits the pools, {@code cpu} or {@code downstream} that count as the right limit
 */
record Run(double capacityPerSecond, List<String> limits, List<Scrape> scrapes) {
  private static final int PROBE_REQUESTS = 12_000;

  /** Gains this close to half of the best are within the noise of the shorter load tests. */
  private static final double NOISE_RATIO = 0.02;

  static Run simulate(Case of) {
    Service service = of.draw().service;
    double capacity = Saturation.perSecond(service, of.seed());
    List<Scrape> scrapes =
        new Simulation(service, of.seed() + 1)
            .record(of.load().times(capacity), of.seconds(), of.scrapeSeconds());
    return new Run(capacity, limits(service, capacity, of.seed()), scrapes);
  }

  /** Doubles each resource in turn. A right limit is one that gains at least half of the best. */
  private static List<String> limits(Service service, double capacity, long seed) {
    Map<String, Service> doubled = new TreeMap<>();
    doubled.put("cpu", service.withProcessorTimes(2));
    for (Pool pool : service.pools()) {
      if (pool.size() != Pool.UNBOUNDED) {
        String name = pool.kind() == Pool.Kind.HIDDEN ? "downstream" : pool.name();
        doubled.put(name, service.doubled(pool.name()));
      }
    }
    Map<String, Double> gains = new TreeMap<>();
    doubled.forEach(
        (name, larger) ->
            gains.put(name, Saturation.perSecond(larger, seed, PROBE_REQUESTS) / capacity - 1));
    double enough = Collections.max(gains.values()) / 2 - NOISE_RATIO;
    return gains.entrySet().stream()
        .filter(gain -> gain.getValue() >= enough)
        .map(Map.Entry::getKey)
        .toList();
  }
}

package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.health.ServiceHealth;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.ServiceSeries;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** How each pool stands in the replicas that still report, and the sizes to fit it with. */
final class LivePools {
  final Map<String, PoolStatus> statuses = new HashMap<>();
  final List<UnreportedSize> unreportedSizes = new ArrayList<>();
  final Map<String, Integer> promptSizes = new HashMap<>();

  /** Those declared, and the sizes that waits reveal. */
  final TopologyHints hints;

  private final ServiceSeries series;

  LivePools(Listeners listeners, TopologyHints declared, ServiceHealth health) {
    series = listeners.series;
    Observations observations = listeners.counted;
    TopologyHints known = declared;
    for (PoolInfo pool : observations.pools()) {
      PoolStatus status =
          PoolStatus.of(pool, listeners.live, known, observations.lifetime(), health);
      if (Double.isNaN(status.size()) && !status.stuck()) {
        UnreportedSize seen = UnreportedSize.of(pool.name(), series.live());
        unreportedSizes.add(seen);
        if (seen.inferred()) {
          known = known.withSize(pool.name(), seen.leastSlots());
          status = PoolStatus.of(pool, listeners.live, known, observations.lifetime(), health);
        }
      }
      statuses.put(pool.name(), status);
    }
    hints = known;
    listeners.health.forEach(
        (pool, own) -> statuses.computeIfPresent(pool, (name, status) -> status.with(own)));
  }

  /** Holds a tree's executors to the threads that its requests can get from them. */
  void holdToReachable(PoolTopology tree, ServiceInterval total) {
    ElasticSizes elastic = ElasticSizes.of(tree, series.live(), total, statuses);
    elastic
        .reachable()
        .forEach(
            (pool, size) -> statuses.computeIfPresent(pool, (name, status) -> status.heldTo(size)));
    promptSizes.putAll(elastic.prompt());
  }

  NetworkFit.Shape shape() {
    Map<String, Double> sizes = new HashMap<>();
    Map<String, Double> leaked = new HashMap<>();
    statuses.forEach(
        (name, status) -> {
          sizes.put(name, status.size());
          leaked.put(name, status.leakedSlots());
        });
    double cores =
        series.live().stream()
            .mapToDouble(replica -> ServiceSeries.lastOf(replica).replica().get(Measure.CORES))
            .filter(count -> count > 0)
            .min()
            .orElse(Double.NaN);
    return new NetworkFit.Shape(
        Math.max(1, series.live().size()),
        sizes,
        leaked,
        hints.cores() == null ? cores : hints.cores());
  }
}

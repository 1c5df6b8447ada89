package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.Link;
import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.Readings;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.ServiceSeries;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The threads that a JDK executor really offers the requests. It adds threads beyond its core size
 * only while its queue is full, and callers who wait for their tasks may be too few to fill it.
 *
 * @param reachable by executor, the most threads that it can get, where that is under its maximum
 * @param prompt by executor, its core size, where more threads come only behind a long queue
 */
record ElasticSizes(Map<String, Integer> reachable, Map<String, Integer> prompt) {

  static ElasticSizes of(
      PoolTopology topology,
      List<Observations.Replica> live,
      ServiceInterval total,
      Map<String, PoolStatus> statuses) {
    ElasticSizes sizes = new ElasticSizes(new HashMap<>(), new HashMap<>());
    topology
        .links()
        .forEach(
            (name, link) -> {
              PoolStatus status = statuses.get(name);
              if (!link.followsRequests() || status == null) {
                return;
              }
              List<Readings> now =
                  live.stream().map(replica -> ServiceSeries.lastOf(replica).pool(name)).toList();
              double core =
                  now.stream().mapToDouble(one -> one.get(Measure.CORE_SIZE)).min().orElse(0);
              if (!(core >= 1 && core < status.size())) {
                return;
              }
              double open =
                  now.stream().mapToDouble(one -> one.getOr(Measure.OPEN, 0)).max().orElse(0);
              double tasks = mostTasks(topology, name, total, statuses) - status.queueCapacity();
              // One that has grown has shown that its queue can fill.
              if (open <= core && tasks < status.size()) {
                sizes.reachable.put(name, (int) Math.max(core, tasks));
              }
              if (status.queueCapacity() > status.size() && !(open <= core && tasks <= core)) {
                sizes.prompt.put(name, (int) core);
              }
            });
    return sizes;
  }

  /** The tasks in an executor when every thread that waits for them does; NaN if unbounded. */
  private static double mostTasks(
      PoolTopology topology,
      String executor,
      ServiceInterval total,
      Map<String, PoolStatus> statuses) {
    Link link = topology.links().get(executor);
    String waiter = topology.parents().get(executor);
    PoolStatus threads = statuses.get(waiter);
    if (link == null || waiter == null || threads == null) {
      return Double.NaN;
    }
    double perRequest = total.pool(executor).perSecond() / total.requests().perSecond();
    // The longest of k tasks takes more than 1 / k of their time, so each figure is a lower bound.
    return switch (link.kind()) {
      case AWAITED -> threads.size();
      case PARALLEL ->
          threads.size() * Math.max(1 / link.heldRatio(waiter), perRequest > 0 ? perRequest : 0);
      default -> Double.NaN;
    };
  }
}

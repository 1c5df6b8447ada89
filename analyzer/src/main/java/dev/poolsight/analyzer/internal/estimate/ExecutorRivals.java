package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.List;
import java.util.stream.Stream;

/**
 * Adds the explanations in which an executor is otherwise than the estimate has it: background work
 * and not part of the requests, or the reverse; or held to its core size by a queue that never
 * fills.
 */
final class ExecutorRivals {
  private ExecutorRivals() {}

  static List<Explanation> added(
      List<Explanation> own,
      PoolTopology topology,
      List<ServiceInterval> intervals,
      TreeFit.Present present) {
    if (own.isEmpty()) {
      return own;
    }
    List<Explanation> all = own;
    for (PoolTopology rival : topology.rivals()) {
      Network network = new Estimator(rival, present.hints(), present.shape()).likeliest(intervals);
      all = network == null ? all : with(all, network);
    }
    Network likeliest = own.get(0).network();
    Network atCore = likeliest.withSizes(present.promptSizes());
    return atCore.equals(likeliest) ? all : with(all, atCore);
  }

  /** The first still gives the estimate, however many explanations share what is left to it. */
  private static List<Explanation> with(List<Explanation> all, Network rival) {
    return Stream.concat(
            all.stream().map(each -> each.weighted(1 - PoolTopology.RIVAL_PROBABILITY)),
            Stream.of(Explanation.certain(rival).weighted(PoolTopology.RIVAL_PROBABILITY)))
        .toList();
  }
}

package dev.poolsight.analyzer.nested;

import dev.poolsight.analyzer.nested.Tree.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/** What either method finds for each layer, and the scores that follow from it. */
final class NestedSolution {
  private final double[] subsystemThroughput;
  private final double[] slotsTaken;
  private final double[] elasticity;

  /** A subsystem is a layer and all beneath it, saturated; its rate is in requests at the top. */
  NestedSolution(double[] subsystemThroughput, double[] slotsTaken, double[] elasticity) {
    this.subsystemThroughput = subsystemThroughput;
    this.slotsTaken = slotsTaken;
    this.elasticity = elasticity;
  }

  NestedResult result(Tree tree, NestedPools.Method method) {
    double throughput = subsystemThroughput[0];
    List<LayerResult> layers = new ArrayList<>();
    for (Node node : tree.nodes) {
      double demand = node.seconds * node.visitsPerRequest;
      double beneath = 0;
      for (int i = node.index + 1; i < node.end; i++) {
        beneath = Math.max(beneath, normalUtilisation(tree.nodes.get(i)));
      }
      layers.add(
          new LayerResult(
              node.layer.name(),
              node.size,
              node.visitsPerRequest,
              normalUtilisation(node),
              share(throughput * demand / node.size),
              share(elasticity[node.index]),
              demand == 0
                  ? Double.POSITIVE_INFINITY
                  : subsystemThroughput[node.index] * node.holdSeconds / node.seconds,
              node.size / demand,
              beneath > 0
                  ? OptionalDouble.of(normalUtilisation(node) / beneath)
                  : OptionalDouble.empty()));
    }
    return new NestedResult(throughput, method, layers);
  }

  private double normalUtilisation(Node node) {
    return share(slotsTaken[node.index] / node.size);
  }

  /** Rounding can carry a share just outside its range. */
  private static double share(double value) {
    return Math.max(0, Math.min(1, value));
  }
}

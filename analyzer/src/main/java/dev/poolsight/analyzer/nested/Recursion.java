package dev.poolsight.analyzer.nested;

import dev.poolsight.analyzer.nested.Subnetwork.Gate;
import dev.poolsight.analyzer.nested.Subnetwork.Tally;
import dev.poolsight.analyzer.nested.Tree.Node;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The recursion of Hristov et al., section 3.2, with siblings combined by convolution. */
final class Recursion {
  private final double[] subsystemThroughput;
  private final Gate top;

  Recursion(Tree tree) {
    subsystemThroughput = new double[tree.nodes.size()];
    top = gate(tree.top);
  }

  private Gate gate(Node node) {
    List<Gate> children = new ArrayList<>(node.children.size());
    for (Node child : node.children) {
      children.add(gate(child));
    }
    // With the tightest child first, every later pair can sum its queue by recurrence.
    children.sort(Comparator.comparingDouble(child -> child.capacity));
    Subnetwork inside =
        node.seconds > 0
            ? new Subnetwork.Work(node.index, node.seconds * node.visitsPerRequest)
            : children.remove(0);
    for (Gate child : children) {
      inside = new Pair(inside, child, node.size);
    }
    Gate gate = new Gate(node.index, node.size, inside);
    subsystemThroughput[node.index] = gate.capacity;
    return gate;
  }

  double throughput() {
    return top.capacity;
  }

  double throughput(int requests) {
    return top.rate(requests);
  }

  NestedSolution solve() {
    double[] full = new double[top.size + 1];
    full[top.size] = 1;
    Tally slots = new Tally(false, subsystemThroughput.length);
    top.spread(full, slots);

    // -ln T = ln G(size) - ln G(size - 1), so one more pass gives every elasticity.
    full[top.size - 1] = -1;
    Tally elasticities = new Tally(true, subsystemThroughput.length);
    top.spread(full, elasticities);
    return new NestedSolution(subsystemThroughput, slots.perLayer, elasticities.perLayer);
  }
}

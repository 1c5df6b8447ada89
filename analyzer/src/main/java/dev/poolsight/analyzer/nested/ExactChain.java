package dev.poolsight.analyzer.nested;

import dev.poolsight.analyzer.internal.math.MarkovChain;
import dev.poolsight.analyzer.nested.Tree.Node;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The full Markov chain of a saturated layer and all beneath it. A state counts the requests that
 * hold or wait for each pool.
 *
 * <p>A request does a layer's own work, then calls its children in order. A child with v ≤ 1 visits
 * is called with chance v; one with more is called again with chance 1 - 1/v.
 */
final class ExactChain {
  /** Small enough to be a derivative, large enough to leave nine digits. */
  private static final double STEP = 1e-6;

  /** What happens next, in the same instant. */
  private interface Then {
    void reach(int[] state, double chance);
  }

  private final Tree tree;
  private final Node top;
  private final List<Node> timed = new ArrayList<>();
  final MarkovChain chain;

  ExactChain(Tree tree, Node top) {
    this.tree = tree;
    this.top = top;
    for (Node node : tree.nodes.subList(top.index, top.end)) {
      if (node.seconds > 0) {
        timed.add(node);
      }
    }
    int[][] start = {new int[tree.nodes.size()]};
    for (int i = 0; i < top.size; i++) {
      arrive(start[0], top, 1, (state, chance) -> start[0] = state);
    }
    chain = new MarkovChain(start[0], this::moves);
  }

  /** Whether every visit takes some time. If not, one instant could hold endless events. */
  static boolean alwaysTakesTime(Node node) {
    boolean timed = node.seconds > 0;
    for (Node child : node.children) {
      if (!alwaysTakesTime(child)) {
        return false;
      }
      timed |= child.visits >= 1;
    }
    return timed;
  }

  /** An upper bound on the number of states, or infinity once it is known to pass {@code limit}. */
  static double states(Node top, int limit) {
    return top.size > limit ? Double.POSITIVE_INFINITY : placements(top, limit)[top.size];
  }

  /** The ways to place n requests that hold this layer, for each n up to its size. */
  private static double[] placements(Node node, int limit) {
    double[] ways = new double[node.size + 1];
    ways[0] = 1;
    if (node.seconds > 0) {
      Arrays.fill(ways, 1);
    }
    for (Node child : node.children) {
      double[] inner = placements(child, limit);
      double[] joined = new double[ways.length];
      Arrays.fill(joined, Double.POSITIVE_INFINITY);
      double outsideFullChild = 0;
      for (int n = 0; n < ways.length && (n == 0 || joined[n - 1] <= limit); n++) {
        outsideFullChild += n >= child.size ? ways[n - child.size] : 0;
        joined[n] = outsideFullChild > 0 ? outsideFullChild * inner[child.size] : 0;
        for (int k = 0; k <= Math.min(n, child.size - 1); k++) {
          joined[n] += ways[n - k] > 0 ? ways[n - k] * inner[k] : 0;
        }
      }
      ways = joined;
    }
    return ways;
  }

  private void moves(int[] state, MarkovChain.Moves out) {
    for (Node node : timed) {
      int working = working(state, node);
      if (working > 0) {
        call(state, node, 0, 1, (next, chance) -> out.add(next, node.index, working * chance));
      }
    }
  }

  private static int working(int[] state, Node node) {
    int working = Math.min(state[node.index], node.size);
    for (Node child : node.children) {
      working -= state[child.index];
    }
    return working;
  }

  private void arrive(int[] state, Node node, double chance, Then then) {
    int[] next = state.clone();
    if (++next[node.index] <= node.size) {
      begin(next, node, chance, then);
    } else {
      then.reach(next, chance);
    }
  }

  private void begin(int[] state, Node node, double chance, Then then) {
    if (node.seconds > 0) {
      then.reach(state, chance);
    } else {
      call(state, node, 0, chance, then);
    }
  }

  /** A request that holds {@code node} turns to the child at {@code position}. */
  private void call(int[] state, Node node, int position, double chance, Then then) {
    if (position == node.children.size()) {
      release(state, node, chance, then);
      return;
    }
    Node child = node.children.get(position);
    arrive(state, child, chance * Math.min(1, child.visits), then);
    if (child.visits < 1) {
      call(state, node, position + 1, chance * (1 - child.visits), then);
    }
  }

  private void release(int[] state, Node node, double chance, Then then) {
    if (node.index == top.index) {
      begin(state, top, chance, then);
      return;
    }
    Node parent = tree.nodes.get(node.parent);
    Then carryOn =
        (handedOver, soFar) -> {
          double again = Math.max(0, 1 - 1 / node.visits);
          if (again > 0) {
            arrive(handedOver, node, soFar * again, then);
          }
          call(handedOver, parent, parent.children.indexOf(node) + 1, soFar * (1 - again), then);
        };
    int[] next = state.clone();
    if (--next[node.index] >= node.size) {
      begin(next, node, chance, carryOn);
    } else {
      carryOn.reach(next, chance);
    }
  }

  /** In requests at the top of the whole tree. */
  double throughput() {
    return throughput(probabilities(-1), -1);
  }

  /** Little's law over all own work, with the layer numbered {@code faster} sped up by a step. */
  private double throughput(double[] probabilities, int faster) {
    double working = 0;
    double demand = 0;
    for (Node node : timed) {
      working += chain.mean(probabilities, state -> working(state, node));
      demand += node.visitsPerRequest / rate(node.index, faster);
    }
    return working / demand;
  }

  private double[] probabilities(int faster) {
    return chain.solve(layer -> rate(layer, faster));
  }

  private double rate(int layer, int faster) {
    return (layer == faster ? 1 + STEP : 1) / tree.nodes.get(layer).seconds;
  }

  NestedSolution solve() {
    int layers = tree.nodes.size();
    double[] subsystems = new double[layers];
    double[] slots = new double[layers];
    double[] elasticities = new double[layers];
    double[] probabilities = probabilities(-1);
    subsystems[0] = throughput(probabilities, -1);
    for (Node node : tree.nodes) {
      int i = node.index;
      slots[i] = chain.mean(probabilities, state -> Math.min(state[i], node.size));
      if (node.seconds > 0) {
        elasticities[i] = (throughput(probabilities(i), i) / subsystems[0] - 1) / STEP;
        if (i > 0) {
          subsystems[i] = new ExactChain(tree, node).throughput();
        }
      }
    }
    return new NestedSolution(subsystems, slots, elasticities);
  }
}

package dev.poolsight.analyzer.nested;

import dev.poolsight.analyzer.InvalidModelException;
import dev.poolsight.analyzer.internal.math.Require;
import java.util.ArrayList;
import java.util.List;

/** A checked tree of layers, numbered from the top, with sizes cut to those of their parents. */
final class Tree {
  /** Shorter times and rarer visits count as none, which keeps every rate finite. */
  private static final double NEGLIGIBLE = 1e-30;

  /** One layer. Its descendants are the nodes after it, up to {@code end}. */
  static final class Node {
    final Layer layer;
    final int index;
    final int parent;
    final int size;
    final double seconds;
    final double visits;
    final double visitsPerRequest;

    /** The children in which a request spends any time. */
    final List<Node> children = new ArrayList<>(2);

    /** The length of a visit that never waits, children included. */
    double holdSeconds;

    int end;

    private Node(Layer layer, int index, int parent, int size, double visits, double above) {
      this.layer = layer;
      this.index = index;
      this.parent = parent;
      this.size = size;
      this.visits = visits;
      this.visitsPerRequest = visits * above < NEGLIGIBLE ? 0 : visits * above;
      boolean idle = visitsPerRequest == 0 || layer.serviceTimeSeconds() < NEGLIGIBLE;
      this.seconds = idle ? 0 : layer.serviceTimeSeconds();
      this.holdSeconds = seconds;
    }
  }

  final List<Node> nodes = new ArrayList<>();
  final Node top;

  Tree(Layer layer) {
    Require.between("size", layer.size(), 1, NestedPools.MAX_SIZE);
    top = add(new Node(layer, 0, -1, layer.size(), 1, 1));
    if (top.holdSeconds == 0) {
      throw new InvalidModelException(
          "serviceTimeSeconds", "must be above 0 in at least one layer that is visited");
    }
  }

  private Node add(Node node) {
    if (nodes.size() == NestedPools.MAX_LAYERS) {
      throw new InvalidModelException(
          "layers", "are more than the limit of " + NestedPools.MAX_LAYERS);
    }
    if (node.visitsPerRequest > Require.LARGEST) {
      throw new InvalidModelException("visits", "multiply to more than 1e12 for one request");
    }
    nodes.add(node);
    for (Layer layer : node.layer.children()) {
      int size = Math.min(layer.size(), node.size);
      Node child =
          add(
              new Node(
                  layer, nodes.size(), node.index, size, layer.visits(), node.visitsPerRequest));
      if (child.holdSeconds > 0) {
        node.children.add(child);
        node.holdSeconds += child.visits * child.holdSeconds;
      }
    }
    node.end = nodes.size();
    return node;
  }

  /** Whether requests queue only for innermost pools, in which case the recursion is exact. */
  static boolean hasProductForm(Node node) {
    for (Node child : node.children) {
      if (!child.children.isEmpty() && (child.size < node.size || !hasProductForm(child))) {
        return false;
      }
    }
    return true;
  }
}

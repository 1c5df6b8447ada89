package dev.poolsight.analyzer.nested;

import dev.poolsight.analyzer.internal.math.Require;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * A pool, and the pools that a request borrows from while it holds one of this pool's slots.
 *
 * @param name a label, repeated in results
 * @param size the number of slots; a size above the parent's counts as the parent's, so {@link
 *     #UNBOUNDED} stands for a pool without a limit
 * @param serviceTimeSeconds the mean time of one visit, leaving out all time spent waiting for or
 *     holding the children; may be 0
 * @param visits the mean number of visits to this pool for each visit to its parent; ignored at the
 *     top
 * @param children the pools directly beneath this one
 */
public record Layer(
    String name, int size, double serviceTimeSeconds, double visits, List<Layer> children) {
  /** The size of an inner pool that never makes a request wait. */
  public static final int UNBOUNDED = Integer.MAX_VALUE;

  /** Checks the ranges and copies the list. */
  public Layer {
    Objects.requireNonNull(name, "name");
    Require.between("size", size, 1, UNBOUNDED);
    Require.nonNegative("serviceTimeSeconds", serviceTimeSeconds);
    Require.nonNegative("visits", visits);
    children = List.copyOf(children);
  }

  /** A pool that is visited once and has nothing beneath it. */
  public static Layer of(String name, int size, double serviceTimeSeconds) {
    return new Layer(name, size, serviceTimeSeconds, 1, List.of());
  }

  /** Makes each layer the last child of the one before it, and returns the first. */
  public static Layer chain(Layer... topFirst) {
    Require.count("layers", topFirst.length, NestedPools.MAX_LAYERS);
    Layer chain = topFirst[topFirst.length - 1];
    for (int i = topFirst.length - 2; i >= 0; i--) {
      List<Layer> children = new ArrayList<>(topFirst[i].children);
      children.add(chain);
      chain = topFirst[i].withChildren(children);
    }
    return chain;
  }

  /** A copy with another size. */
  public Layer withSize(int size) {
    return new Layer(name, size, serviceTimeSeconds, visits, children);
  }

  /** A copy with another service time. */
  public Layer withServiceTimeSeconds(double serviceTimeSeconds) {
    return new Layer(name, size, serviceTimeSeconds, visits, children);
  }

  /** A copy with another number of visits. */
  public Layer withVisits(double visits) {
    return new Layer(name, size, serviceTimeSeconds, visits, children);
  }

  /** A copy with these children in place of the present ones. */
  public Layer withChildren(Layer... children) {
    return withChildren(List.of(children));
  }

  /** A copy with these children in place of the present ones. */
  public Layer withChildren(List<Layer> children) {
    return new Layer(name, size, serviceTimeSeconds, visits, children);
  }
}

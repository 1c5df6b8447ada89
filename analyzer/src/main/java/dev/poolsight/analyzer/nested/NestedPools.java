package dev.poolsight.analyzer.nested;

import dev.poolsight.analyzer.InvalidModelException;
import dev.poolsight.analyzer.internal.math.Require;
import org.jspecify.annotations.Nullable;

/**
 * Saturation throughput and bottleneck of pools inside pools.
 *
 * <pre>{@code
 * Layer service = Layer.of("threads", 200, 0.005).withChildren(
 *     Layer.of("database", 10, 0.020).withVisits(2),
 *     Layer.of("payments", 4, 0.050).withVisits(0.1));
 * NestedResult result = NestedPools.solve(service);
 * result.bottleneck().name(); // "database"
 * }</pre>
 *
 * <p>The model assumes that the top pool is always full, that times are exponential and do not
 * change with load, and that a request waits as long as it takes for a slot.
 *
 * <p>Source: A. Hristov, J. W. Bosman, R. D. van der Mei and S. Bhulai, "Throughput and bottleneck
 * analysis of tandem queues with nested sessions", Probability in the Engineering and Informational
 * Sciences 32(3), 2018. Trees, visit counts and elasticities are additions to it.
 */
public final class NestedPools {
  /** The most layers in one tree. */
  public static final int MAX_LAYERS = 64;

  /** The largest top pool. */
  public static final int MAX_SIZE = 100_000;

  /** The most states that {@link Method#EXACT} takes on. */
  public static final int MAX_EXACT_STATES = 20_000;

  /** The most states for which {@link Method#AUTO} picks the exact chain. */
  public static final int AUTO_EXACT_STATES = 2_000;

  /** Multiplications in one solution of the chain: some tens of milliseconds. */
  private static final double AUTO_EXACT_WORK = 1e8;

  /** How to solve the model. */
  public enum Method {
    /** The exact chain where it is small and the recursion would err; else the recursion. */
    AUTO,
    /**
     * The paper's approximation. It is exact when requests queue only for innermost pools, and errs
     * most, by some 5 to 10%, when many layers have one or two slots each.
     */
    RECURSION,
    /**
     * The full Markov chain. A request does a layer's own work and then calls its children in
     * order: with chance v for v ≤ 1 visits, and a geometric number of times for more.
     */
    EXACT
  }

  private NestedPools() {}

  /** Solves the model by {@link Method#AUTO}. */
  public static NestedResult solve(Layer top) {
    return solve(top, Method.AUTO);
  }

  /** Finds the throughput and every layer's utilisation, scores and elasticity. */
  public static NestedResult solve(Layer top, Method method) {
    Tree tree = new Tree(top);
    ExactChain exact = exactChain(tree, method);
    if (exact != null) {
      return exact.solve().result(tree, Method.EXACT);
    }
    return new Recursion(tree)
        .solve()
        .result(tree, method == Method.AUTO ? Method.RECURSION : method);
  }

  /** The saturation throughput alone, in requests per second, at a fraction of the cost. */
  public static double throughput(Layer top, Method method) {
    Tree tree = new Tree(top);
    ExactChain exact = exactChain(tree, method);
    return exact != null ? exact.throughput() : new Recursion(tree).throughput();
  }

  /**
   * Throughput by the recursion with 0, 1, ... up to {@code top.size()} requests in the system.
   * Element n is also the saturation throughput of a top pool of size n.
   */
  public static double[] throughputByConcurrency(Layer top) {
    Recursion recursion = new Recursion(new Tree(top));
    double[] throughput = new double[top.size() + 1];
    for (int n = 1; n < throughput.length; n++) {
      throughput[n] = recursion.throughput(n);
    }
    return throughput;
  }

  /** Null where the recursion is asked for, is exact itself, or is all that can be afforded. */
  private static @Nullable ExactChain exactChain(Tree tree, Method method) {
    if (method == Method.RECURSION || Tree.hasProductForm(tree.top)) {
      return null;
    }
    boolean required = method == Method.EXACT;
    int limit = required ? MAX_EXACT_STATES : AUTO_EXACT_STATES;
    String obstacle;
    if (!ExactChain.alwaysTakesTime(tree.top)) {
      obstacle = "needs each layer without time of its own to visit some child at least once";
    } else if (ExactChain.states(tree.top, limit) > limit) {
      obstacle = "needs more states for this model than the limit of " + limit;
    } else {
      ExactChain exact = new ExactChain(tree, tree.top);
      double work = exact.chain.work();
      if (required ? exact.chain.isSolvable() : work <= AUTO_EXACT_WORK) {
        return exact;
      }
      obstacle =
          "is limited to 4e9 operations and 160 MB, and this model needs up to "
              + Require.text(work)
              + " operations";
    }
    if (required) {
      throw new InvalidModelException("method", "exact " + obstacle + "; use the recursion");
    }
    return null;
  }
}

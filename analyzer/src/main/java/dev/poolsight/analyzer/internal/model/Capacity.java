package dev.poolsight.analyzer.internal.model;

import dev.poolsight.analyzer.nested.Layer;
import dev.poolsight.analyzer.nested.NestedPools;
import dev.poolsight.analyzer.nested.NestedResult;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The saturation throughput of a service, and what sets it. */
public final class Capacity {
  /** Beyond this many replicas, pooling more of them changes a shared queue by very little. */
  private static final int MAX_POOLED = 6;

  /** The speed-up by which an elasticity is measured. */
  static final double NUDGE = 1.01;

  private Capacity() {}

  /** Requests a second over all replicas; infinite if nothing in the model is bounded. */
  public static double perSecond(ServiceModel model) {
    Skew skew = model.skew();
    boolean uneven =
        skew != null
            && !skew.sharedQueue()
            && (skew.shareRatio() != 1 || skew.cpuRatio() != 1 || !skew.timeRatios().isEmpty());
    double perSecond;
    if (skew != null && uneven) {
      perSecond = pooled(model.asFirstToSaturate(skew).withHidden(null), 1) / skew.shareRatio();
    } else {
      perSecond =
          model.hidden() != null && model.replicas() == 1
              ? Double.POSITIVE_INFINITY
              : pooled(model.withHidden(null), 1);
    }
    if (skew != null && skew.sharedQueue()) {
      // Once the queue is long, every replica works flat out at its own speed.
      perSecond *= skew.speedRatios().stream().mapToDouble(Double::doubleValue).average().orElse(1);
    }
    if (model.hidden() != null) {
      // Pooling replicas overstates what each can do alone; ignoring the shared layer overstates
      // what they can do together. Each is right where the other is wrong.
      perSecond = Math.min(perSecond, pooled(model, Math.min(model.replicas(), MAX_POOLED)));
    }
    return perSecond * model.calibration();
  }

  /** What one part allows if nothing else ever waits. */
  public static double boundPerSecond(ServiceModel model, Part part) {
    if (part.type() == Part.Type.CPU) {
      return model.replicas() * Objects.requireNonNull(model.cpu()).capacityPerSecond();
    }
    PoolLayer layer = model.layer(part.pool());
    double visits = model.visitsPerRequest(layer);
    if (part.type() == Part.Type.DOWNSTREAM) {
      return Objects.requireNonNull(model.hidden()).capacityPerSecond() / visits;
    }
    return model.replicas() * layer.usableSlots() / (visits * model.holdSeconds(layer));
  }

  public static double boundPerSecond(ServiceModel model) {
    double bound = Double.POSITIVE_INFINITY;
    for (Part part : model.parts()) {
      bound = Math.min(bound, boundPerSecond(model, part));
    }
    return bound;
  }

  /**
   * What runs out: the part that gains most from being twice as big.
   *
   * @param capacity the model's {@link #perSecond}, which the caller has already solved for
   */
  public static Part limit(ServiceModel model, double capacity) {
    Part limit = model.parts().get(0);
    double best = Double.NEGATIVE_INFINITY;
    for (Part part : model.parts()) {
      // When parts run out together and none gains alone, the one with least to spare is named.
      double score =
          perSecond(doubled(model, part)) / capacity
              + 0.02 * capacity / boundPerSecond(model, part);
      if (score > best) {
        best = score;
        limit = part;
      }
    }
    return limit;
  }

  /**
   * For each part, the share by which throughput rises when its own work gets that much faster.
   *
   * @param capacity the model's {@link #perSecond}
   */
  public static Map<Part, Double> elasticities(ServiceModel model, double capacity) {
    Map<Part, Double> elasticities = new LinkedHashMap<>();
    for (Part part : model.parts()) {
      double gain = Math.log(perSecond(model.slowed(part, 1 / NUDGE)) / capacity) / Math.log(NUDGE);
      elasticities.put(part, Math.max(0, Math.min(1, gain)));
    }
    return elasticities;
  }

  /** The published scores of one replica's pools, from their sizes and service times alone. */
  public static @Nullable NestedResult scores(ServiceModel model) {
    ServiceModel pools = model.withCpu(null).withHidden(null);
    Layer top = new PoolTree(pools, 1).top();
    return Double.isFinite(boundPerSecond(pools)) && takesTime(top)
        ? NestedPools.solve(top, NestedPools.Method.RECURSION)
        : null;
  }

  private static boolean takesTime(Layer layer) {
    return layer.serviceTimeSeconds() > 0
        || layer.children().stream().anyMatch(Capacity::takesTime);
  }

  private static ServiceModel doubled(ServiceModel model, Part part) {
    if (part.type() == Part.Type.POOL) {
      return model.withSize(part.pool(), 2 * model.layer(part.pool()).size());
    }
    if (part.type() == Part.Type.DOWNSTREAM) {
      return model.withHidden(Objects.requireNonNull(model.hidden()).doubled());
    }
    Processor cpu = Objects.requireNonNull(model.cpu());
    return model.withCpu(
        new Processor(
            2 * cpu.cores(), cpu.idleCores(), cpu.secondsPerRequest(), cpu.relativeError()));
  }

  /** The service's throughput if groups of this many replicas pooled their slots. */
  private static double pooled(ServiceModel model, int together) {
    double bound = Double.POSITIVE_INFINITY;
    double nextBound = Double.POSITIVE_INFINITY;
    for (Part part : model.parts()) {
      double own = boundPerSecond(model, part);
      nextBound = Math.min(nextBound, Math.max(bound, own));
      bound = Math.min(bound, own);
    }
    // The usual case needs no solving: threads to spare, and one part far tighter than the rest.
    double spareThreads =
        model.top().usableSlots() - 2 * bound / model.replicas() * model.holdSeconds(model.top());
    boolean flat = model.layers().size() == 1 + model.children(model.top()).size();
    if (Double.isInfinite(bound)
        || (spareThreads > 40 && nextBound > 1.5 * bound && flat && model.hidden() == null)) {
      return bound;
    }
    PoolTree tree = new PoolTree(model, together);
    Layer top = tree.top();
    if (!takesTime(top)) {
      return bound;
    }
    double exponential =
        NestedPools.throughput(top, NestedPools.Method.RECURSION) * model.replicas() / tree.share();
    if (exponential >= bound || (model.hidden() != null && model.hidden().contention() > 0)) {
      return Math.min(bound, exponential);
    }
    // With constant times nothing would wait until a part was full, so the gap to the bound is the
    // work of variability, and scales with it.
    return Math.max(0.8 * exponential, bound - (bound - exponential) * variability(model));
  }

  private static double variability(ServiceModel model) {
    Part tightest = null;
    for (Part part : model.parts()) {
      if (!part.equals(Part.pool(model.top().name()))
          && (tightest == null || boundPerSecond(model, part) < boundPerSecond(model, tightest))) {
        tightest = part;
      }
    }
    if (tightest == null || tightest.type() != Part.Type.POOL) {
      return 1; // Processor sharing is insensitive to it, and a hidden layer's is barely known.
    }
    double inner = model.layer(tightest.pool()).variability();
    return Math.min(1.5, Math.pow((inner + Math.min(1, model.top().variability())) / 2, 0.7));
  }
}

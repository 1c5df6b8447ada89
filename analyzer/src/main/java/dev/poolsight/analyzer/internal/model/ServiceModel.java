package dev.poolsight.analyzer.internal.model;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A tree of pools, repeated in each replica.
 *
 * @param layers the top layer first, and every parent before its children
 * @param calibration throughput seen at saturation over the model's, or 1 if it was never seen
 */
public record ServiceModel(
    int replicas,
    List<PoolLayer> layers,
    @Nullable Processor cpu,
    @Nullable HiddenLayer hidden,
    @Nullable Skew skew,
    double calibration) {

  public ServiceModel {
    layers = List.copyOf(layers);
  }

  public PoolLayer top() {
    return layers.get(0);
  }

  public @Nullable PoolLayer find(@Nullable String name) {
    for (PoolLayer layer : layers) {
      if (layer.name().equals(name)) {
        return layer;
      }
    }
    return null;
  }

  public PoolLayer layer(String name) {
    return Objects.requireNonNull(find(name), name);
  }

  public List<PoolLayer> children(PoolLayer parent) {
    List<PoolLayer> children = new ArrayList<>(2);
    for (PoolLayer layer : layers) {
      if (parent.name().equals(layer.parent())) {
        children.add(layer);
      }
    }
    return children;
  }

  /** The hidden layer, if it lies directly beneath this one. */
  public @Nullable HiddenLayer beneath(PoolLayer layer) {
    return hidden != null && hidden.pool().equals(layer.name()) ? hidden : null;
  }

  public double visitsPerRequest(PoolLayer layer) {
    PoolLayer parent = find(layer.parent());
    return parent == null ? 1 : layer.visits() * visitsPerRequest(parent);
  }

  /** How long one borrow lasts when nothing beneath it waits. */
  public double holdSeconds(PoolLayer layer) {
    double seconds = layer.ownSeconds();
    for (PoolLayer child : children(layer)) {
      seconds += child.visits() * holdSeconds(child);
    }
    return seconds;
  }

  /** The most callers that can be inside a layer at once, given the pools above it. */
  public double reach(PoolLayer layer) {
    PoolLayer parent = find(layer.parent());
    return Math.min(layer.usableSlots(), parent == null ? Double.POSITIVE_INFINITY : reach(parent));
  }

  /** Everything that can run out or be made faster. */
  public List<Part> parts() {
    List<Part> parts = new ArrayList<>();
    for (PoolLayer layer : layers) {
      if (!layer.name().equals(PoolInfo.UNSEEN)) {
        parts.add(Part.pool(layer.name()));
      }
    }
    if (cpu != null) {
      parts.add(Part.CPU);
    }
    if (hidden != null) {
      parts.add(Part.beneath(hidden.pool()));
    }
    return parts;
  }

  public ServiceModel withSizes(Map<String, Integer> sizes) {
    return mapLayers(layer -> layer.withSize(sizes.getOrDefault(layer.name(), layer.size())));
  }

  public ServiceModel withSize(String pool, int size) {
    return withSizes(Map.of(pool, size));
  }

  public ServiceModel withReplicas(int count) {
    Skew kept =
        skew == null || count == 1
            ? null
            : count < replicas ? skew.amongFewer(replicas, count) : skew;
    return new ServiceModel(count, layers, cpu, hidden, kept, calibration);
  }

  /** The one that is lost may not be the one that saturates first, so that one stays. */
  public ServiceModel withOneReplicaLost() {
    return new ServiceModel(
        replicas - 1,
        layers,
        cpu,
        hidden,
        skew == null ? null : skew.amongFewer(replicas, replicas - 1),
        calibration);
  }

  public ServiceModel withCpu(@Nullable Processor processor) {
    return new ServiceModel(replicas, layers, processor, hidden, skew, calibration);
  }

  public ServiceModel withHidden(@Nullable HiddenLayer layer) {
    return new ServiceModel(replicas, layers, cpu, layer, skew, calibration);
  }

  public ServiceModel withSkew(@Nullable Skew newSkew) {
    return new ServiceModel(replicas, layers, cpu, hidden, newSkew, calibration);
  }

  public ServiceModel withCalibration(double ratio) {
    return new ServiceModel(replicas, layers, cpu, hidden, skew, ratio);
  }

  /** The same service with one part's own work taking this many times as long. */
  public ServiceModel slowed(Part part, double factor) {
    if (part.type() == Part.Type.POOL) {
      return longer(part.pool(), delaySeconds(layer(part.pool())) * (factor - 1));
    }
    if (part.type() == Part.Type.CPU) {
      return longer(top().name(), heldCpuSeconds() * (factor - 1))
          .withCpu(Objects.requireNonNull(cpu).slowedBy(factor));
    }
    HiddenLayer layer = Objects.requireNonNull(hidden);
    return longer(layer.pool(), layer.serviceSeconds() * (factor - 1))
        .withHidden(layer.slowedBy(factor));
  }

  /** Processor time that a request spends while it holds the top slot. */
  double heldCpuSeconds() {
    return cpu == null ? 0 : Math.min(cpu.secondsPerRequest(), top().ownSeconds());
  }

  /** The part of a layer's own time that competes for nothing but the layer's slots. */
  double delaySeconds(PoolLayer layer) {
    HiddenLayer below = beneath(layer);
    double shared =
        (layer.parent() == null ? heldCpuSeconds() : 0)
            + (below == null ? 0 : below.serviceSeconds());
    return Math.max(0, layer.ownSeconds() - shared);
  }

  /** The replica that saturates first, as if all were like it. */
  ServiceModel asFirstToSaturate(Skew first) {
    return mapLayers(
            layer ->
                layer.withOwnSeconds(
                    layer.ownSeconds() * first.timeRatios().getOrDefault(layer.name(), 1.0)))
        .withCpu(cpu == null ? null : cpu.slowedBy(first.cpuRatio()))
        .withSkew(null);
  }

  ServiceModel longer(String pool, double seconds) {
    return mapLayers(
        layer ->
            layer.name().equals(pool)
                ? layer.withOwnSeconds(Math.max(0, layer.ownSeconds() + seconds))
                : layer);
  }

  private ServiceModel mapLayers(UnaryOperator<PoolLayer> change) {
    List<PoolLayer> changed = new ArrayList<>(layers.size());
    layers.forEach(layer -> changed.add(change.apply(layer)));
    return new ServiceModel(replicas, changed, cpu, hidden, skew, calibration);
  }
}

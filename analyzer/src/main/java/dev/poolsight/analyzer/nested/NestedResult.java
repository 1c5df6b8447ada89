package dev.poolsight.analyzer.nested;

import dev.poolsight.analyzer.InvalidModelException;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * A system of nested pools whose top pool is always full. Of layers that tie for a bottleneck rule,
 * the first is named.
 *
 * @param saturationThroughputPerSecond the most requests that the system completes
 * @param method the method that was used, never {@code AUTO}
 * @param layers every layer, each before its children and children in their given order
 */
public record NestedResult(
    double saturationThroughputPerSecond, NestedPools.Method method, List<LayerResult> layers) {
  /** Copies the list. */
  public NestedResult {
    layers = List.copyOf(layers);
  }

  /** The first layer of this name. */
  public LayerResult layer(String name) {
    return layers.stream()
        .filter(layer -> layer.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new InvalidModelException("name", "matches no layer: " + name));
  }

  /** The layer whose speed moves throughput most: the one with the largest elasticity. */
  public LayerResult bottleneck() {
    return highest(LayerResult::elasticity);
  }

  /** The layer with the smallest Eff score. */
  public LayerResult bottleneckByEff() {
    return highest(layer -> -layer.effScore());
  }

  /** The layer with the smallest slowest-server score. */
  public LayerResult bottleneckBySlowestServer() {
    return highest(layer -> -layer.slowestServerScore());
  }

  /** The layer with the largest BStrength; empty when no layer has one. */
  public Optional<LayerResult> bottleneckByBStrength() {
    return Optional.of(highest(layer -> layer.bStrength().orElse(-1)))
        .filter(layer -> layer.bStrength().isPresent());
  }

  private LayerResult highest(ToDoubleFunction<LayerResult> score) {
    LayerResult best = layers.get(0);
    for (LayerResult layer : layers) {
      double challenger = score.applyAsDouble(layer);
      // The margin keeps rounding from deciding a tie.
      if (challenger - 1e-9 * Math.abs(challenger) > score.applyAsDouble(best)) {
        best = layer;
      }
    }
    return best;
  }
}

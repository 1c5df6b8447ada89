package dev.poolsight.analyzer.internal.sizing;

import dev.poolsight.analyzer.internal.model.Capacity;
import dev.poolsight.analyzer.internal.model.Part;
import dev.poolsight.analyzer.internal.model.ServiceModel;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The cheapest speed-ups that reach a throughput, when cost is linear in speed.
 *
 * <p>The optimum equalises throughput gained for each unit of cost, as in the closed form for
 * single servers. Nested pools have no closed form, so this buys the best step until it is there.
 */
public final class SpeedUps {
  private static final double STEP = 1.03;
  private static final int MAX_STEPS = 250;

  private SpeedUps() {}

  /**
   * How many times as fast each part must be; null if these parts cannot reach the target.
   *
   * @param unitCosts the cost of making a part twice as fast
   */
  public static @Nullable Map<Part, Double> cheapest(
      ServiceModel model, Map<Part, Double> unitCosts, double targetPerSecond) {
    Map<Part, Double> factors = new LinkedHashMap<>();
    ServiceModel faster = model;
    double capacity = Capacity.perSecond(faster);
    for (int step = 0; step < MAX_STEPS && capacity < targetPerSecond; step++) {
      Part best = null;
      double bestWorth = 0;
      double bestCapacity = capacity;
      for (Map.Entry<Part, Double> cost : unitCosts.entrySet()) {
        double reached = Capacity.perSecond(faster.slowed(cost.getKey(), 1 / STEP));
        double worth =
            (reached - capacity) / (cost.getValue() * factors.getOrDefault(cost.getKey(), 1.0));
        if (reached > capacity * (1 + 1e-5) && worth > bestWorth) {
          best = cost.getKey();
          bestWorth = worth;
          bestCapacity = reached;
        }
      }
      if (best == null) {
        return null;
      }
      faster = faster.slowed(best, 1 / STEP);
      factors.merge(best, STEP, (factor, more) -> factor * more);
      capacity = bestCapacity;
    }
    return capacity < targetPerSecond ? null : factors;
  }
}

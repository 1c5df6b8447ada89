package dev.poolsight.analyzer.internal.sizing;

import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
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
  /** Steps of 3% are finer than the fit can tell, and this many reach a thousand times as fast. */
  private static final double STEP = 1.03;

  private static final int MAX_STEPS = 250;

  private SpeedUps() {}

  /**
   * How many times as fast each part must be; null if these parts cannot reach the target.
   *
   * @param unitCosts the cost of making a part twice as fast
   */
  public static @Nullable Map<Station.Id, Double> cheapest(
      Network model, Map<Station.Id, Double> unitCosts, double targetPerSecond) {
    Map<Station.Id, Double> factors = new LinkedHashMap<>();
    Network faster = model;
    double capacity = faster.capacityPerSecond();
    for (int step = 0; step < MAX_STEPS && capacity < targetPerSecond; step++) {
      Station.Id best = null;
      double bestWorth = 0;
      double bestCapacity = capacity;
      for (Map.Entry<Station.Id, Double> cost : unitCosts.entrySet()) {
        double reached = faster.slowed(cost.getKey(), 1 / STEP).capacityPerSecond();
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

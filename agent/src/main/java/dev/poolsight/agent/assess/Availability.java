package dev.poolsight.agent.assess;

import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.analyzer.internal.history.Outages;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.sizing.SpeedUps;
import dev.poolsight.analyzer.unreliable.Server;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What restarts leave of a service's capacity, and the cheapest way to a target despite them. */
public final class Availability {
  private Availability() {}

  /** How many times as fast one station must be, and what that costs. */
  public record SpeedUp(Station.Id station, double factor, double cost) {}

  /**
   * Only restarts count here. A pause stretches the requests that it catches, so it is already
   * inside the measured times.
   */
  public static double shareLeft(Outages seen) {
    if (!(seen.restarts() > 0 && seen.downSeconds() > 0)) {
      return 1;
    }
    // A balancer routes around a replica that is down, so each counts for its availability.
    return Server.of("replica")
        .withOutages(seen.upSeconds() / seen.restarts(), seen.downSeconds() / seen.restarts())
        .availability();
  }

  /** The configured target throughput, if the model can work towards one; otherwise NaN. */
  public static double targetPerSecond(Assessment service) {
    Double target = service.inputs().config().targetThroughputPerSecond();
    Solution solution = service.solution();
    return target != null && solution != null && solution.nested() ? target : Double.NaN;
  }

  /** Returns null if there is no target, or the stations with a unit cost cannot reach it. */
  static @Nullable List<SpeedUp> speedUps(Assessment service) {
    double target = targetPerSecond(service) / shareLeft(service.fit().outages());
    Solution solution = service.solution();
    if (solution == null || Double.isNaN(target)) {
      return null;
    }
    ServiceConfig config = service.inputs().config();
    Map<Station.Id, Double> costs = new LinkedHashMap<>();
    for (Station station : solution.network().limits()) {
      Double cost =
          switch (station.kind()) {
            case CPU -> config.cpuUnitCost();
            case HIDDEN, DEPENDENCY -> config.downstreamUnitCost();
            case POOL -> service.pool(station.name()).config().unitCost();
          };
      if (cost != null) {
        costs.put(station.id(), cost);
      }
    }
    Map<Station.Id, Double> factors = SpeedUps.cheapest(solution.network(), costs, target);
    return factors == null
        ? null
        : factors.entrySet().stream()
            .map(
                up ->
                    new SpeedUp(
                        up.getKey(),
                        up.getValue(),
                        costs.getOrDefault(up.getKey(), 0.0) * (up.getValue() - 1)))
            .toList();
  }
}

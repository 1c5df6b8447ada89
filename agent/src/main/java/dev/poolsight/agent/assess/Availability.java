package dev.poolsight.agent.assess;

import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.analyzer.internal.history.Outages;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.model.TandemModel;
import dev.poolsight.analyzer.internal.sizing.SpeedUps;
import dev.poolsight.analyzer.unreliable.Server;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What pauses and restarts leave of a service's capacity, and the cheapest way to a target. */
final class Availability {
  private Availability() {}

  static ServiceReport.@Nullable Reliability reliability(Scenario scenario) {
    Outlook main = scenario.main();
    if (main == null || main.capacity() == null) {
      return null;
    }
    Outages seen = scenario.fit().outages();
    boolean paused = seen.pauses() > 0;
    boolean restarted = seen.restarts() > 0;
    return new ServiceReport.Reliability(
        paused ? Words.known((seen.upSeconds() - seen.pauseSeconds()) / seen.pauses()) : null,
        paused ? Words.known(seen.pauseSeconds() / seen.pauses()) : null,
        restarted ? Words.known(seen.upSeconds() / seen.restarts()) : null,
        restarted ? Words.known(seen.downSeconds() / seen.restarts()) : null,
        Words.rounded(main.capacity().estimate() * shareLeft(seen)),
        Words.known(withOneLost(scenario, main)));
  }

  static @Nullable List<ServiceReport.SpeedUp> speedUps(Scenario scenario, List<Finding> findings) {
    ServiceConfig config = scenario.basis().config();
    Double target = config.targetThroughputPerSecond();
    Outlook main = scenario.main();
    Network model = main == null ? null : main.model();
    if (target == null || model == null || scenario.pipeline() != null) {
      return null;
    }
    Map<Station.Id, Double> costs = new LinkedHashMap<>();
    for (Station station : model.limits()) {
      Station.Id part = station.id();
      Double cost =
          switch (part.kind()) {
            case CPU -> config.cpuUnitCost();
            case HIDDEN -> config.downstreamUnitCost();
            case POOL -> scenario.config(part.name()).unitCost();
          };
      if (cost != null) {
        costs.put(part, cost);
      }
    }
    Map<Station.Id, Double> factors =
        SpeedUps.cheapest(model, costs, target / shareLeft(scenario.fit().outages()));
    if (factors == null) {
      findings.add(
          Say.warning("target_unreachable", null)
              .fact("target_per_second", target)
              .that(
                  "No speed-up of the layers that have a unit cost reaches %s requests/s. Give a unit cost to the other layers, or add replicas.",
                  Words.number(target)));
      return null;
    }
    List<ServiceReport.SpeedUp> speedUps = new ArrayList<>();
    factors.forEach(
        (part, factor) ->
            speedUps.add(
                new ServiceReport.SpeedUp(
                    Objects.requireNonNull(Reports.ref(scenario, part)),
                    Words.rounded(factor),
                    Words.rounded(costs.getOrDefault(part, 0.0) * (factor - 1)))));
    return speedUps;
  }

  /**
   * Only restarts count here. A pause stretches the requests that it catches, so it is already
   * inside the measured times.
   */
  private static double shareLeft(Outages seen) {
    if (!(seen.restarts() > 0 && seen.downSeconds() > 0)) {
      return 1;
    }
    // A balancer routes around a replica that is down, so each counts for its availability.
    return Server.of("replica")
        .withOutages(seen.upSeconds() / seen.restarts(), seen.downSeconds() / seen.restarts())
        .availability();
  }

  private static double withOneLost(Scenario scenario, Outlook main) {
    int left = scenario.replicas() - 1;
    TandemModel pipeline = scenario.pipeline();
    Network model = main.model();
    if (left == 0) {
      return Double.NaN;
    }
    if (pipeline != null) {
      return pipeline.network().withReplicas(left).capacityPerSecond();
    }
    return model == null ? Double.NaN : model.withOneReplicaLost().capacityPerSecond();
  }
}

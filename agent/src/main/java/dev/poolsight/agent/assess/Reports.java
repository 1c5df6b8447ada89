package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.model.CapacityInterval;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.ObservedRange;
import dev.poolsight.analyzer.internal.model.Skew;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.model.TandemModel;
import dev.poolsight.analyzer.internal.model.Waits;
import dev.poolsight.analyzer.internal.sizing.TreeSizer;
import dev.poolsight.analyzer.unequal.UnequalServers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Puts a solved scenario into the result document. */
final class Reports {
  private Reports() {}

  static ServiceReport of(String service, Scenario scenario) {
    ServiceFit fit = scenario.fit();
    Outlook main = scenario.main();
    CapacityInterval capacity = main == null ? null : main.capacity();
    List<Finding> findings = new ArrayList<>(scenario.basis().gaps());
    FaultFindings.add(scenario, findings);
    QueueFindings.add(scenario, findings);
    LimitFindings.add(scenario, findings);
    SizeFindings.add(scenario, findings);
    TrustFindings.add(scenario, findings);
    List<ServiceReport.SpeedUp> speedUps = Availability.speedUps(scenario, findings);
    findings.sort(Comparator.comparing(Finding::severity));
    Verdict verdict = Verdict.of(service, scenario, findings);
    return new ServiceReport(
        service,
        verdict.state(),
        verdict.sentence(),
        verdict.reason(),
        scenario.replicas(),
        Math.floorDiv(fit.observedAtMillis(), 1000),
        main == null || !fit.ratesKnown() ? null : Words.known(throughputPerSecond(scenario, main)),
        capacity == null
            ? null
            : new ServiceReport.Estimate(
                Words.rounded(capacity.estimate()),
                Words.rounded(capacity.low()),
                Words.rounded(capacity.high())),
        main == null || capacity == null
            ? null
            : Words.known(scenario.throughputPerSecond(main.loadPerSecond())),
        main == null ? null : ref(scenario, main.limit()),
        main == null ? null : ref(scenario, main.bottleneck()),
        main == null || !fit.ratesKnown() ? null : load(scenario, main),
        main == null || capacity == null ? null : trust(scenario, main, capacity),
        main == null ? null : cpu(scenario, main),
        main == null ? null : downstream(main),
        main == null ? null : spread(main),
        Availability.reliability(scenario),
        speedUps,
        main == null ? null : replicas(scenario, main),
        PoolReports.of(scenario, findings),
        findings);
  }

  static ServiceReport.@Nullable LayerRef ref(Scenario scenario, Station.@Nullable Id part) {
    if (part == null) {
      return null;
    }
    return switch (part.kind()) {
      case CPU -> new ServiceReport.LayerRef("cpu", null);
      case HIDDEN -> new ServiceReport.LayerRef("downstream", part.name());
      case POOL ->
          new ServiceReport.LayerRef(scenario.pool(part.name()).info().kind(), part.name());
    };
  }

  /** A pipeline's jobs are done when they leave its last stage. */
  private static double throughputPerSecond(Scenario scenario, Outlook main) {
    TandemModel pipeline = scenario.pipeline();
    return pipeline == null
        ? main.tree().demand().throughputPerSecond()
        : scenario
            .pool(pipeline.steps().get(pipeline.steps().size() - 1).pool().name())
            .perSecond();
  }

  private static ServiceReport.@Nullable Load load(Scenario scenario, Outlook main) {
    ArrivalRate demand = main.tree().demand();
    if (!Double.isFinite(demand.perSecond())) {
      return null;
    }
    Network model = main.model();
    CapacityInterval capacity = main.capacity();
    double latency = Double.NaN;
    if (model != null && capacity != null && scenario.pipeline() == null) {
      Waits waits = new Waits(model, main.loadPerSecond());
      latency =
          waits.waitSeconds(model.top(), capacity.estimate()) + waits.holdSeconds(model.top());
    }
    return new ServiceReport.Load(
        Words.rounded(main.loadPerSecond()),
        main.loadPerSecond() == demand.perSecond() && demand.lowerBound(),
        Words.rounded(main.goal().demandPerSecond()),
        Words.known(main.utilisation()),
        Words.known(main.secondsUntilSaturation()),
        scenario.pipeline() == null ? Words.known(main.tree().latencySeconds()) : null,
        Words.known(latency));
  }

  private static ServiceReport.Trust trust(
      Scenario scenario, Outlook main, CapacityInterval capacity) {
    ObservedRange support = main.tree().support();
    LoadHistory.Change change = scenario.fit().change();
    return new ServiceReport.Trust(
        Words.rounded(capacity.confidence(support)),
        Words.rounded(main.reachedRatio()),
        Math.floorDiv(scenario.fit().sinceMillis(), 1000),
        Words.known(support.waitError()),
        Words.known(support.latencyError()),
        change == null ? null : Words.known(change.capacityRatio()));
  }

  private static ServiceReport.@Nullable Cpu cpu(Scenario scenario, Outlook main) {
    Station cpu = scenario.processor();
    if (cpu == null) {
      return null;
    }
    double elasticity =
        scenario.pipeline() != null
            ? (Station.Id.CPU.equals(main.limit()) ? 1 : 0)
            : main.elasticities().getOrDefault(Station.Id.CPU, 0.0);
    double utilisation =
        main.asItIs() && Double.isFinite(scenario.fit().cpuUtilisation())
            ? scenario.fit().cpuUtilisation()
            : cpu.utilisation(main.loadPerSecond() / scenario.replicas());
    return new ServiceReport.Cpu(
        cpu.servers(),
        Words.rounded(cpu.ownSeconds()),
        Words.rounded(Math.min(1, utilisation)),
        Words.rounded(elasticity),
        Words.known(scenario.fit().throttledRatio()));
  }

  private static ServiceReport.@Nullable Downstream downstream(Outlook main) {
    Network model = main.model();
    Station hidden = model == null ? null : model.first(Station.Kind.HIDDEN);
    if (model == null || hidden == null) {
      return null;
    }
    Station.Id part = Station.Id.hidden(hidden.name());
    return new ServiceReport.Downstream(
        hidden.name(),
        hidden.size(),
        Words.rounded(hidden.ownSeconds()),
        Words.rounded(TreeSizer.ceilingPerSecond(model, part)),
        Words.rounded(main.elasticities().getOrDefault(part, 0.0)));
  }

  private static ServiceReport.@Nullable ReplicaSpread spread(Outlook main) {
    Network model = main.model();
    CapacityInterval capacity = main.capacity();
    Skew skew = model == null ? null : model.skew();
    if (model == null || skew == null || capacity == null) {
      return null;
    }
    // Each slot of the top pool is a server of its replica's speed.
    int servers =
        (int)
            Math.min(
                4096,
                model.replicas()
                    * Math.max(
                        1,
                        Math.round(
                            Math.min(
                                model.top().usableServers(),
                                capacity.estimate()
                                    * model.holdSeconds(model.top())
                                    / model.replicas()))));
    List<Double> speeds = skew.speedRatios();
    double[] rates =
        IntStream.range(0, skew.sharedQueue() ? servers : speeds.size())
            .mapToDouble(i -> speeds.get(i % speeds.size()))
            .toArray();
    double scale = capacity.estimate() / Arrays.stream(rates).sum();
    UnequalServers replicas =
        UnequalServers.of(
            main.loadPerSecond(), Arrays.stream(rates).map(rate -> rate * scale).toArray());
    UnequalServers.Bounds bounds = skew.sharedQueue() ? replicas.solve() : null;
    return new ServiceReport.ReplicaSpread(
        Words.rounded(replicas.gini()),
        skew.replica(),
        bounds == null ? null : Words.known(bounds.lower().meanWaitSeconds()),
        bounds == null ? null : Words.known(bounds.upper().meanWaitSeconds()));
  }

  private static @Nullable Integer replicas(Scenario scenario, Outlook main) {
    if (main.sizes() == null) {
      return null;
    }
    TandemModel pipeline = scenario.pipeline();
    int needed =
        pipeline != null
            ? main.goal().replicas(pipeline.capacityPerSecond() / pipeline.network().replicas())
            : TreeSizer.replicas(Objects.requireNonNull(main.model()), main.goal());
    return scenario.peakUnknown() && needed < scenario.replicas() ? null : needed;
  }
}

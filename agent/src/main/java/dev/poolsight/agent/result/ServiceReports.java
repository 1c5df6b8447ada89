package dev.poolsight.agent.result;

import static dev.poolsight.agent.assess.Formats.known;
import static dev.poolsight.agent.assess.Formats.rounded;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Availability;
import dev.poolsight.agent.assess.ReplicaSpread;
import dev.poolsight.agent.assess.Solution;
import dev.poolsight.agent.assess.SolvedTree;
import dev.poolsight.agent.assess.Verdict;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.history.Outages;
import dev.poolsight.analyzer.internal.model.CapacityInterval;
import dev.poolsight.analyzer.internal.model.ObservedRange;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.sizing.TreeSizer;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Copies an assessment into the result document, rounding it and leaving out what is unknown. */
record ServiceReports(Assessment service) {

  static ServiceReport of(Assessment service, Advice advice, List<Finding> findings) {
    ServiceReports parts = new ServiceReports(service);
    DependencyReports places = new DependencyReports(service);
    Verdict verdict = service.verdict();
    return new ServiceReport(
        service.name(),
        verdict.state(),
        verdict.sentence(),
        verdict.reason(),
        service.replicas(),
        Math.floorDiv(service.fit().observedAtMillis(), 1000),
        known(service.throughputPerSecond()),
        parts.ifSolved(solution -> estimate(solution.capacity())),
        parts.ifTrusted(
            solution ->
                known(solution.model().throughputPerSecond(service.main().loadPerSecond()))),
        places.limit(),
        places.bottleneck(),
        places.origin(),
        places.calls(),
        DatabaseReports.of(service),
        parts.load(),
        parts.ifSolved(parts::trust),
        parts.ifSolved(solution -> MixReports.of(service, solution)),
        parts.ifSolved(parts::cpu),
        parts.ifSolved(ServiceReports::downstream),
        parts.ifSolved(parts::spread),
        parts.ifSolved(parts::reliability),
        parts.speedUps(),
        advice.replicas(),
        service.neededReplicas(),
        advice.conditions().pools().stream()
            .map(pool -> PoolReports.of(service, pool, advice.pools().get(pool.name())))
            .toList(),
        findings);
  }

  private <T> @Nullable T ifSolved(Function<Solution, @Nullable T> part) {
    Solution solution = service.solution();
    return solution == null ? null : part.apply(solution);
  }

  private <T> @Nullable T ifTrusted(Function<Solution, @Nullable T> prediction) {
    return ifSolved(
        solution -> service.refutes(service.main()) ? null : prediction.apply(solution));
  }

  private static ServiceReport.Estimate estimate(CapacityInterval capacity) {
    return new ServiceReport.Estimate(
        rounded(capacity.estimate()), rounded(capacity.low()), rounded(capacity.high()));
  }

  private ServiceReport.@Nullable Load load() {
    if (service.trees().isEmpty() || !service.fit().ratesKnown()) {
      return null;
    }
    SolvedTree main = service.main();
    ArrivalRate demand = main.fit().demand();
    return !Double.isFinite(demand.perSecond())
        ? null
        : new ServiceReport.Load(
            rounded(main.loadPerSecond()),
            main.loadPerSecond() == demand.perSecond() && demand.lowerBound(),
            rounded(main.goal().demandPerSecond()),
            known(main.utilisation()),
            known(main.secondsUntilSaturation()),
            service.stages().isEmpty() ? known(main.fit().latencySeconds()) : null,
            (main.overwhelmed()
                    || main.takesBatches()
                    || (main.unchanged() && !service.troubles().isEmpty()))
                ? null
                : ifTrusted(solution -> known(solution.latencySeconds(main.loadPerSecond()))));
  }

  private ServiceReport.Trust trust(Solution solution) {
    ObservedRange seen = service.main().fit().support();
    LoadHistory.Change change = service.fit().change();
    return new ServiceReport.Trust(
        rounded(solution.capacity().confidence(seen)),
        rounded(service.main().reachedRatio()),
        Math.floorDiv(service.fit().sinceMillis(), 1000),
        known(seen.waitError()),
        known(seen.latencyError()),
        change == null ? null : known(change.capacityRatio()));
  }

  private ServiceReport.@Nullable Cpu cpu(Solution solution) {
    Station cpu = solution.model().cpu();
    if (cpu == null) {
      return null;
    }
    double seen = service.main().unchanged() ? service.fit().cpuUtilisation() : Double.NaN;
    double expected = cpu.utilisation(service.main().loadPerSecond() / service.replicas());
    return new ServiceReport.Cpu(
        cpu.servers(),
        rounded(cpu.ownSeconds()),
        rounded(Math.min(1, Double.isFinite(seen) ? seen : expected)),
        rounded(solution.elasticity(Station.Id.CPU)),
        known(service.fit().throttledRatio()));
  }

  private static ServiceReport.@Nullable Downstream downstream(Solution solution) {
    Station hidden = solution.network().first(Station.Kind.HIDDEN);
    return hidden == null
        ? null
        : new ServiceReport.Downstream(
            hidden.name(),
            hidden.size(),
            rounded(hidden.ownSeconds()),
            rounded(TreeSizer.ceilingPerSecond(solution.network(), hidden.id())),
            rounded(solution.elasticity(hidden.id())));
  }

  private ServiceReport.@Nullable ReplicaSpread spread(Solution solution) {
    ReplicaSpread spread = ReplicaSpread.of(solution, service.main().loadPerSecond());
    return spread == null
        ? null
        : new ServiceReport.ReplicaSpread(
            rounded(spread.gini()),
            spread.firstToSaturate(),
            known(spread.waitLowerSeconds()),
            known(spread.waitUpperSeconds()));
  }

  /** A mean over no pauses, or no restarts, is not finite, and so is left out. */
  private ServiceReport.Reliability reliability(Solution solution) {
    Outages seen = service.fit().outages();
    return new ServiceReport.Reliability(
        known((seen.upSeconds() - seen.pauseSeconds()) / seen.pauses()),
        known(seen.pauseSeconds() / seen.pauses()),
        known(seen.upSeconds() / seen.restarts()),
        known(seen.downSeconds() / seen.restarts()),
        rounded(solution.perSecond() * Availability.shareLeft(seen)),
        service.replicas() > 1
            ? known(solution.network().withOneReplicaLost().capacityPerSecond())
            : null);
  }

  private @Nullable List<ServiceReport.SpeedUp> speedUps() {
    List<Availability.SpeedUp> speedUps = service.speedUps();
    return speedUps == null
        ? null
        : speedUps.stream()
            .map(
                up ->
                    new ServiceReport.SpeedUp(
                        new DependencyReports(service).ref(up.station()),
                        rounded(up.factor()),
                        rounded(up.cost())))
            .toList();
  }
}

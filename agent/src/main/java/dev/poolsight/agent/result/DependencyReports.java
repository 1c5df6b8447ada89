package dev.poolsight.agent.result;

import static dev.poolsight.agent.assess.Formats.known;

import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.OriginVerdict;
import dev.poolsight.agent.assess.Solution;
import dev.poolsight.agent.assess.TargetMatch;
import dev.poolsight.agent.report.CallReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.graph.Dependency;
import dev.poolsight.analyzer.internal.graph.Node;
import dev.poolsight.analyzer.internal.graph.Place;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parts of the result document that may point to another service. */
public record DependencyReports(Assessment service) {

  ServiceReport.@Nullable LayerRef limit() {
    Solution solution = service.solution();
    if (solution == null) {
      return null;
    }
    return ref(solution.limit(), Dependency.limitBehind(links(), solution.limit()));
  }

  ServiceReport.@Nullable LayerRef bottleneck() {
    Solution solution = service.solution();
    if (solution == null) {
      return null;
    }
    return ref(solution.bottleneck(), Dependency.bottleneckBehind(links(), solution.bottleneck()));
  }

  ServiceReport.@Nullable LayerRef origin() {
    Place origin = OriginVerdict.origin(service);
    return origin == null ? null : ref(origin);
  }

  @Nullable List<CallReport> calls() {
    List<ServiceFit.Pool> calls = service.fit().calls();
    return calls.isEmpty() ? null : calls.stream().map(this::call).toList();
  }

  /** One of the service's own stations. */
  ServiceReport.LayerRef ref(Station.Id station) {
    if (station.kind() == Station.Kind.DEPENDENCY) {
      return ref(service.behind(station));
    }
    AssessedPool pool = service.find(station.name());
    return new ServiceReport.LayerRef(
        kind(station, pool == null ? null : pool.info()), pool == null ? null : pool.name());
  }

  private ServiceReport.LayerRef ref(Station.Id station, @Nullable Place behind) {
    Place place = OriginVerdict.seenOver(behind, service);
    return place == null ? ref(station) : ref(place);
  }

  private ServiceReport.LayerRef ref(Place place) {
    return ref(place, place.via(List.of(service.name())).path());
  }

  /** A place on its own, with no path to it. */
  public static ServiceReport.LayerRef layer(Place place) {
    return ref(place, null);
  }

  private static ServiceReport.LayerRef ref(Place place, @Nullable List<String> path) {
    if (place.kind() == Node.Kind.DATABASE) {
      String client = path != null && path.size() > 2 ? path.get(path.size() - 2) : null;
      return new ServiceReport.LayerRef("database", null, client, place.node(), path);
    }
    PoolInfo pool = place.pool();
    return new ServiceReport.LayerRef(
        kind(place.station(), pool), pool == null ? null : pool.name(), place.node(), null, path);
  }

  private static String kind(Station.@Nullable Id station, @Nullable PoolInfo pool) {
    if (station != null && station.kind() == Station.Kind.CPU) {
      return "cpu";
    } else if (station == null || pool == null) {
      return "service";
    }
    return station.kind() == Station.Kind.POOL && !pool.isCall() ? pool.kind() : "downstream";
  }

  private CallReport call(ServiceFit.Pool calls) {
    String pool = calls.info().name();
    TargetMatch match = service.inputs().dependencies().match(PoolInfo.target(pool));
    Dependency link = service.inputs().dependencies().behind(pool);
    Dependency.Supply supply = link == null ? null : link.supply();
    Network network = service.main().fit().model();
    Station station = network == null ? null : network.findPool(pool);
    double visits =
        network == null || station == null ? Double.NaN : network.visitsPerRequest(station);
    return new CallReport(
        match.target(),
        match.service(),
        match.outcome().word(),
        match.doubt() == null ? null : match.services(),
        service.fit().ratesKnown() ? known(calls.perSecond()) : null,
        known(visits),
        known(calls.holdSeconds()),
        network == null || station == null ? null : known(timeRatio(network, station, calls)),
        supply == null ? null : known(supply.perSecond() / visits));
  }

  private double timeRatio(Network network, Station station, ServiceFit.Pool calls) {
    for (Station at = station; at != null; at = network.findPool(at.parent())) {
      if (at.heldRatio() == 0) {
        return 0; // No request waits for these calls.
      }
    }
    double visits = network.visitsPerRequest(station);
    // The latency that was measured belongs to the mix that was.
    return !service.remixed()
        ? visits * calls.holdSeconds() / service.main().fit().latencySeconds()
        : visits * network.holdSeconds(station) / network.holdSeconds(network.top());
  }

  private List<Dependency> links() {
    return service.inputs().dependencies().links();
  }
}

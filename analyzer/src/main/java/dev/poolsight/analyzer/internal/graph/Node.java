package dev.poolsight.analyzer.internal.graph;

import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A service or a database, as it was fitted on its own.
 *
 * @param explanations the most probable first; none while it is learning
 * @param perSecond its load lately: a service's requests, by their work, or a database's busy cores
 */
public record Node(
    String name,
    Kind kind,
    List<Explanation> explanations,
    List<PoolInfo> pools,
    double perSecond,
    List<Edge> edges,
    Condition condition) {

  /** What a node is. */
  public enum Kind {
    SERVICE,
    DATABASE
  }

  public static Node service(String name, ServiceFit fit, List<Edge> edges, boolean stale) {
    ServiceFit.Tree main = fit.trees().isEmpty() ? null : fit.trees().get(0);
    ArrivalRate demand = main == null ? null : main.demand();
    double perSecond =
        demand == null
            ? 0
            : demand.workRatio() * (demand.throughputPerSecond() + demand.failuresPerSecond());
    return new Node(
        name,
        Kind.SERVICE,
        main == null ? List.of() : main.explanations(),
        main == null ? List.of() : main.pools().stream().map(ServiceFit.Pool::info).toList(),
        Double.isFinite(perSecond) ? perSecond : 0,
        edges,
        Condition.of(fit, stale));
  }

  /**
   * A database's cores. Its unit of load is one busy core, so an edge's weight is the processor
   * time of one borrow. The errors are those of that time, as in a {@link Station}.
   */
  public static Node database(
      String name, double cores, double busyCores, double slowError, double fastError) {
    Station cpu = new Station(Station.Id.CPU, null, cores, 0, 1, 1, 1, 0, slowError, fastError);
    return new Node(
        name,
        Kind.DATABASE,
        List.of(Explanation.certain(Network.of(Network.Routing.NESTED, 1, List.of(cpu)))),
        List.of(),
        busyCores,
        List.of(),
        Condition.CALM);
  }

  public Node with(Condition other) {
    return new Node(name, kind, explanations, pools, perSecond, edges, other);
  }

  /** With other sizes, by the pools' own names, or other replicas. */
  public Node resized(Map<String, Integer> sizes, @Nullable Integer replicas) {
    return with(
        explanations.stream()
            .map(each -> each.with(sizes, replicas == null ? each.network().replicas() : replicas))
            .toList());
  }

  public Node with(List<Explanation> others) {
    return new Node(name, kind, others, pools, perSecond, edges, condition);
  }

  /** Visits to one of its pools for each request; 0 if requests do not use the pool. */
  double visits(Edge edge) {
    Network network = explanations.isEmpty() ? null : explanations.get(0).network();
    if (network == null) {
      // Calls can be counted before there is a fit.
      boolean used = pools.stream().anyMatch(pool -> pool.name().equals(edge.pool()));
      return used && perSecond > 0 ? edge.perSecond() / perSecond : 0;
    }
    Station pool = network.findPool(edge.pool());
    return pool == null ? 0 : network.visitsPerRequest(pool);
  }

  /** The share of an edge's load that follows from requests, and not from background work. */
  double drivenRatio(Edge edge) {
    Network network = explanations.isEmpty() ? null : explanations.get(0).network();
    Station pool = network == null ? null : network.findPool(edge.pool());
    if (network == null || pool == null || pool.backgroundBusy() == 0) {
      return 1;
    }
    double driven = perSecond * visits(edge);
    return driven < edge.perSecond() ? driven / edge.perSecond() : 1;
  }

  /** One of its own stations, or with none the node as a whole. */
  Place place(Station.@Nullable Id station) {
    PoolInfo pool =
        pools.stream()
            .filter(each -> station != null && each.name().equals(station.name()))
            .findFirst()
            .orElse(null);
    Station fitted =
        pool == null || explanations.isEmpty()
            ? null
            : explanations.get(0).network().findPool(pool.name());
    return new Place(List.of(name), kind, station, pool, fitted == null ? 0 : fitted.size());
  }
}

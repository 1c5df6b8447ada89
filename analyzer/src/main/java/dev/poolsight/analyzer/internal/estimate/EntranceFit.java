package dev.poolsight.analyzer.internal.estimate;

import static dev.poolsight.analyzer.internal.math.Unknown.orZero;

import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.health.Trouble;
import dev.poolsight.analyzer.internal.listener.AssignmentFit;
import dev.poolsight.analyzer.internal.listener.BatchCost;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Mix;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.ObservedRange;
import dev.poolsight.analyzer.internal.model.RequestClass;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The pools by which work enters a service that has listeners: each of those, and its server.
 *
 * <p>The main tree is fitted to all their work together. One that does nearly all of it is the
 * tree's top; otherwise the top is unseen. The others then join the network as stations of their
 * own, and each listener is given its partitions.
 */
final class EntranceFit {
  /** From this share of the work and of the time, an entrance's threads can stand for all. */
  private static final double DOMINANT_SHARE = 0.97;

  private final Listeners listeners;
  private final EntranceWork parts;
  private final Map<String, PoolStatus> statuses;
  private final List<PoolInfo> consumers;
  private final List<PoolInfo> entrances;
  private final @Nullable PoolInfo top;

  /** The pools for the topology to place, with the top as the one that serves requests. */
  final List<PoolInfo> toPlace = new ArrayList<>();

  /** The total is that of the history and the window. */
  EntranceFit(Listeners listeners, Map<String, PoolStatus> statuses, ServiceInterval total) {
    this.listeners = listeners;
    parts = new EntranceWork(listeners);
    this.statuses = statuses;
    List<PoolInfo> pools = listeners.counted.pools();
    consumers = pools.stream().filter(pool -> pool.role() == PoolInfo.Role.CONSUMER).toList();
    entrances = new ArrayList<>(consumers);
    entrances.removeIf(pool -> !listeners.countedNames.contains(pool.name()));
    pools.stream()
        .filter(pool -> pool.role() == PoolInfo.Role.REQUEST)
        .max(Comparator.comparingDouble(pool -> orZero(total.pool(pool.name()).busy())))
        .ifPresent(server -> entrances.add(0, server));
    PoolInfo busiest =
        entrances.stream()
            .max(
                Comparator.<PoolInfo>comparingDouble(pool -> parts.work(total, pool).busy())
                    .thenComparing(consumers::contains))
            .orElse(null);
    EntranceWork.Work most =
        busiest == null ? new EntranceWork.Work(0, 0) : parts.work(total, busiest);
    boolean rivalled =
        most.perSecond() < DOMINANT_SHARE * total.requests().perSecond()
            || most.busy() < DOMINANT_SHARE * total.requests().busy();
    top = rivalled ? null : busiest;
    for (PoolInfo pool : pools) {
      if (pool.equals(top)) {
        toPlace.add(pool.withRole(PoolInfo.Role.REQUEST));
      } else if (pool.role() != PoolInfo.Role.REQUEST && !consumers.contains(pool)) {
        toPlace.add(pool);
      }
    }
  }

  /**
   * The main tree with its other entrances, under the load that arrives.
   *
   * @param measured the intervals that it was fitted to, before they were restated for the mix
   */
  ServiceFit.Tree joined(
      ServiceFit.Tree tree,
      TimeAttribution times,
      List<ServiceInterval> measured,
      List<ServiceInterval> offered,
      double earlierPeak) {
    Map<String, Station> stations = new HashMap<>();
    ServiceInterval total = ServiceInterval.sum(measured);
    Network model = tree.model();
    // A listener that cannot be timed would leave only the cores, far above what it can do.
    Network fitted =
        model != null && top != null && consumers.contains(top) && !model.top().bounded()
            ? null
            : model;
    double unhindered = fitted == null ? 1 : EntranceWork.unhinderedShare(times, fitted);
    for (PoolInfo pool : entrances) {
      Station station =
          fitted == null || pool.equals(top)
              ? null
              : parts.station(pool, size(pool.name()), total, unhindered);
      if (station != null) {
        stations.put(pool.name(), station);
      }
    }
    Map<String, AssignmentFit> assignments = new HashMap<>();
    int replicas = Math.max(1, listeners.live.size());
    listeners.health.forEach(
        (pool, health) ->
            assignments.put(
                pool,
                AssignmentFit.of(
                    listeners.threads.getOrDefault(pool, List.of()),
                    health.lag,
                    replicas * (int) size(pool))));
    List<Explanation> explanations = new ArrayList<>();
    for (Explanation each : tree.explanations()) {
      if (fitted != null) {
        Network network = assigned(joined(each.network(), fitted, stations), assignments);
        explanations.add(new Explanation(each.kind(), each.probability(), network));
      }
    }
    ArrivalRate demand =
        ArrivalRate.of(times, listeners.offered, offered, statuses)
            .completing(
                tree.demand().throughputPerSecond(),
                listeners.health.values().stream()
                    .anyMatch(
                        one -> one.trouble != null && one.trouble.kind() == Trouble.Kind.OVERLOAD));
    ObservedRange seen = tree.support();
    return new ServiceFit.Tree(
        pools(tree),
        demand,
        Math.max(earlierPeak, Math.max(demand.sustainedPerSecond(), demand.perSecond())),
        fitted == null ? null : assigned(joined(fitted, fitted, stations), assignments),
        explanations,
        new ObservedRange(
            seen.highestPerSecond(),
            seen.lowestPerSecond(),
            seen.suspectedPerSecond(),
            seen.topUnseen()
                && stations.values().stream().mapToDouble(Station::visits).sum() < DOMINANT_SHARE,
            seen.waitError(),
            seen.latencyError()),
        tree.seconds(),
        tree.completions(),
        tree.latencySeconds(),
        tree.seen(),
        tree.mix() == null ? null : withEntrances(tree.mix(), stations.values()));
  }

  /** Another explanation's times differ from the fitted ones, and each entrance's with them. */
  private Network joined(Network network, Network fitted, Map<String, Station> stations) {
    double factor = network.holdSeconds(network.top()) / fitted.holdSeconds(fitted.top());
    Network joined = network;
    for (PoolInfo pool : entrances) {
      Station station = stations.get(pool.name());
      if (station != null && network.routing() == Network.Routing.NESTED) {
        joined = joined.with(station.withOwnSeconds(station.ownSeconds() * factor));
      }
    }
    return joined;
  }

  /** A listener's class enters by that listener, and every other class by the server. */
  private Mix withEntrances(Mix mix, Collection<Station> stations) {
    List<String> names = consumers.stream().map(PoolInfo::name).toList();
    List<RequestClass> classes = new ArrayList<>();
    for (RequestClass of : mix.classes()) {
      Map<Station.Id, RequestClass.Demand> demands = new HashMap<>(of.demands());
      for (Station station : stations) {
        Predicate<RequestClass> enters =
            each ->
                names.contains(station.name())
                    ? each.name().equals(station.name())
                    : !names.contains(each.name());
        double share = mix.classes().stream().filter(enters).mapToDouble(RequestClass::share).sum();
        double ratio = share == 0 ? 1 : enters.test(of) ? 1 / share : 0;
        demands.put(station.id(), new RequestClass.Demand(ratio, ratio, 0));
      }
      classes.add(new RequestClass(of.name(), of.share(), demands));
    }
    return new Mix(classes, mix.errors());
  }

  private Network assigned(Network network, Map<String, AssignmentFit> assignments) {
    Network assigned = network;
    for (PoolInfo pool : consumers) {
      Station station = network.findPool(pool.name());
      AssignmentFit fit = assignments.get(pool.name());
      if (station == null || fit == null || !station.bounded()) {
        continue;
      }
      BatchCost cost = listeners.batches.get(pool.name());
      double error = fit.relativeError();
      assigned =
          assigned
              .withAssignment(pool.name(), fit.assignment())
              .with(
                  station.withFurtherErrors(
                      Math.hypot(error, cost == null ? 0 : cost.slowError()),
                      Math.hypot(error, cost == null ? 0 : cost.fastError())));
    }
    // It is the partitions that make a listener's replicas differ, and no balancer.
    return top != null && consumers.contains(top) ? assigned.withSkew(null) : assigned;
  }

  /** The entrances, with the fitted pools beneath the top, or else the first that does any work. */
  private List<ServiceFit.Pool> pools(ServiceFit.Tree tree) {
    ServiceInterval lately =
        ServiceInterval.sum(
            ServiceInterval.last(listeners.series.intervals(), PoolStatus.LATELY_SECONDS));
    Map<String, ServiceFit.Pool> placed = new HashMap<>();
    tree.pools().forEach(pool -> placed.put(pool.info().name(), pool));
    List<ServiceFit.Pool> pools = new ArrayList<>();
    for (PoolInfo pool : listeners.counted.pools()) {
      PoolStatus status = statuses.get(pool.name());
      ServiceFit.Pool own = placed.get(pool.name());
      if (status != null && pool.equals(top) && own != null) {
        pools.add(0, own.placed(pool, null));
      } else if (status != null && own == null && !toPlace.contains(pool)) {
        EntranceWork.Work work =
            entrances.contains(pool) || consumers.contains(pool)
                ? parts.work(lately, pool)
                : new EntranceWork.Work(0, 0);
        pools.add(
            new ServiceFit.Pool(
                pool,
                null,
                status,
                work.perSecond() * lately.replicas(),
                work.busy() / work.perSecond(),
                Double.NaN,
                Double.NaN,
                0,
                false,
                null));
      }
    }
    String parent =
        pools.stream()
            .filter(pool -> top != null || pool.perSecond() > 0)
            .map(pool -> pool.info().name())
            .findFirst()
            .orElse(null);
    int next = 1 + pools.stream().map(pool -> pool.info().name()).toList().indexOf(parent);
    for (ServiceFit.Pool pool : tree.pools()) {
      if (top == null || !top.name().equals(pool.info().name())) {
        pools.add(next++, pool.parent() == null ? pool.placed(pool.info(), parent) : pool);
      }
    }
    return pools;
  }

  private double size(String pool) {
    PoolStatus status = statuses.get(pool);
    return status == null ? Double.NaN : status.size();
  }
}

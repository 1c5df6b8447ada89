package dev.poolsight.agent.http;

import dev.poolsight.agent.http.ServiceMap.MapEdge;
import dev.poolsight.agent.http.ServiceMap.MapNode;
import dev.poolsight.agent.http.ServiceMap.MapNodeKind;
import dev.poolsight.agent.publish.Headroom;
import dev.poolsight.agent.report.CallReport;
import dev.poolsight.agent.report.DatabaseReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.ServiceReport.Estimate;
import dev.poolsight.agent.report.ServiceReport.LayerRef;
import dev.poolsight.agent.report.ServiceReport.Load;
import dev.poolsight.agent.report.State;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Cuts maps out of a fleet's reports: a service's most urgent callers, its costliest callees, and
 * the whole way to its limit and to the origin of its trouble. It solves no model.
 */
final class ServiceMaps {
  /** On either side of the service. More boxes than this in a column do not fit on a screen. */
  static final int MOST_NEIGHBOURS = 8;

  private record Key(MapNodeKind kind, String name) {
    static Key service(String name) {
      return new Key(MapNodeKind.SERVICE, name);
    }
  }

  /** All that one service sends to one node, which may answer at several targets. */
  private record Traffic(@Nullable Double perSecond, @Nullable Double seconds) {
    static final Traffic UNKNOWN = new Traffic(null, null);

    /** The mean number in flight, by Little's law. */
    double inFlight() {
      return perSecond == null || seconds == null ? 0 : perSecond * seconds;
    }

    Traffic plus(Traffic other) {
      if (perSecond == null || other.perSecond == null) {
        return UNKNOWN;
      }
      double sum = perSecond + other.perSecond;
      double inFlight = inFlight() + other.inFlight();
      return new Traffic(sum, inFlight > 0 ? inFlight / sum : null);
    }
  }

  private final Map<String, ServiceReport> reports = new HashMap<>();
  private final Map<String, Set<String>> callers = new HashMap<>();
  private final Map<String, Double> busyByDatabase = new HashMap<>();

  ServiceMaps(List<ServiceReport> fleet) {
    for (ServiceReport report : fleet) {
      reports.put(report.service(), report);
      for (DatabaseReport link : databases(report)) {
        if (link.database() != null
            && link.utilisation() != null
            && report.state() != State.STALE) {
          busyByDatabase.merge(link.database(), link.utilisation(), Math::max);
        }
      }
      for (CallReport call : calls(report)) {
        if (call.service() != null && !call.service().equals(report.service())) {
          callers
              .computeIfAbsent(call.service(), name -> new LinkedHashSet<>())
              .add(report.service());
        }
      }
    }
  }

  /** Null for a service that stands alone. */
  @Nullable ServiceMap around(ServiceReport report) {
    Key self = Key.service(report.service());
    List<Key> toLimit = Headroom.isInDoubt(report) ? List.of() : path(self, report.limit());
    List<Key> toOrigin = path(self, report.origin());
    List<Key> callees = costliestFirst(outgoing(self));
    List<Key> callersByRisk = callersByRisk(report.service());

    Set<Key> drawn = new LinkedHashSet<>(List.of(self));
    drawn.addAll(toOrigin);
    drawn.addAll(toLimit);
    callees.stream().limit(MOST_NEIGHBOURS).forEach(drawn::add);
    callersByRisk.stream().limit(MOST_NEIGHBOURS).forEach(drawn::add);
    if (drawn.size() == 1) {
      return null;
    }
    List<Key> keys = List.copyOf(drawn);
    return new ServiceMap(
        keys.stream().map(key -> node(key, endsAt(toLimit, key), endsAt(toOrigin, key))).toList(),
        edges(keys, List.of(toLimit, toOrigin)),
        leftOut(callersByRisk, drawn),
        leftOut(callees, drawn));
  }

  private List<Key> callersByRisk(String service) {
    List<ServiceReport> theirs =
        callers.getOrDefault(service, Set.of()).stream().map(reports::get).toList();
    return FleetSummary.rows(theirs).stream().map(row -> Key.service(row.service())).toList();
  }

  /** Calls between two neighbours are drawn only on a path: all of them would make a tangle. */
  private List<MapEdge> edges(List<Key> keys, List<List<Key>> paths) {
    List<MapEdge> edges = new ArrayList<>();
    for (int from = 0; from < keys.size(); from++) {
      Map<Key, Traffic> outgoing = outgoing(keys.get(from));
      for (int to = 0; to < keys.size(); to++) {
        List<Key> step = List.of(keys.get(from), keys.get(to));
        boolean onPath =
            paths.stream().anyMatch(path -> Collections.indexOfSubList(path, step) >= 0);
        if (onPath || ((from == 0 || to == 0) && outgoing.containsKey(keys.get(to)))) {
          Traffic traffic = outgoing.getOrDefault(keys.get(to), Traffic.UNKNOWN);
          edges.add(new MapEdge(from, to, traffic.perSecond(), traffic.seconds(), onPath));
        }
      }
    }
    return edges;
  }

  private Map<Key, Traffic> outgoing(Key key) {
    Map<Key, Traffic> outgoing = new LinkedHashMap<>();
    ServiceReport report = report(key);
    if (report == null) {
      return outgoing;
    }
    for (CallReport call : calls(report)) {
      Key to =
          call.service() == null
              ? new Key(MapNodeKind.TARGET, call.target())
              : Key.service(call.service());
      outgoing.merge(to, new Traffic(call.perSecond(), call.seconds()), Traffic::plus);
    }
    for (DatabaseReport link : databases(report)) {
      if (link.database() != null) {
        Traffic borrows = new Traffic(link.perSecond(), holdSeconds(report, link.pool()));
        outgoing.merge(new Key(MapNodeKind.DATABASE, link.database()), borrows, Traffic::plus);
      }
    }
    return outgoing;
  }

  private static @Nullable Double holdSeconds(ServiceReport report, String pool) {
    return report.pools().stream()
        .filter(each -> each.pool().equals(pool))
        .findFirst()
        .map(each -> each.observed().holdSeconds())
        .orElse(null);
  }

  private MapNode node(Key key, boolean limit, boolean origin) {
    ServiceReport report = report(key);
    if (report == null) {
      Double busy = key.kind() == MapNodeKind.DATABASE ? busyByDatabase.get(key.name()) : null;
      return new MapNode(key.name(), key.kind(), null, busy, false, limit, origin);
    }
    Load load = report.load();
    Estimate capacity = report.saturationThroughputPerSecond();
    boolean shown = report.state() != State.STALE && !Headroom.isInDoubt(report);
    boolean bound = capacity != null && capacity.wide();
    Double utilisation = null;
    if (shown && load != null && capacity != null && capacity.low() > 0) {
      utilisation =
          bound ? Double.valueOf(load.demandPerSecond() / capacity.low()) : load.utilisation();
    }
    return new MapNode(key.name(), key.kind(), report.state(), utilisation, bound, limit, origin);
  }

  private @Nullable ServiceReport report(Key key) {
    return key.kind() == MapNodeKind.SERVICE ? reports.get(key.name()) : null;
  }

  private static List<Key> path(Key self, @Nullable LayerRef layer) {
    if (layer == null) {
      return List.of();
    }
    if (layer.path() == null) {
      return List.of(self);
    }
    List<Key> path = new ArrayList<>(layer.path().stream().map(Key::service).toList());
    if (layer.database() != null) {
      path.set(path.size() - 1, new Key(MapNodeKind.DATABASE, layer.database()));
    }
    return path;
  }

  private static List<Key> costliestFirst(Map<Key, Traffic> outgoing) {
    return outgoing.entrySet().stream()
        .sorted(
            Map.Entry.comparingByValue(Comparator.comparingDouble(Traffic::inFlight).reversed()))
        .map(Map.Entry::getKey)
        .toList();
  }

  private static boolean endsAt(List<Key> path, Key key) {
    return !path.isEmpty() && path.get(path.size() - 1).equals(key);
  }

  private static int leftOut(List<Key> neighbours, Set<Key> drawn) {
    return (int) neighbours.stream().filter(key -> !drawn.contains(key)).count();
  }

  private static List<DatabaseReport> databases(ServiceReport report) {
    return Objects.requireNonNullElse(report.databases(), List.of());
  }

  private static List<CallReport> calls(ServiceReport report) {
    return Objects.requireNonNullElse(report.calls(), List.of());
  }
}

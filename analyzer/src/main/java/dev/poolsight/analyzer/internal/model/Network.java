package dev.poolsight.analyzer.internal.model;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stations, visited by the mean request of a {@link Mix}, in each replica of a service.
 *
 * @param stations the first is where work enters, and every parent comes before its children
 * @param calibration throughput seen at saturation over the model's, or 1 if it was never seen
 * @param assignments by listener
 */
public record Network(
    Routing routing,
    int replicas,
    List<Station> stations,
    @Nullable Skew skew,
    double calibration,
    Map<String, Assignment> assignments) {

  /** How work moves between the pools. */
  public enum Routing {
    /** It keeps each slot while it visits the stations beneath. */
    NESTED,
    /** It leaves one pool before it enters the next, and all of them share the cores. */
    TANDEM
  }

  public Network {
    stations = List.copyOf(stations);
  }

  public static Network of(Routing routing, int replicas, List<Station> stations) {
    return new Network(routing, replicas, stations, null, 1, Map.of());
  }

  /** Solves it. */
  public CapacityModel solved() {
    return routing == Routing.NESTED ? new NestedModel(this) : new TandemModel(this);
  }

  /** Requests a second over all replicas; infinite if no station is bounded. */
  public double capacityPerSecond() {
    return solved().capacityPerSecond();
  }

  public Station top() {
    return stations.get(0);
  }

  public Station station(Station.Id id) {
    return Objects.requireNonNull(find(id.kind(), id.name()), id.name());
  }

  public @Nullable Station findPool(@Nullable String name) {
    return name == null ? null : find(Station.Kind.POOL, name);
  }

  public Station pool(String name) {
    return station(Station.Id.pool(name));
  }

  /** The first station of a kind, if there is one. */
  public @Nullable Station first(Station.Kind kind) {
    return find(kind, null);
  }

  public @Nullable Station hiddenBeneath(Station pool) {
    return find(Station.Kind.HIDDEN, pool.name());
  }

  public List<Station> pools() {
    return where(station -> station.kind() == Station.Kind.POOL);
  }

  public List<Station> children(Station parent) {
    return parent.kind() == Station.Kind.POOL
        ? where(station -> parent.name().equals(station.parent()))
        : List.of();
  }

  public List<Station> innerPools(Station parent) {
    return where(pool -> pool.kind() == Station.Kind.POOL && parent.name().equals(pool.parent()));
  }

  /** Everything that can run out or be made faster. */
  public List<Station> limits() {
    return where(station -> !station.id().equals(Station.Id.pool(PoolInfo.UNSEEN)));
  }

  public double visitsPerRequest(Station station) {
    Station parent = findPool(station.parent());
    return parent == null ? station.visits() : station.visits() * visitsPerRequest(parent);
  }

  /** How long one visit lasts when nothing beneath it waits. */
  public double holdSeconds(Station station) {
    double seconds = station.ownSeconds();
    for (Station child : children(station)) {
      seconds +=
          child.kind().timedApart() ? child.visits() * child.heldRatio() * holdSeconds(child) : 0;
    }
    return seconds;
  }

  /** The most callers that can be inside a pool at once, given the pools above it. */
  public double reach(Station pool) {
    Station parent = findPool(pool.parent());
    return parent == null
        ? pool.usableServers()
        : Math.min(pool.usableServers(), reach(parent) / pool.heldRatio());
  }

  /** What requests wait for, which is all that their latency depends on. */
  Network awaited() {
    return withStations(where(this::delaysRequests));
  }

  private boolean delaysRequests(Station station) {
    Station parent = findPool(station.parent());
    return parent == null || (station.heldRatio() > 0 && delaysRequests(parent));
  }

  /** The requests a second that one station allows if nothing else ever waits. */
  public double boundPerSecond(Station station) {
    return copies(station)
        * usableServers(station)
        / (visitsPerRequest(station) * holdSeconds(station));
  }

  /** In one replica; for a listener, as many as would carry its work in equal shares. */
  double usableServers(Station station) {
    Assignment assignment =
        assignments.isEmpty() || station.kind() != Station.Kind.POOL
            ? null
            : assignments.get(station.name());
    return assignment == null
        ? station.usableServers()
        : assignment.effectiveThreads(station.servers() * replicas) / replicas;
  }

  public double boundPerSecond() {
    return limits().stream()
        .mapToDouble(this::boundPerSecond)
        .reduce(Double.POSITIVE_INFINITY, Math::min);
  }

  public Network withSizes(Map<String, Integer> sizes) {
    return map(
        station ->
            station.kind() == Station.Kind.POOL && sizes.containsKey(station.name())
                ? station.withServers(sizes.get(station.name()))
                : station);
  }

  public Network withReplicas(int count) {
    Skew kept =
        skew == null || count == 1
            ? null
            : count < replicas ? skew.amongFewer(replicas, count) : skew;
    return new Network(routing, count, stations, kept, calibration, assignments);
  }

  /** The one that is lost may not be the one that saturates first, so that one stays. */
  public Network withOneReplicaLost() {
    return withReplicas(replicas - 1)
        .withSkew(skew == null ? null : skew.amongFewer(replicas, replicas - 1));
  }

  /** With this station, in place of any of the same name. */
  public Network with(Station station) {
    return find(station.kind(), station.name()) == null
        ? withStations(Stream.concat(stations.stream(), Stream.of(station)).toList())
        : map(old -> old.id().equals(station.id()) ? station : old);
  }

  public Network keeping(Predicate<Station.Kind> kept) {
    return withStations(where(station -> kept.test(station.kind())));
  }

  public Network without(Station.Id id) {
    return withStations(where(station -> !station.id().equals(id)));
  }

  public Network withAssignment(String listener, Assignment assignment) {
    Map<String, Assignment> all = new HashMap<>(assignments);
    all.put(listener, assignment);
    return new Network(routing, replicas, stations, skew, calibration, Map.copyOf(all));
  }

  /** As if any thread of a listener could take any record. */
  public Network withEvenShares() {
    return new Network(routing, replicas, stations, skew, calibration, Map.of());
  }

  /** The pools by which work enters beside the top: see {@link Entrances}. */
  List<Station> otherEntrances() {
    return routing == Routing.NESTED ? where(this::isOtherEntrance) : List.of();
  }

  Network withoutListeners() {
    return withEvenShares().withStations(where(station -> !isOtherEntrance(station)));
  }

  /** With twice the servers at a station, and for a listener twice the partitions too. */
  Network doubled(Station station) {
    Assignment assignment =
        station.kind() == Station.Kind.POOL ? assignments.get(station.name()) : null;
    Network doubled = with(station.doubled());
    return assignment == null
        ? doubled
        : doubled.withAssignment(station.name(), assignment.doubled());
  }

  private boolean isOtherEntrance(Station station) {
    return station.parent() == null
        && station.kind() == Station.Kind.POOL
        && !station.id().equals(top().id());
  }

  /** What each replica has to itself. */
  public Network withoutShared() {
    return keeping(kind -> !kind.shared());
  }

  public Network withSkew(@Nullable Skew newSkew) {
    return new Network(routing, replicas, stations, newSkew, calibration, assignments);
  }

  public Network withCalibration(double ratio) {
    return new Network(routing, replicas, stations, skew, ratio, assignments);
  }

  /** The same service with one station's own work taking this many times as long. */
  public Network slowed(Station.Id id, double factor) {
    Station station = station(id);
    Station parent = findPool(station.parent());
    if (station.kind().timedApart() || parent == null) {
      return with(
          station.withOwnSeconds(station.ownSeconds() + delaySeconds(station) * (factor - 1)));
    }
    return with(parent.withOwnSeconds(parent.ownSeconds() + heldSeconds(station) * (factor - 1)))
        .with(station.withOwnSeconds(station.ownSeconds() * factor));
  }

  /** How many of a station there are in the service. */
  int copies(Station station) {
    return station.kind().shared() ? 1 : replicas;
  }

  /** The part of its parent's own time that is spent at a station with no timer. */
  double heldSeconds(Station station) {
    Station parent = findPool(station.parent());
    return parent == null || station.kind().timedApart()
        ? 0
        : Math.min(station.ownSeconds(), parent.ownSeconds());
  }

  /** The part of a station's own time that competes for nothing but its own servers. */
  double delaySeconds(Station station) {
    double seconds = station.ownSeconds();
    for (Station child : children(station)) {
      seconds -= heldSeconds(child);
    }
    return Math.max(0, seconds);
  }

  Network map(UnaryOperator<Station> change) {
    return withStations(stations.stream().map(change).toList());
  }

  private Network withStations(List<Station> changed) {
    return new Network(routing, replicas, changed, skew, calibration, assignments);
  }

  // These two are loops because sizing calls them thousands of times for each service.
  private @Nullable Station find(Station.Kind kind, @Nullable String name) {
    for (Station station : stations) {
      if (station.kind() == kind && (name == null || station.name().equals(name))) {
        return station;
      }
    }
    return null;
  }

  private List<Station> where(Predicate<Station> test) {
    List<Station> found = new ArrayList<>(stations.size());
    for (Station station : stations) {
      if (test.test(station)) {
        found.add(station);
      }
    }
    return found;
  }
}

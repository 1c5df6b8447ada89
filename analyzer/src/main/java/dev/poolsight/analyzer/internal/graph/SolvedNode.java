package dev.poolsight.analyzer.internal.graph;

import dev.poolsight.analyzer.internal.model.CapacityInterval;
import dev.poolsight.analyzer.internal.model.CapacityModel;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.ObservedRange;
import dev.poolsight.analyzer.internal.model.Station;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A node with all that it calls, as its callers see it. Paths start at the node. Of most nodes a
 * caller needs only the capacity, so all that takes further solves waits until it is asked for.
 */
final class SolvedNode {
  /** A caller's own interval allows for how far it extrapolates, so this one must not. */
  private static final ObservedRange ALL_SEEN =
      new ObservedRange(Double.POSITIVE_INFINITY, 0, Double.POSITIVE_INFINITY, false, 0, 0);

  /** So many servers have no queue until they are full, and more would only cost solving time. */
  private static final double MAX_SERVERS = 2000;

  private final Node node;
  private final List<Dependency> links;
  private final List<Explanation> linked;
  private final Network network;
  private final CapacityModel model;
  private @Nullable CapacityInterval capacity;
  private Station.@Nullable Id limit;
  private Station.@Nullable Id bottleneck;

  private SolvedNode(Node node, List<Dependency> links, List<Explanation> linked) {
    this.node = node;
    this.links = links;
    this.linked = linked;
    network = linked.get(0).network();
    model = network.solved();
  }

  /** Returns null if nothing in it or behind it has a bound. */
  static @Nullable SolvedNode of(Node node, List<Dependency> links) {
    List<Explanation> linked = DependencyStations.of(node.explanations(), links, node.perSecond());
    return (linked.isEmpty() || Double.isInfinite(linked.get(0).network().boundPerSecond()))
        ? null
        : new SolvedNode(node, links, linked);
  }

  double perSecond() {
    return model.capacityPerSecond();
  }

  CapacityInterval capacity() {
    if (capacity == null) {
      capacity = CapacityInterval.of(linked, ALL_SEEN);
    }
    return capacity;
  }

  /** How many requests its limit serves at once. */
  double servers() {
    Station station = network.station(limitId());
    return Math.min(
        MAX_SERVERS, station.servers() * (station.kind().shared() ? 1 : network.replicas()));
  }

  double quietSeconds() {
    return node.kind() == Node.Kind.SERVICE ? network.holdSeconds(network.top()) : 0;
  }

  Place limit() {
    return place(limitId(), Dependency.limitBehind(links, limitId()));
  }

  Place bottleneck() {
    if (bottleneck == null) {
      bottleneck =
          Collections.max(model.elasticities().entrySet(), Map.Entry.comparingByValue()).getKey();
    }
    return place(bottleneck, Dependency.bottleneckBehind(links, bottleneck));
  }

  Place slowest() {
    Station slowest =
        Collections.max(
            network.limits(),
            Comparator.comparingDouble(each -> network.visitsPerRequest(each) * each.ownSeconds()));
    return place(slowest.id(), Dependency.bottleneckBehind(links, slowest.id()));
  }

  private Station.Id limitId() {
    if (limit == null) {
      limit = model.limit();
    }
    return limit;
  }

  private Place place(Station.Id station, @Nullable Place behind) {
    return behind == null ? node.place(station) : behind.via(List.of(node.name()));
  }
}

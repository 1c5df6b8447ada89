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
 * A node with all that it calls, as its callers see it. Paths start at the node.
 *
 * @param servers how many requests its limit serves at once
 */
record SolvedNode(
    CapacityInterval capacity,
    double servers,
    double quietSeconds,
    Place limit,
    Place bottleneck,
    Place slowest) {

  /** A caller's own interval allows for how far it extrapolates, so this one must not. */
  private static final ObservedRange ALL_SEEN =
      new ObservedRange(Double.POSITIVE_INFINITY, 0, Double.POSITIVE_INFINITY, false, 0, 0);

  /** Returns null if nothing in it or behind it has a bound. */
  static @Nullable SolvedNode of(Node node, List<Dependency> links) {
    List<Explanation> linked = DependencyStations.of(node.explanations(), links, node.perSecond());
    if (linked.isEmpty() || Double.isInfinite(linked.get(0).network().boundPerSecond())) {
      return null;
    }
    Network network = linked.get(0).network();
    CapacityModel model = network.solved();
    Station limit = network.station(model.limit());
    Station.Id bottleneck =
        Collections.max(model.elasticities().entrySet(), Map.Entry.comparingByValue()).getKey();
    Station slowest =
        Collections.max(
            network.limits(),
            Comparator.comparingDouble(each -> network.visitsPerRequest(each) * each.ownSeconds()));
    return new SolvedNode(
        CapacityInterval.of(linked, ALL_SEEN),
        limit.servers() * (limit.kind().shared() ? 1 : network.replicas()),
        node.kind() == Node.Kind.SERVICE ? network.holdSeconds(network.top()) : 0,
        from(node, limit.id(), Dependency.limitBehind(links, limit.id())),
        from(node, bottleneck, Dependency.bottleneckBehind(links, bottleneck)),
        from(node, slowest.id(), Dependency.bottleneckBehind(links, slowest.id())));
  }

  private static Place from(Node node, Station.Id station, @Nullable Place behind) {
    return behind == null ? node.place(station) : behind.via(List.of(node.name()));
  }
}

package dev.poolsight.analyzer.internal.graph;

import dev.poolsight.analyzer.internal.model.CapacityInterval;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Queues;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Services and databases that call each other. Each node is solved once, when it is first needed,
 * after those that it calls. Not safe for use by several threads.
 *
 * <p>A node with capacity C, of which others take O, allows a caller that brings it v for each
 * request (C - O) / v requests a second. The tightest such node behind each pool becomes a station
 * of the caller, whose solution is then the C that its own callers see.
 */
public final class Graph {
  /**
   * How many nodes a caller's load is followed through, which keeps the whole solve linear. Limits
   * further down still count, through the capacities of the nodes above them.
   */
  private static final int MAX_STEPS = 128;

  /** A cycle that sends nine tenths of its load round again has settled after this many turns. */
  private static final int TURNS_OF_A_CYCLE = 100;

  /** However much the others take, a caller gets this share by queueing with them. */
  private static final double LEAST_FREE_RATIO = 0.01;

  private final Map<String, Node> nodes;
  private final Routes routes;

  /** Load that a question adds to each node. */
  private final Map<String, Double> extra;

  /** The graph as it was measured; null if that is this one. */
  private final @Nullable Graph measured;

  private final Map<String, List<Dependency>> links = new HashMap<>();
  private final Map<String, Optional<SolvedNode>> solved = new HashMap<>();
  private final Map<String, Optional<SolvedNode>> solvedAlone = new HashMap<>();

  private Graph(
      Map<String, Node> nodes, Routes routes, Map<String, Double> extra, @Nullable Graph measured) {
    this.nodes = nodes;
    this.routes = routes;
    this.extra = extra;
    this.measured = measured;
  }

  /** Names must be distinct. An edge to a name that is not among them is left out. */
  public static Graph of(Collection<Node> nodes) {
    Map<String, Node> byName = new LinkedHashMap<>();
    nodes.forEach(node -> byName.put(node.name(), node));
    return new Graph(byName, new Routes(byName), Map.of(), null);
  }

  public Collection<Node> nodes() {
    return nodes.values();
  }

  public Node node(String name) {
    return Objects.requireNonNull(nodes.get(name), name);
  }

  /** With these nodes in place of those of their names. Their calls must be the same. */
  public Graph with(Collection<Node> resized) {
    if (resized.isEmpty()) {
      return this;
    }
    Map<String, Node> changed = new LinkedHashMap<>(nodes);
    resized.forEach(node -> changed.put(node.name(), node));
    Graph next = new Graph(changed, routes, extra, measured == null ? this : measured);
    Set<String> affected = routes.withCallers(resized.stream().map(Node::name).toList());
    next.links.putAll(links);
    next.links.keySet().removeAll(affected);
    next.solved.putAll(solved);
    next.solved.keySet().removeAll(affected);
    return next;
  }

  /**
   * Takes links from an earlier solve of the same nodes, so that a question solves only what it
   * changes. A node whose calls have changed since is solved afresh, and so are its callers.
   */
  public void recall(Function<String, List<Dependency>> earlier) {
    List<String> changed = new ArrayList<>();
    for (String name : nodes.keySet()) {
      List<Dependency> known = earlier.apply(name);
      List<String> callees = routes.from(name).stream().map(hop -> hop.edge().to()).toList();
      links.put(name, known);
      if (!known.stream().map(Dependency::callee).toList().equals(callees)) {
        changed.add(name);
      }
    }
    links.keySet().removeAll(routes.withCallers(changed));
  }

  /** With another load at one node, carried down its calls. All other load stays as it is. */
  public Graph withLoad(String entry, double perSecond) {
    double added = perSecond - loadPerSecond(entry);
    Map<String, Double> loads = new HashMap<>(extra);
    visits(entry).forEach((name, load) -> loads.merge(name, added * load, Double::sum));
    return new Graph(nodes, routes, loads, measured == null ? this : measured);
  }

  /** The load that one request of an entry brings to each node, starting with 1 for itself. */
  public Map<String, Double> visits(String entry) {
    Map<String, Double> visits = new LinkedHashMap<>(Map.of(entry, 1.0));
    routes
        .reach(entry, TURNS_OF_A_CYCLE * nodes.size())
        .forEach(reach -> visits.put(reach.node, reach.load));
    return visits;
  }

  public double loadPerSecond(String name) {
    return Math.max(0, node(name).perSecond() + extra.getOrDefault(name, 0.0));
  }

  /** A node's saturation throughput, allowing for all that it calls; NaN if it has none yet. */
  public double capacityPerSecond(String name) {
    return solved(name).map(SolvedNode::perSecond).orElse(Double.NaN);
  }

  /** A node as it would be if nothing that it calls ever queued; null if it has no fit yet. */
  @Nullable Network ownNetwork(String name) {
    Node node = node(name);
    return node.explanations().isEmpty()
        ? null
        : DependencyStations.own(node.explanations().subList(0, 1), links(name), node.perSecond())
            .get(0)
            .network();
  }

  /** What runs out, with a path that starts at the node; null if it has no capacity yet. */
  public @Nullable Place limit(String name) {
    return solved(name).map(SolvedNode::limit).orElse(null);
  }

  /** What lies behind each of a node's edges. */
  public List<Dependency> links(String name) {
    if (!links.containsKey(name)) {
      for (String next : routes.withCallees(name, links.keySet())) {
        links.put(next, link(next));
      }
    }
    return links.getOrDefault(name, List.of());
  }

  private Optional<SolvedNode> solved(String name) {
    List<Dependency> own = links(name);
    return solved.computeIfAbsent(
        name, unused -> Optional.ofNullable(SolvedNode.of(node(name), own)));
  }

  /** In a cycle, a callee's solution may wait for the caller's, or lead back to the caller. */
  private @Nullable SolvedNode solvedFor(String caller, String name) {
    if (routes.rank(name) < routes.rank(caller) && links.containsKey(name)) {
      SolvedNode whole = solved(name).orElse(null);
      if (whole == null || !routes.reachesCycle(name) || !whole.limit().path().contains(caller)) {
        return whole;
      }
    }
    return solvedAlone
        .computeIfAbsent(name, unused -> Optional.ofNullable(SolvedNode.of(node(name), List.of())))
        .orElse(null);
  }

  /** A node that a caller reaches, and what it leaves for that caller, in the node's own units. */
  private record Bound(Routes.Reach reach, SolvedNode solved, double free, double utilisation) {
    double requestsPerSecond() {
      return free / reach.load;
    }
  }

  private List<Dependency> link(String caller) {
    Map<String, List<Bound>> bounds = new HashMap<>();
    Map<String, String> learning = new HashMap<>();
    Map<String, String> stale = new HashMap<>();
    for (Routes.Reach reach : routes.reach(caller, MAX_STEPS)) {
      SolvedNode callee = solvedFor(caller, reach.node);
      Bound bound = callee == null ? null : bound(caller, reach, callee);
      for (String pool : reach.loadByPool.keySet()) {
        if (bound == null) {
          learning.putIfAbsent(pool, reach.node);
        } else {
          bounds.computeIfAbsent(pool, unused -> new ArrayList<>()).add(bound);
        }
        if (node(reach.node).condition().stale()) {
          stale.putIfAbsent(pool, reach.node);
        }
      }
    }
    List<Dependency> found = new ArrayList<>();
    for (Routes.Hop hop : routes.from(caller)) {
      String pool = hop.edge().pool();
      String callee = hop.edge().to();
      List<Bound> behind = bounds.get(pool);
      found.add(
          new Dependency(
              pool,
              callee,
              behind == null ? null : supply(caller, hop, behind),
              learning.get(pool),
              stale.get(pool),
              distress(caller, callee)));
    }
    return found;
  }

  private Bound bound(String caller, Routes.Reach reach, SolvedNode callee) {
    double capacity = callee.perSecond();
    double load = Math.min(capacity, node(reach.node).perSecond());
    double others =
        (1 - reach.share) * load
            + extra.getOrDefault(reach.node, 0.0)
            - extra.getOrDefault(caller, 0.0) * reach.load;
    double free = Math.max(LEAST_FREE_RATIO * capacity, capacity - Math.max(0, others));
    return new Bound(reach, callee, free, load / capacity);
  }

  private Dependency.Supply supply(String caller, Routes.Hop hop, List<Bound> behind) {
    Bound tightest = behind.get(0);
    Bound direct = tightest;
    double utilisation = 0;
    for (Bound bound : behind) {
      tightest = bound.requestsPerSecond() < tightest.requestsPerSecond() ? bound : tightest;
      direct = bound.reach.node.equals(hop.edge().to()) ? bound : direct;
      utilisation = Math.max(utilisation, bound.utilisation);
    }
    Routes.Reach reach = tightest.reach;
    CapacityInterval capacity = tightest.solved.capacity();
    double others = capacity.estimate() - tightest.free;
    double loadPerVisit = reach.load / hop.visits();
    double routeRatio = reach.loadByPool.getOrDefault(hop.edge().pool(), 0.0) / reach.load;
    Dependency.Queueing seen = seenBefore(caller, hop);
    if (seen == null) {
      double wait = routeRatio * loadPerVisit * waitSeconds(tightest);
      seen = new Dependency.Queueing(utilisation, wait, direct.solved.quietSeconds());
    }
    List<String> between = reach.between();
    return new Dependency.Supply(
        tightest.free / loadPerVisit,
        others / loadPerVisit,
        tightest.solved.servers(),
        error(tightest.free, capacity.low() - others),
        error(tightest.free, capacity.high() - others),
        routeRatio,
        seen,
        tightest.solved.limit().via(between),
        tightest.solved.bottleneck().via(between),
        direct.solved.slowest().via(direct.reach.between()));
  }

  /** A question changes the queues, but not the times that were measured with the old ones. */
  private Dependency.@Nullable Queueing seenBefore(String caller, Routes.Hop hop) {
    for (Dependency link : measured == null ? List.<Dependency>of() : measured.links(caller)) {
      Dependency.Supply supply = link.supply();
      if (supply != null && link.pool().equals(hop.edge().pool())) {
        return supply.seen();
      }
    }
    return null;
  }

  /** The mean wait at a node's limit, for each unit of its load (Little's law). */
  private static double waitSeconds(Bound bound) {
    double load = bound.utilisation * bound.solved.perSecond();
    int servers = (int) Math.ceil(bound.solved.servers());
    return load > 0 ? Queues.length(servers, bound.utilisation, 1, Double.MAX_VALUE) / load : 0;
  }

  private static double error(double free, double atEnd) {
    return Math.abs(Math.log(Math.max(LEAST_FREE_RATIO, atEnd / free))) / CapacityInterval.Z_90;
  }

  private Dependency.@Nullable Distress distress(String caller, String name) {
    Node callee = node(name);
    Condition condition = callee.condition();
    // Two nodes of a cycle must not each blame the other, or neither would be the origin.
    if (condition.level() == Condition.Level.CALM || routes.rank(name) >= routes.rank(caller)) {
      return null;
    }
    Dependency cause = condition.cause(links.getOrDefault(name, List.of()));
    Dependency.Distress further = cause == null ? null : cause.distress();
    return new Dependency.Distress(
        condition.level(),
        further == null ? callee.place(condition.where()) : further.origin().via(List.of(name)));
  }
}

package dev.poolsight.analyzer.internal.graph;

import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.sizing.Goal;
import dev.poolsight.analyzer.internal.sizing.TreeSizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * More load at one entry of a graph: what runs out on the way, and the fewest changes that carry
 * it.
 *
 * <p>A node that gets v for each request, has load L and could complete C runs out once the entry
 * has (C - L) / v more. So each node is judged and enlarged on its own, which keeps the work
 * linear. The whole graph is then solved to see whether queues in callees hold up more than that
 * allowed for.
 */
public final class Growth {
  /** Each round enlarges the one node that is still the limit. Two or three are usual. */
  private static final int MAX_ROUNDS = 12;

  private static final double ROUND_FACTOR = 1.15;

  /** The sizer stops a few per cent short of its goal, so the goal lies this far past the need. */
  private static final double ROUNDING_FACTOR = 1.05;

  /** What sizes a node's pools must reach at a load. */
  @FunctionalInterface
  public interface Goals {
    Goal of(Node node, double perSecond);
  }

  /**
   * Something that runs out, if all that runs out before it has been mended.
   *
   * @param entryPerSecond the entry's load at which it does
   */
  public record Exhaustion(Place place, double entryPerSecond) {}

  /** A station's servers, or the replicas of a place that has no station. */
  public record Change(Place place, double from, double to) {}

  private final Graph graph;
  private final String entry;
  private final double perSecond;
  private final double aimedPerSecond;
  private final Goals goals;
  private final Map<String, Double> visits;

  /** Each reached node that has a fit, without the queues of its callees. */
  private final Map<String, Network> networks = new LinkedHashMap<>();

  private final Map<String, Enlargement> enlargements = new HashMap<>();
  private final List<Exhaustion> order = new ArrayList<>();
  private final Graph enlarged;

  /**
   * Plans for a load at the entry, with all other load as it is.
   *
   * @param utilisation the most of the entry's saturation throughput that the load may take
   */
  public Growth(Graph graph, String entry, double perSecond, double utilisation, Goals goals) {
    this.graph = graph;
    this.entry = entry;
    this.perSecond = perSecond;
    this.goals = goals;
    aimedPerSecond = perSecond / utilisation;
    visits = graph.visits(entry);
    List<Node> larger = new ArrayList<>();
    for (String name : visits.keySet()) {
      Network own = graph.ownNetwork(name);
      if (own != null && Double.isFinite(own.boundPerSecond())) {
        networks.put(name, own);
        double needed = loadAt(name, aimedPerSecond);
        if (addExhaustions(name, own) < needed) {
          larger.add(enlarge(name, own, needed));
        }
      }
    }
    order.sort(Comparator.comparingDouble(Exhaustion::entryPerSecond));
    enlarged = withQueuesAllowedFor(graph.with(larger));
  }

  /** Everything that the entry's requests use, the first to run out first. */
  public List<Exhaustion> order() {
    return order;
  }

  /** In the order in which their nodes run out. */
  public List<Change> changes() {
    List<Change> changes = new ArrayList<>();
    for (String name : order.stream().map(each -> each.place.node()).distinct().toList()) {
      Enlargement change = enlargements.get(name);
      Network own = networks.get(name);
      if (change != null && own != null) {
        Node node = graph.node(name);
        if (change.replicas() != own.replicas()) {
          changes.add(new Change(node.place(null), own.replicas(), change.replicas()));
        }
        change
            .servers()
            .forEach(
                (id, to) -> changes.add(new Change(node.place(id), own.station(id).servers(), to)));
      }
    }
    return changes;
  }

  /** The graph with the changes made. */
  public Graph enlarged() {
    return enlarged;
  }

  /** The load that each node would have, starting with the entry. */
  public Map<String, Double> loadsPerSecond() {
    Map<String, Double> loads = new LinkedHashMap<>();
    visits.keySet().forEach(name -> loads.put(name, loadAt(name, perSecond)));
    return loads;
  }

  /** Returns the node's own capacity. */
  private double addExhaustions(String name, Network own) {
    Node node = graph.node(name);
    Station.Id first = own.solved().limit();
    double capacity = own.capacityPerSecond();
    Place limit = graph.limit(entry);
    for (Station station : own.limits()) {
      Station.Id id = station.id();
      double most = id.equals(first) ? capacity : TreeSizer.ceilingPerSecond(own, id);
      double at = entryLoadAt(name, Math.max(capacity, most));
      if (limit != null && limit.node().equals(name) && id.equals(limit.station())) {
        at = graph.capacityPerSecond(entry);
      } else if (limit != null) {
        // The solved graph is the better judge of what comes first, and of when.
        at = Math.max(at, Math.nextUp(graph.capacityPerSecond(entry)));
      }
      if (Double.isFinite(at)) {
        order.add(new Exhaustion(node.place(id), at));
      }
    }
    return capacity;
  }

  private Graph withQueuesAllowedFor(Graph start) {
    Graph now = start;
    for (int round = 0; round < MAX_ROUNDS; round++) {
      Place limit = now.limit(entry);
      Network own = limit == null ? null : networks.get(limit.node());
      if (limit == null || own == null || now.capacityPerSecond(entry) >= aimedPerSecond) {
        break;
      }
      String name = limit.node();
      Enlargement before = enlargements.get(name);
      double capacity = (before == null ? own : before.appliedTo(own)).capacityPerSecond();
      Node larger = enlarge(name, own, ROUND_FACTOR * capacity);
      if (larger.equals(now.node(name))) {
        break;
      }
      now = now.with(List.of(larger));
    }
    return now;
  }

  private Node enlarge(String name, Network own, double neededPerSecond) {
    Node node = graph.node(name);
    Goal goal = goals.of(node, loadAt(name, perSecond));
    double utilisation =
        Math.min(goal.utilisation(), goal.demandPerSecond() / (ROUNDING_FACTOR * neededPerSecond));
    Enlargement found =
        Enlargement.of(
            node.kind(),
            own,
            neededPerSecond,
            new Goal(goal.demandPerSecond(), utilisation, goal.waitSeconds(), goal.bounds()));
    enlargements.put(name, found);
    return found.appliedTo(node);
  }

  private double loadAt(String name, double entryPerSecond) {
    double added = entryPerSecond - graph.loadPerSecond(entry);
    return Math.max(0, graph.loadPerSecond(name) + added * visits.getOrDefault(name, 0.0));
  }

  private double entryLoadAt(String name, double nodePerSecond) {
    double added = nodePerSecond - graph.loadPerSecond(name);
    return Math.max(0, graph.loadPerSecond(entry) + added / visits.getOrDefault(name, 0.0));
  }
}

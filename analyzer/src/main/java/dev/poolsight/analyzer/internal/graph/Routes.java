package dev.poolsight.analyzer.internal.graph;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Who calls whom and how often: the traffic equations of the graph, with no capacities. */
final class Routes {
  /**
   * Load that known callers leave unexplained is taken for theirs up to this share, since each side
   * counts over a slightly different half minute.
   */
  private static final double UNEXPLAINED_RATIO = 0.08;

  /** Load going round a cycle is followed until it adds less than this share. */
  private static final double NEGLIGIBLE_RATIO = 1e-4;

  /**
   * One edge, for each request of its caller.
   *
   * @param load the callee's units
   * @param share of the callee's present load that the caller's requests cause in this way
   */
  record Hop(Edge edge, double visits, double load, double share) {}

  /** What a source's requests bring to one node. */
  static final class Reach {
    final String node;

    /** The node's units for each request of the source. */
    double load;

    /** The share of the node's present load that the source causes. */
    double share;

    /** The part of the load that leaves the source through each of its pools. */
    final Map<String, Double> loadByPool = new HashMap<>(2);

    private final Map<String, Double> pendingByPool = new HashMap<>(2);
    private double pendingShare;
    private double heaviest;
    private @Nullable Reach from;
    private boolean passedOn;
    private double lastPassed;

    private Reach(String node) {
      this.node = node;
    }

    /** The nodes between the source and this one, along the heaviest calls. */
    List<String> between() {
      List<String> path = new ArrayList<>();
      for (Reach at = from; at != null; at = at.from) {
        path.add(at.node);
      }
      Collections.reverse(path);
      return path;
    }
  }

  private final Map<String, List<Hop>> hops = new HashMap<>();
  private final Map<String, List<String>> callers = new HashMap<>();
  private final Map<String, Integer> ranks = new HashMap<>();
  private final Set<String> reachingCycles;

  Routes(Map<String, Node> nodes) {
    Map<String, Double> inbound = new HashMap<>();
    for (Node node : nodes.values()) {
      node.edges().forEach(e -> inbound.merge(e.to(), e.weight() * e.perSecond(), Double::sum));
    }
    for (Node node : nodes.values()) {
      List<Hop> own = new ArrayList<>();
      for (Edge edge : node.edges()) {
        Node callee = nodes.get(edge.to());
        if (callee != null) {
          double known = inbound.getOrDefault(edge.to(), 0.0);
          double all =
              known < (1 - UNEXPLAINED_RATIO) * callee.perSecond() ? callee.perSecond() : known;
          double driven = edge.weight() * edge.perSecond() * node.drivenRatio(edge);
          double visits = node.visits(edge);
          own.add(new Hop(edge, visits, visits * edge.weight(), all > 0 ? driven / all : 0));
          callers.computeIfAbsent(edge.to(), unused -> new ArrayList<>()).add(node.name());
        }
      }
      hops.put(node.name(), own);
    }
    rankAll(new TreeSet<>(nodes.keySet()));
    reachingCycles =
        withCallers(
            nodes.keySet().stream()
                .filter(
                    name -> from(name).stream().anyMatch(hop -> rank(hop.edge.to()) >= rank(name)))
                .toList());
  }

  /** Whether a node's calls can lead to one that ranks above it. */
  boolean reachesCycle(String node) {
    return reachingCycles.contains(node);
  }

  List<Hop> from(String node) {
    return hops.getOrDefault(node, List.of());
  }

  /** A callee ranks below its caller, except for the one call that closes each cycle. */
  int rank(String node) {
    return ranks.getOrDefault(node, 0);
  }

  /** The nodes and all that call them, directly or not. */
  Set<String> withCallers(Collection<String> nodes) {
    Set<String> found = new HashSet<>(nodes);
    Deque<String> open = new ArrayDeque<>(found);
    while (!open.isEmpty()) {
      callers.getOrDefault(open.pop(), List.of()).stream().filter(found::add).forEach(open::push);
    }
    return found;
  }

  /** The node and all that it calls, callees first, without going through those that are done. */
  List<String> withCallees(String node, Set<String> done) {
    Set<String> found = new HashSet<>(Set.of(node));
    Deque<String> open = new ArrayDeque<>(found);
    while (!open.isEmpty()) {
      for (Hop hop : from(open.pop())) {
        if (!done.contains(hop.edge.to()) && found.add(hop.edge.to())) {
          open.push(hop.edge.to());
        }
      }
    }
    return found.stream().sorted(Comparator.comparingInt(this::rank)).toList();
  }

  /**
   * Follows a source's requests down the calls, callers first, so that only a cycle is walked more
   * than once. Calls back into the source are among its requests already, and end there.
   *
   * @param maxSteps how many times load may be passed on
   */
  Collection<Reach> reach(String source, int maxSteps) {
    Map<String, Reach> reached = new LinkedHashMap<>();
    PriorityQueue<Reach> open = new PriorityQueue<>(Comparator.comparingInt(r -> -rank(r.node)));
    for (Hop hop : from(source)) {
      pass(source, null, hop, Map.of(hop.edge.pool(), 1.0), 1, reached, open);
    }
    for (int step = 0; step < maxSteps && !open.isEmpty(); step++) {
      Reach next = open.remove();
      Map<String, Double> loads = new HashMap<>(next.pendingByPool);
      double share = next.pendingShare;
      next.pendingByPool.clear();
      next.pendingShare = 0;
      next.passedOn = true;
      next.lastPassed = loads.values().stream().mapToDouble(Double::doubleValue).sum();
      for (Hop hop : from(next.node)) {
        pass(source, next, hop, loads, share, reached, open);
      }
    }
    return reached.values();
  }

  private static void pass(
      String source,
      @Nullable Reach from,
      Hop hop,
      Map<String, Double> loads,
      double share,
      Map<String, Reach> reached,
      PriorityQueue<Reach> open) {
    if (!(hop.load > 0) || hop.edge.to().equals(source)) {
      return;
    }
    Reach to = reached.computeIfAbsent(hop.edge.to(), Reach::new);
    double added = 0;
    for (double load : loads.values()) {
      added += load * hop.load;
    }
    // Counts that disagree could make a cycle feed itself. Each turn must bring less than the last.
    if (to.passedOn && (added < NEGLIGIBLE_RATIO * to.load || added >= to.lastPassed)) {
      return;
    }
    if (to.pendingByPool.isEmpty()) {
      open.add(to);
    }
    loads.forEach(
        (pool, load) -> {
          to.loadByPool.merge(pool, load * hop.load, Double::sum);
          to.pendingByPool.merge(pool, load * hop.load, Double::sum);
        });
    to.load += added;
    to.share = Math.min(1, to.share + share * hop.share);
    to.pendingShare += share * hop.share;
    if (!to.passedOn && added > to.heaviest) {
      to.heaviest = added;
      to.from = from;
    }
  }

  /** Depth first with a stack of our own, since a chain may be thousands of services long. */
  private void rankAll(Set<String> names) {
    record Visit(String node, Iterator<Hop> rest) {}
    Set<String> seen = new HashSet<>();
    Deque<Visit> stack = new ArrayDeque<>();
    List<String> roots = new ArrayList<>(names);
    // Starting from the entries makes the call that closes a cycle the one that leads back up.
    roots.sort(Comparator.comparing(callers::containsKey));
    for (String root : roots) {
      if (seen.add(root)) {
        stack.push(new Visit(root, from(root).iterator()));
      }
      while (!stack.isEmpty()) {
        Visit visit = stack.element();
        if (!visit.rest.hasNext()) {
          ranks.put(stack.pop().node, ranks.size());
        } else {
          String callee = visit.rest.next().edge.to();
          if (seen.add(callee)) {
            stack.push(new Visit(callee, from(callee).iterator()));
          }
        }
      }
    }
  }
}

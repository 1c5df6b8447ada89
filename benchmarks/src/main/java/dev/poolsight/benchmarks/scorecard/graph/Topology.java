package dev.poolsight.benchmarks.scorecard.graph;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Who calls whom, drawn at random. Node 0 is the entry, and calls go from lower numbers to higher,
 * but for the call back that closes a cycle.
 */
final class Topology {
  private static final int FEWEST_SERVICES = 3;
  private static final int MOST_SERVICES = 30;
  private static final int MOST_DEPTH = 4;
  private static final double[] CALLS_PER_REQUEST = {0.2, 0.5, 0.5, 1, 1, 1, 2};

  /** Bounds on a service's requests for each one at an entry, which keep its times plausible. */
  private static final double FEWEST_VISITS = 0.1;

  private static final double MOST_VISITS = 3;

  /** What others may take of the limit, beside what the entry does, for it to stay half idle. */
  private static final double MOST_OTHERS_RATIO = 0.4;

  private static final double SECOND_CALLER_CHANCE = 0.3;
  private static final double FLAKY_CHANCE = 0.1;
  private static final double DIRECT_LOAD_CHANCE = 0.08;
  private static final double CYCLE_CHANCE = 0.12;

  record Edge(Node callee, double perRequest) {}

  /** One service. Its visits are for each request at the entry, with retries. */
  static final class Node {
    final int number;
    final List<Edge> calls = new ArrayList<>();

    /** Calls to the endpoint of an earlier service that calls no further. */
    final List<Edge> callsBack = new ArrayList<>();

    int depth;
    double visits;

    /** What other entries send through it, in units of the entry's capacity. */
    double otherVisits;

    /** The part of that which comes straight from outside. */
    double directVisits;

    double failureRatio;
    boolean calledBack;

    Node(int number) {
      this.number = number;
    }
  }

  final List<Node> nodes = new ArrayList<>();

  /** The service that is to run out first. */
  final Node limit;

  private final SplittableRandom random;

  Topology(SplittableRandom random) {
    this.random = random;
    double spread = Math.log((MOST_SERVICES + 1.0) / FEWEST_SERVICES);
    int count = (int) (FEWEST_SERVICES * Math.exp(random.nextDouble(spread)));
    int entries = 1 + random.nextInt(2 + count / 8);
    for (int i = 0; i < count; i++) {
      Node node = new Node(i);
      if (i == 0) {
        node.visits = 1;
      } else if (i < entries) {
        loadDirectly(node);
      } else {
        attach(node, i == entries ? nodes.subList(0, entries) : callers());
      }
      nodes.add(node);
    }
    if (random.nextDouble() < CYCLE_CHANCE) {
      closeCycle();
    }
    limit = any(reached());
    double scale = Math.min(1, MOST_OTHERS_RATIO * limit.visits / limit.otherVisits);
    for (Node node : nodes) {
      node.directVisits *= scale;
      node.otherVisits *= scale;
    }
  }

  /** The services that the entry's requests reach, itself first. */
  List<Node> reached() {
    return nodes.stream().filter(node -> node.visits > 0).toList();
  }

  private List<Node> callers() {
    List<Node> shallow = nodes.stream().filter(node -> node.depth < MOST_DEPTH).toList();
    Node first = any(shallow);
    Node second = any(shallow);
    boolean shared = random.nextDouble() < SECOND_CALLER_CHANCE && second.number != first.number;
    return shared ? List.of(first, second) : List.of(first);
  }

  private void attach(Node node, List<Node> callers) {
    if (random.nextDouble() < FLAKY_CHANCE) {
      node.failureRatio = random.nextDouble(0.01, 0.08);
    }
    for (Node caller : callers) {
      double perRequest = CALLS_PER_REQUEST[random.nextInt(CALLS_PER_REQUEST.length)];
      double visits = perRequest * (caller.visits > 0 ? caller.visits : caller.otherVisits);
      if (visits < FEWEST_VISITS || visits > MOST_VISITS) {
        perRequest = 1;
      }
      caller.calls.add(new Edge(node, perRequest));
      double attempts = perRequest / (1 - node.failureRatio);
      node.visits += caller.visits * attempts;
      node.otherVisits += caller.otherVisits * attempts;
      node.depth = Math.max(node.depth, caller.depth + 1);
    }
    if (random.nextDouble() < DIRECT_LOAD_CHANCE) {
      loadDirectly(node);
    }
  }

  private void loadDirectly(Node node) {
    node.directVisits = random.nextDouble(0.08, 0.25);
    node.otherVisits += node.directVisits;
  }

  /**
   * The entry is never called back, since a load test that holds all its threads would deadlock.
   */
  private void closeCycle() {
    List<Node> middle =
        reached().stream().filter(node -> node.number > 0 && !node.calls.isEmpty()).toList();
    if (!middle.isEmpty()) {
      Node node = any(middle);
      node.calledBack = true;
      any(node.calls).callee.callsBack.add(new Edge(node, random.nextDouble(0.1, 0.5)));
    }
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}

package dev.poolsight.benchmarks.scorecard.graph;

import static dev.poolsight.testkit.sim.Step.call;
import static dev.poolsight.testkit.sim.Step.compute;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.sleep;
import static dev.poolsight.testkit.sim.Step.visits;

import dev.poolsight.benchmarks.scorecard.Sheet;
import dev.poolsight.benchmarks.scorecard.graph.Topology.Edge;
import dev.poolsight.benchmarks.scorecard.graph.Topology.Node;
import dev.poolsight.testkit.sim.Call;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.ServiceGraph;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;

/**
 * A graph of services, drawn at random. One service is sized to run out at a rough capacity and the
 * others somewhat later; the truth comes from a load test.
 */
final class GraphDraw {
  static final String DB = "HikariPool-1";

  /** A third party that some services call, and whose metrics nobody has. */
  static final String OUTSIDE = "bank";

  private static final double OUTSIDE_SECONDS = 0.04;
  private static final double OUTSIDE_CHANCE = 0.08;
  private static final double LONGEST_USUAL_SECONDS = 0.06;
  private static final int ATTEMPTS = 3;

  /** Steady load is there all the while, and must leave a service more than half idle. */
  private static final double LEAST_SLACK_FOR_OTHERS = 2.5;

  /** Some names begin or end with others, which a careless match would confuse. */
  private static final List<String> NAMES =
      List.of(
          ("web admin mobile-api partner gateway auth user user-profile cart cart-v2 catalog search"
                  + " search-index pricing promo stock stock-sync order order-history payment ledger"
                  + " fraud shipping geo tax review media mail notify audit")
              .split(" ", -1));

  private static final List<String> HOST_FORMS =
      List.of("%s", "%s", "%s.shop", "%s.shop.svc", "%s.shop.svc.cluster.local", "%S");

  private enum Bound {
    CONNECTIONS,
    THREADS,
    CORES
  }

  final ServiceGraph graph;
  final Topology topology;
  private final SplittableRandom random;
  private final List<String> names = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private final double aimedPerSecond;
  private final double[] latencySeconds;

  GraphDraw(SplittableRandom random) {
    this.random = random;
    topology = new Topology(random);
    List<String> unused = new ArrayList<>(NAMES);
    topology.nodes.forEach(node -> names.add(unused.remove(random.nextInt(unused.size()))));
    aimedPerSecond = random.nextDouble(30, 100);
    latencySeconds = new double[names.size()];
    // Callees come first, since a caller's threads are sized for the time that they take.
    List<Service> services = new ArrayList<>();
    for (int i = names.size() - 1; i >= 0; i--) {
      double slack = i == topology.limit.number ? 1 : 1.25 * Math.exp(random.nextDouble(1.6));
      services.add(service(topology.nodes.get(i), slack));
    }
    Collections.reverse(services);
    Collections.reverse(notes);
    ServiceGraph built = ServiceGraph.of(services.get(0), outside());
    for (Node node : topology.nodes) {
      built = built.with(services.get(node.number));
      if (node.directVisits > 0) {
        built = built.withSteadyLoad(name(node), node.directVisits * aimedPerSecond);
      }
    }
    graph = built;
  }

  String name(Node node) {
    return names.get(node.number);
  }

  /** Enough clients for a load test to keep the limit busy, however its times vary. */
  int clients() {
    return (int) (4 * aimedPerSecond * latencySeconds[0]) + 40;
  }

  /** The true make-up, a line for each service. */
  List<String> description() {
    return notes;
  }

  private Service service(Node node, double slack) {
    Bound bound = Bound.values()[pick(0, 0, 1, 2)];
    // A service that is called back deadlocks once its threads run out.
    bound = node.calledBack && bound == Bound.THREADS ? Bound.CONNECTIONS : bound;
    int replicas = pick(1, 1, 1, 2, 3);
    int cores = pick(1, 2, 4);
    boolean limits = slack == 1;
    double othersSlack = limits ? 1 : Math.max(slack, LEAST_SLACK_FOR_OTHERS);
    double perSecond =
        aimedPerSecond * (slack * node.visits + othersSlack * node.otherVisits) / replicas;

    double cpuSeconds = Math.min(random.nextDouble(0.0003, 0.003), 0.3 * cores / perSecond);
    double ownSeconds = random.nextDouble(0.002, 0.02);
    double querySeconds = random.nextDouble(0.004, 0.04);
    int connections = Math.max(10, (int) (3 * perSecond * querySeconds));
    if (bound == Bound.CONNECTIONS) {
      connections = Math.max(2, (int) (perSecond * querySeconds));
      querySeconds = usual(connections / perSecond, limits);
    } else if (bound == Bound.CORES) {
      cores = (int) Math.max(1, Math.min(cores, perSecond * LONGEST_USUAL_SECONDS));
      cpuSeconds = usual(cores / perSecond, limits);
    }
    List<Step> calls = new ArrayList<>();
    double seconds = cpuSeconds + ownSeconds + querySeconds + addCalls(node, calls);
    int threads = node.calledBack ? Pool.UNBOUNDED : Math.max(200, (int) (3 * perSecond * seconds));
    if (bound == Bound.THREADS) {
      threads = Math.max(4, (int) Math.ceil(perSecond * seconds));
      double fillSeconds = usual(threads / perSecond - seconds, limits);
      ownSeconds += fillSeconds;
      seconds += fillSeconds;
    }
    latencySeconds[node.number] = seconds;

    int spread = random.nextInt(4);
    List<Step> steps = new ArrayList<>();
    steps.add(compute(times(spread, cpuSeconds)));
    steps.add(sleep(times(spread, ownSeconds)));
    steps.add(hold(DB, sleep(times(spread, querySeconds))));
    steps.addAll(calls);
    steps.add(Step.fail(node.failureRatio));
    Service service =
        Service.named(name(node))
            .withReplicas(replicas)
            .withCores(cores)
            .withIdleCost(random.nextDouble(0.003, 0.03))
            .with(Pool.tomcat(threads))
            .with(Pool.hikari(DB, connections))
            .endpoint("/work", 1, steps.toArray(Step[]::new))
            .endpoint("/lookup", 0, sleep(times(spread, 0.003)));
    notes.add(
        Sheet.format(
            "%s: %s slack=%.2f visits=%.2f others=%.1f/s replicas=%d cores=%d threads=%s"
                + " connections=%d cpu=%.1fms query=%.1fms latency=%.0fms fails=%.2f calls%s",
            name(node),
            bound.name().toLowerCase(Locale.ROOT),
            slack,
            node.visits,
            node.otherVisits * aimedPerSecond,
            replicas,
            cores,
            node.calledBack ? "unbounded" : threads,
            connections,
            1000 * cpuSeconds,
            1000 * querySeconds,
            1000 * seconds,
            node.failureRatio,
            callNotes(node)));
    service = random.nextBoolean() ? service.withAllGauges() : service;
    return random.nextBoolean() ? service.withRoundRobin() : service;
  }

  /** Returns how long the calls take when nothing queues. */
  private double addCalls(Node node, List<Step> steps) {
    String form = HOST_FORMS.get(random.nextInt(HOST_FORMS.size()));
    double timeoutSeconds = random.nextBoolean() ? Double.POSITIVE_INFINITY : pick(10, 20, 30);
    double seconds = 0;
    for (Edge edge : node.calls) {
      Node callee = edge.callee();
      Call call =
          to(callee, "/work", form)
              .withAttempts(callee.failureRatio > 0 ? ATTEMPTS : 1)
              .withTimeout(timeoutSeconds);
      steps.add(visits(edge.perRequest(), call(call)));
      seconds += edge.perRequest() * latencySeconds[callee.number] / (1 - callee.failureRatio);
    }
    for (Edge edge : node.callsBack) {
      steps.add(visits(edge.perRequest(), call(to(edge.callee(), "/lookup", form))));
    }
    if (random.nextDouble() < OUTSIDE_CHANCE) {
      steps.add(call(Call.to(OUTSIDE, "/pay").withHost("api.bank.example")));
      seconds += OUTSIDE_SECONDS;
    }
    return seconds;
  }

  private Call to(Node callee, String uri, String hostForm) {
    return Call.to(name(callee), uri).withHost(Sheet.format(hostForm, name(callee)));
  }

  private String callNotes(Node node) {
    StringBuilder text = new StringBuilder();
    node.calls.forEach(
        e -> text.append(Sheet.format(" %s*%.1f", name(e.callee()), e.perRequest())));
    node.callsBack.forEach(e -> text.append(" back-to-").append(name(e.callee())));
    return text.toString();
  }

  private static Service outside() {
    return Service.named(OUTSIDE)
        .withIdleCost(0)
        .with(Pool.tomcat(Pool.UNBOUNDED))
        .endpoint("/pay", 1, sleep(Times.uniform(OUTSIDE_SECONDS)));
  }

  /** Only the limit needs its exact time; elsewhere a shorter one merely leaves more room. */
  private static double usual(double seconds, boolean exact) {
    return exact ? seconds : Math.min(seconds, LONGEST_USUAL_SECONDS);
  }

  private static Times times(int spread, double seconds) {
    return switch (spread) {
      case 0 -> Times.exponential(seconds);
      case 1 -> Times.lognormal(seconds, 1);
      case 2 -> Times.bimodal(seconds);
      default -> Times.uniform(seconds);
    };
  }

  private int pick(int... choices) {
    return choices[random.nextInt(choices.length)];
  }
}

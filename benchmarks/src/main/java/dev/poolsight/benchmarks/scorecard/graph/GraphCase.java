package dev.poolsight.benchmarks.scorecard.graph;

import dev.poolsight.benchmarks.scorecard.Cases;
import dev.poolsight.benchmarks.scorecard.Sheet;
import dev.poolsight.testkit.sim.GraphLoadTest;
import dev.poolsight.testkit.sim.GraphSimulation;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.PoolTotals;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Simulation;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A graph that runs well for some minutes, and then has a fault in one service behind the entry.
 *
 * @param peakRatio the entry's highest load, as a share of its true capacity. With the others' load
 *     it leaves every service at least half idle.
 * @param stalls whether the victim's queries hang, or only slow down
 * @param planned whether a plan for more load is tried on it too
 */
record GraphCase(
    String name,
    GraphDraw draw,
    double peakRatio,
    double scrapeSeconds,
    String victim,
    boolean stalls,
    boolean planned,
    long seed) {
  private static final int PART = 15;

  /** Enough for about 2%, which is small beside the goal of 5%. */
  private static final int LOAD_TEST_REQUESTS = 5000;

  /** The gains that tell a limit from its callers are of 25% or more. */
  private static final int PROBE_REQUESTS = 1200;

  private static final double HEALTHY_SECONDS = 240;
  private static final double FAULT_SECONDS = 90;
  private static final double STALL_FACTOR = 1e6;

  /** A slowdown leaves the victim's connections this many times too few, as in callee-slows. */
  private static final double OVERLOAD_FACTOR = 1.5;

  /**
   * What happened, and what the metrics show.
   *
   * @param limits the services that count as the right limit
   */
  record Run(
      double capacityPerSecond, List<String> limits, List<Scrape> healthy, List<Scrape> faulty) {}

  static GraphCase numbered(long seed, int number) {
    SplittableRandom random = Cases.random(seed, PART, number);
    GraphDraw draw = new GraphDraw(random);
    List<Topology.Node> reached = draw.topology.reached();
    Topology.Node limit = draw.topology.limit;
    return new GraphCase(
        Sheet.format("graph%03d-seed%d", number, seed),
        draw,
        random.nextDouble(0.25, 0.5) * (1 - limit.otherVisits / limit.visits),
        number % 5 == 0 ? 5 : 15,
        draw.name(reached.get(random.nextInt(1, reached.size()))),
        number % 2 == 1,
        number % 3 == 0,
        random.nextLong());
  }

  String entry() {
    return draw.graph.entry();
  }

  int services() {
    return draw.topology.nodes.size();
  }

  Run simulate() {
    GraphLoadTest test = GraphLoadTest.of(draw.graph, draw.clients(), seed, LOAD_TEST_REQUESTS);
    double peakPerSecond = peakRatio * test.perSecond();
    GraphSimulation simulation = new GraphSimulation(draw.graph, seed + 1);
    Load steps = Load.steps(HEALTHY_SECONDS / 6, 0.4, 0.7, 0.5, 0.9, 0.7, 1).times(peakPerSecond);
    List<Scrape> healthy = simulation.record(steps, HEALTHY_SECONDS, scrapeSeconds);
    Simulation slowed = simulation.service(victim);
    slowed.slow(GraphDraw.DB, stalls ? STALL_FACTOR : OVERLOAD_FACTOR / busyRatio(slowed));
    List<Scrape> faulty =
        simulation.record(Load.constant(peakPerSecond), FAULT_SECONDS, scrapeSeconds);
    List<String> limits = test.limitingServices(PROBE_REQUESTS);
    return new Run(test.perSecond(), limits, ours(healthy), ours(faulty));
  }

  private static double busyRatio(Simulation service) {
    PoolTotals totals = service.totals(GraphDraw.DB);
    int slots = service.service().pool(GraphDraw.DB).size() * service.service().replicas();
    return totals.holdSeconds() / service.nowSeconds() / slots;
  }

  private static List<Scrape> ours(List<Scrape> scrapes) {
    return scrapes.stream().filter(one -> !one.instance().startsWith(GraphDraw.OUTSIDE)).toList();
  }
}

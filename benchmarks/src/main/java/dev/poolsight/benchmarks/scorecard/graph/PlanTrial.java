package dev.poolsight.benchmarks.scorecard.graph;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.benchmarks.scorecard.Sheet;
import dev.poolsight.testkit.sim.GraphLoadTest;
import dev.poolsight.testkit.sim.ServiceGraph;

/**
 * A plan for more load than a graph carries, made true in the simulator and load-tested.
 *
 * @param reachedPerSecond what the changed graph completes
 */
record PlanTrial(double askedPerSecond, int changes, double reachedPerSecond) {
  /** Of true capacity: enough that several services run out. */
  static final double LOAD_FACTOR = 1.5;

  /** A plan leaves 15% to spare, so a rough test tells whether it holds. */
  private static final int REQUESTS = 2000;

  static PlanTrial of(GraphCase of, JsonNode plan) {
    ServiceGraph graph = of.draw().graph;
    for (JsonNode change : plan.path("changes")) {
      String service = change.at("/layer/service").asText();
      String pool = change.at("/layer/pool").asText();
      int to = change.path("to").asInt();
      graph =
          switch (change.at("/layer/kind").asText()) {
            case "service" -> graph.changed(service, old -> old.withReplicas(to));
            case "tomcat", "hikari" -> graph.changed(service, old -> old.resized(pool, to));
            // These graphs have no hidden limit, so there is nothing else that could be enlarged.
            default -> graph;
          };
    }
    int clients = (int) (LOAD_FACTOR * of.draw().clients());
    return new PlanTrial(
        plan.path("load_per_second").asDouble(Double.NaN),
        plan.path("changes").size(),
        GraphLoadTest.of(graph, clients, of.seed(), REQUESTS).perSecond());
  }

  boolean carries() {
    return reachedPerSecond >= askedPerSecond;
  }

  String line() {
    return Sheet.format(
        " | %d changes for %.1f reach %.1f%s",
        changes, askedPerSecond, reachedPerSecond, carries() ? "" : " NOT-CARRIED");
  }
}

package dev.poolsight.testkit.sim;

import static dev.poolsight.testkit.sim.Step.call;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.sleep;
import static dev.poolsight.testkit.sim.Step.visits;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Services that call each other, against what arithmetic says that they must do. */
class GraphTest {
  private static final int CLIENTS = 220;
  private static final int REQUESTS = 6000;
  private static final Call SEARCH = Call.to("inventory", "/search");

  /** Four connections for 25 ms each complete 160 requests a second. */
  private static final Service INVENTORY =
      Service.named("inventory")
          .with(Pool.tomcat(200))
          .with(Pool.hikari("db", 4))
          .endpoint("/search", 1, hold("db", sleep(Times.uniform(0.025))));

  @Test
  void twoCallsARequestHalveTheCalleesCapacity() {
    ServiceGraph graph = ServiceGraph.of(caller("shop", 200, visits(2, call(SEARCH))), INVENTORY);
    GraphLoadTest test = GraphLoadTest.of(graph, CLIENTS, 1, REQUESTS);

    assertThat(test.perSecond()).isCloseTo(80, withinPercentage(2));
    assertThat(test.fullServices()).containsExactly("shop", "inventory");
    assertThat(test.limitingServices(1000)).containsExactly("inventory");
  }

  @Test
  void aCallerHoldsItsThreadWhileTheCalleeWorks() {
    ServiceGraph graph = ServiceGraph.of(caller("shop", 2, call(SEARCH)), INVENTORY);
    GraphLoadTest test = GraphLoadTest.of(graph, CLIENTS, 1, REQUESTS);

    assertThat(test.perSecond()).isCloseTo(2 / (0.015 + 0.025), withinPercentage(2));
    assertThat(test.limitingServices(1000)).containsExactly("shop");
  }

  @Test
  void anotherCallerKeepsItsLoadThroughTheLoadTest() {
    ServiceGraph graph =
        ServiceGraph.of(
                caller("shop", 50, call(SEARCH)), caller("admin", 5, call(SEARCH)), INVENTORY)
            .withSteadyLoad("admin", 60);

    assertThat(GraphLoadTest.of(graph, CLIENTS, 1, REQUESTS).perSecond())
        .isCloseTo(160 - 60, withinPercentage(3));
  }

  @Test
  void retriesMultiplyTheCallsAndHideMostFailures() {
    Service flaky =
        Service.named("inventory").with(Pool.tomcat(200)).endpoint("/search", 1, Step.fail(0.5));
    GraphSimulation simulation =
        new GraphSimulation(
            ServiceGraph.of(caller("shop", 200, call(SEARCH.withAttempts(3))), flaky), 1);
    simulation.run(Load.constant(100), 100);

    CallerTotals shop = simulation.service("shop").callers();
    assertThat((double) simulation.service("inventory").callers().sent() / shop.sent())
        .isCloseTo(1 + 0.5 + 0.25, withinPercentage(2));
    assertThat((double) shop.failed() / shop.sent()).isCloseTo(0.125, withinPercentage(8));
  }

  @Test
  void callsToAStalledServiceStayInFlightUntilTheyTimeOut() {
    Call call = SEARCH.withHost("inventory.shop.svc").withTimeout(2);
    GraphSimulation simulation =
        new GraphSimulation(ServiceGraph.of(caller("shop", 200, call(call)), INVENTORY), 1);
    simulation.service("inventory").limitOpen("db", 0);
    String shop = simulation.record(Load.constant(50), 20, 20).get(0).text();

    double timedOut = value(shop, "http_client_requests_seconds_count");
    assertThat(timedOut).isEqualTo((double) simulation.service("shop").callers().failed());
    assertThat(value(shop, "http_client_requests_seconds_sum") / timedOut)
        .isCloseTo(2, withinPercentage(0.01));
    assertThat(value(shop, "http_client_requests_active_seconds_count")).isBetween(70.0, 130.0);
    assertThat(shop).contains("client_name=\"inventory.shop.svc\"");
  }

  private static Service caller(String name, int threads, Step calls) {
    return Service.named(name)
        .with(Pool.tomcat(threads))
        .endpoint("/browse", 1, sleep(Times.uniform(0.015)), calls);
  }

  private static double value(String scrape, String metric) {
    List<String> lines = scrape.lines().filter(line -> line.startsWith(metric + "{")).toList();
    assertThat(lines).hasSize(1);
    return Double.parseDouble(lines.get(0).split(" ", -1)[1]);
  }
}

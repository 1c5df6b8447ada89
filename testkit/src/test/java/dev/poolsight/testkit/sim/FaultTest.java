package dev.poolsight.testkit.sim;

import static dev.poolsight.testkit.sim.Step.compute;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.sleep;
import static dev.poolsight.testkit.sim.Step.when;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;

/** Faults in a running simulation, against what arithmetic says that they must do. */
class FaultTest {
  private static final Load LOAD = Load.constant(50);
  private static final Service ORDERS =
      Service.named("orders")
          .withCores(1)
          .withIdleCost(0)
          .withAllGauges()
          .withCommonRandomNumbers()
          .with(Pool.tomcat(200))
          .with(Pool.hikari("db", 10))
          .with(Pool.hidden("remote", Pool.UNBOUNDED))
          .endpoint(
              "/orders",
              1,
              compute(Times.constant(0.004)),
              hold("remote"),
              hold(
                  "db",
                  sleep(Times.uniform(0.02)),
                  when("nested", sleep(Times.constant(0.2)), hold("db"))));

  private final Simulation simulation = new Simulation(ORDERS, 1);

  @Test
  void callersSeeTheLatencyOfAnUncrowdedService() {
    // Processor sharing at a fifth of one core stretches 4 ms to 5.
    assertThat(run(200).meanLatencySeconds()).isCloseTo(0.025, withinPercentage(2));
  }

  @Test
  void slowQueriesCapThroughputAtConnectionsOverHoldTime() {
    simulation.slow("db", 15);
    assertThat(run(100).succeeded() / 100.0).isCloseTo(10 / 0.3, withinPercentage(3));
  }

  @Test
  void aNeighbourLeavesOnlyTheRestOfTheCores() {
    simulation.takeCores(0.9);
    run(30);
    simulation.scrape();

    assertThat(run(100).succeeded() / 100.0).isCloseTo(0.1 / 0.004, withinPercentage(3));
    String scrape = simulation.scrape().get(0).text();
    assertThat(gauge(scrape, "system_cpu_usage")).isCloseTo(1, within(0.001));
    assertThat(gauge(scrape, "process_cpu_usage")).isCloseTo(0.1, within(0.001));
  }

  @Test
  void aHangAgesTheRequestsOnThreadsAndPilesUpSockets() {
    simulation.resize("remote", 0);
    CallerTotals hung = run(70);

    String scrape = simulation.scrape().get(0).text();
    assertThat(hung.succeeded()).isZero();
    assertThat(hung.meanLatencySeconds()).isCloseTo(35, withinPercentage(3));
    assertThat(gauge(scrape, "http_server_requests_active_seconds_count")).isEqualTo(200);
    // The threads were taken in the first four seconds.
    assertThat(gauge(scrape, "http_server_requests_active_seconds_sum"))
        .isCloseTo(200 * 68, withinPercentage(1));
    assertThat(gauge(scrape, "http_server_requests_active_seconds_max")).isCloseTo(70, within(0.2));
    assertThat(gauge(scrape, "tomcat_connections_current_connections"))
        .isEqualTo(hung.sent() + 1.0);

    simulation.resize("remote", Pool.UNBOUNDED);
    run(60);
    assertThat(simulation.callers().sent() - simulation.completed()).isLessThan(10);
  }

  @Test
  void aSecondConnectionDeadlocksThePoolAndADeployFailsThoseWhoWait() {
    simulation.turn("nested", true);
    run(10);
    assertThat(run(10).succeeded()).isZero();

    simulation.turn("nested", false);
    simulation.deploy(ORDERS);
    CallerTotals lost = simulation.callers();
    assertThat(lost.succeeded() + lost.failed()).isEqualTo(lost.sent());
    assertThat(run(60).failed()).isZero();
  }

  @Test
  void leakedConnectionsStayActiveUntilReclaimed() {
    for (int i = 0; i < 3; i++) {
      simulation.leakNext("db");
    }
    run(5);
    simulation.run(Load.constant(0), 5);
    assertThat(gauge(simulation.scrape().get(0).text(), "hikaricp_connections_active"))
        .isEqualTo(3);
    assertThat(simulation.totals("db").released()).isEqualTo(simulation.completed() - 3);

    simulation.reclaim("db");
    assertThat(gauge(simulation.scrape().get(0).text(), "hikaricp_connections_active")).isZero();
  }

  @Test
  void commonRandomNumbersGiveDifferentSizesTheSameRequests() {
    Simulation narrow = new Simulation(ORDERS.resized("db", 2), 1);
    for (Simulation one : new Simulation[] {simulation, narrow}) {
      one.run(LOAD, 60);
      one.run(Load.constant(0), 10);
    }

    assertThat(narrow.totals("db").waitSeconds()).isGreaterThan(1);
    assertThat(narrow.completed()).isEqualTo(simulation.completed());
    assertThat(narrow.totals("db").holdSeconds())
        .isCloseTo(simulation.totals("db").holdSeconds(), within(1e-6));
  }

  private CallerTotals run(double seconds) {
    CallerTotals before = simulation.callers();
    simulation.run(LOAD, seconds);
    return simulation.callers().since(before);
  }

  private static double gauge(String scrape, String name) {
    String line =
        scrape.lines().filter(one -> one.startsWith(name + "{")).findFirst().orElseThrow();
    return Double.parseDouble(line.replaceAll(".*} | [0-9]+$", ""));
  }
}

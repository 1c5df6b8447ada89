package dev.poolsight.agent.graph;

import static dev.poolsight.agent.graph.SimulatedFleet.caller;
import static dev.poolsight.agent.graph.SimulatedFleet.codes;
import static dev.poolsight.agent.graph.SimulatedFleet.store;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.testkit.sim.Call;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.ServiceGraph;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import dev.poolsight.testkit.sim.Topic;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** A fault is put into one service of a chain, and only that one may be named. */
class OriginTest {
  private final SimulatedFleet fleet =
      new SimulatedFleet(
          ServiceGraph.of(
              caller("web", 60, "basket", "prices"),
              caller("basket", 40, "stock"),
              store("prices", 10),
              store("stock", 3)));

  @Test
  void aSlowQueryIsOneSlowdownAndNoCallerGrows() {
    fleet.run(40, 150).simulation.service("stock").slow("db", 5);
    Map<String, ServiceReport> reports = fleet.run(40, 70).reports();

    assertEffectsOfStock(reports);
    assertThat(codes(reports.get("stock"))).contains("slowdown");
  }

  @Test
  void aCalleeWhoseThreadsWaitForSomethingUnseenIsNotToBeGivenMore() {
    fleet.run(40, 150).simulation.service("stock").slow("db", 5);
    ServiceReport web = fleet.run(40, 70).reports("", withoutStockAfter(0)).get("web");

    assertThat(web.findings())
        .filteredOn(finding -> finding.code().equals("dependency_limit"))
        .singleElement()
        .satisfies(limit -> assertThat(limit.message()).doesNotContain("more capacity"));
  }

  @Test
  void theFewThreadsThatCallASlowCalleeAreNotTakenForTheLimit() {
    Step call = Step.call(Call.to("stock", "/"));
    Step work = Step.sleep(Times.exponential(0.01));
    Service web = Service.named("web").with(Pool.tomcat(100));
    Service tasks = web.with(Pool.executor("io", 16));

    ServiceReport awaited = slowed(tasks.endpoint("/", 1, work, Step.hold("io", call, call)));
    // Four connections, each held for 250 ms, twice a request.
    assertThat(awaited.saturationThroughputPerSecond().estimate()).isBetween(7.5, 8.5);
    ServiceReport detached =
        slowed(tasks.endpoint("/", 1, work, Step.detached(Step.hold("io", call, call))));
    assertThat(detached.calls().get(0).timeRatio()).isZero();
    ServiceReport listening =
        slowed(web.endpoint("/", 1, work).listener("in", 12, Topic.of(12), 1, call, call, call));

    for (ServiceReport report : List.of(awaited, detached, listening)) {
      assertThat(report.limit().service()).isEqualTo("stock");
      assertThat(report.verdict()).contains("set by the 4 connections of db in stock");
    }
  }

  private static ServiceReport slowed(Service web) {
    SimulatedFleet two = new SimulatedFleet(ServiceGraph.of(web, store("stock", 4)));
    two.run(20, 90).run(40, 90).simulation.service("stock").slow("db", 10);
    return two.run(40, 70).reports().get("web");
  }

  @Test
  void aStallIsFoundWithOrWithoutAGaugeOfCallsUnderWay() {
    fleet.run(40, 150).simulation.service("stock").limitOpen("db", 0);
    fleet.run(40, 25);

    assertEffectsOfStock(fleet.reports());
    assertEffectsOfStock(
        fleet.reports(
            "", one -> one.text().replaceAll("(?m)^http_client_requests_active.*\n", "")));
  }

  @Test
  void tooMuchLoadStartsWhereTheLimitIsAndOnlyThatServiceGrows() {
    Map<String, ServiceReport> reports = fleet.run(50, 150).run(150, 60).reports();

    assertEffectsOfStock(reports);
    assertThat(reports.get("stock").pools().get(1).recommendedSize()).isGreaterThan(3);
  }

  @Test
  void aCallersOwnSlowdownIsNotBlamedOnACalleeThatIsALittleSlowToo() {
    fleet.run(20, 150).simulation.service("prices").slow("db", 1.6);
    fleet.simulation.service("web").slow(Pool.TOMCAT, 40);
    ServiceReport web = fleet.run(20, 70).reports().get("web");

    assertThat(web.origin()).isNull();
    assertThat(codes(web)).contains("slowdown");
  }

  @Test
  void aCalleeThatDiedIsNamedBeforeItIsStale() {
    long diedMillis = fleet.run(40, 150).simulation.service("stock").nowMillis();
    fleet.simulation.service("stock").limitOpen("db", 0);

    Map<String, ServiceReport> reports =
        fleet.run(40, 40).reports("", withoutStockAfter(diedMillis));

    assertThat(reports.get("web").origin().path()).containsExactly("web", "basket", "stock");
  }

  @Test
  void aCalleeThatOnlyLostItsMetricsIsNotBlamedForTheCallersOverload() {
    SimulatedFleet few =
        new SimulatedFleet(ServiceGraph.of(caller("web", 2, "stock"), store("stock", 20)));
    long lostMillis = few.run(25, 150).simulation.service("stock").nowMillis();

    ServiceReport web = few.run(80, 40).reports("", withoutStockAfter(lostMillis)).get("web");

    assertThat(web.state()).isEqualTo(State.SATURATED);
    assertThat(web.origin()).isNull();
  }

  private static Function<Scrape, String> withoutStockAfter(long millis) {
    return one -> one.instance().startsWith("stock") && one.timeMillis() > millis ? "" : one.text();
  }

  private static void assertEffectsOfStock(Map<String, ServiceReport> reports) {
    assertThat(reports.get("web").origin().path()).containsExactly("web", "basket", "stock");
    for (ServiceReport effect : List.of(reports.get("web"), reports.get("basket"))) {
      assertThat(effect.state()).isEqualTo(State.SATURATED);
      assertThat(effect.verdict()).startsWith(effect.service() + " suffers from stock");
      assertThat(effect.limit().service()).isEqualTo("stock");
      assertThat(codes(effect))
          .contains("dependency_trouble")
          .doesNotContain("slowdown", "stalled", "grow_pool");
      assertThat(effect.recommendedReplicas()).isIn(null, 1);
      assertThat(effect.pools().get(0).recommendedSize()).isIn(null, effect.pools().get(0).size());
    }
    assertThat(reports.get("stock").origin()).isNull();
    assertThat(reports.get("prices").state()).isEqualTo(State.OK);
  }
}

package dev.poolsight.agent.graph;

import static dev.poolsight.agent.graph.SimulatedFleet.caller;
import static dev.poolsight.agent.graph.SimulatedFleet.codes;
import static dev.poolsight.agent.graph.SimulatedFleet.store;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.testkit.sim.Call;
import dev.poolsight.testkit.sim.GraphLoadTest;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.ServiceGraph;
import dev.poolsight.testkit.sim.Simulation;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Capacities against arithmetic, or against a load test of the simulated services. */
class CapacityAcrossServicesTest {
  private static final ServiceGraph TWO_TIERS =
      ServiceGraph.of(caller("web", 200, "stock", "stock"), store("stock", 4));

  @Test
  void twoCallsARequestHalveTheCalleesCapacityAndAResizeThereCarriesUp() {
    List<ServiceResult> results =
        new SimulatedFleet(TWO_TIERS).run(35, 200).results("", Scrape::text);
    ServiceReport web = results.get(1).report();

    assertCapacity(web, 80, 4);
    assertThat(web.limit())
        .isEqualTo(
            new ServiceReport.LayerRef("hikari", "db", "stock", null, List.of("web", "stock")));
    assertThat(web.bottleneck()).isEqualTo(web.limit());
    assertThat(web.origin()).isNull();
    assertThat(codes(web)).contains("dependency_limit");
    assertThat(web.pools()).hasSize(1);
    assertThat(web.calls().get(0).perRequest()).isCloseTo(2, withinPercentage(1));
    assertThat(web.calls().get(0).timeRatio()).isCloseTo(50.0 / 60, withinPercentage(5));

    FleetGraph resized =
        FleetGraph.of(results, Config.defaults())
            .under(Map.of("stock", new WhatIf(Map.of("hikari", 6), null, null)));
    assertThat(resized.graph().capacityPerSecond("web")).isCloseTo(120, withinPercentage(4));
  }

  @Test
  void routesThatMeetAgainAddUpAndOtherCallersKeepTheirLoad() {
    ServiceGraph diamond =
        ServiceGraph.of(
                caller("web", 200, "left", "right"),
                caller("left", 200, "stock"),
                caller("right", 200, "stock", "stock"),
                caller("admin", 200, "stock"),
                store("stock", 5))
            .withSteadyLoad("admin", 30)
            .withSteadyLoad("stock", 20);

    ServiceReport web = new SimulatedFleet(diamond).run(20, 200).reports().get("web");

    assertCapacity(web, (200 - 30 - 20) / 3.0, 6);
    assertThat(web.limit().path()).containsExactly("web", "right", "stock");
  }

  @Test
  void fewThreadsAreHeldLongerAsTheCalleesQueueGrows() {
    ServiceGraph graph = ServiceGraph.of(caller("web", 3, "stock"), store("stock", 2));
    double tested = GraphLoadTest.of(graph, 30, 1, 10_000).perSecond();

    assertThat(tested).as("below what either allows alone").isLessThan(0.93 * 80);
    assertCapacity(new SimulatedFleet(graph).run(30, 250).reports().get("web"), tested, 5);
  }

  @Test
  void aCallerThatRunsOutFirstIsItsOwnLimitButWaitsForTheCallee() {
    ServiceGraph graph = ServiceGraph.of(caller("web", 2, "stock"), store("stock", 20));

    ServiceReport web = new SimulatedFleet(graph).run(20, 200).reports().get("web");

    assertCapacity(web, 2 / 0.035, 5);
    assertThat(web.limit().service()).isNull();
    assertThat(web.bottleneck().service()).isEqualTo("stock");
    assertThat(codes(web)).doesNotContain("dependency_limit");
  }

  @Test
  void attemptsThatFailAtOnceAndAreRetriedTakeNoCapacity() {
    Service flaky =
        Service.named("stock")
            .with(Pool.tomcat(200))
            .with(Pool.hikari("db", 2))
            .endpoint(
                "/", 1, Step.fail(0.15), Step.hold("db", Step.sleep(Times.exponential(0.025))));
    Service web =
        Service.named("web")
            .with(Pool.tomcat(200))
            .endpoint("/", 1, Step.call(Call.to("stock", "/").withAttempts(5)));

    assertCapacity(
        new SimulatedFleet(ServiceGraph.of(web, flaky)).run(35, 250).reports().get("web"), 80, 5);
  }

  @Test
  void attemptsThatFailAfterAllTheirWorkTakeItAll() {
    Service flaky =
        Service.named("stock")
            .with(Pool.tomcat(200))
            .with(Pool.hikari("db", 2))
            .endpoint(
                "/", 1, Step.hold("db", Step.sleep(Times.exponential(0.025))), Step.fail(0.15));
    Service web =
        Service.named("web")
            .with(Pool.tomcat(200))
            .endpoint("/", 1, Step.call(Call.to("stock", "/").withAttempts(5)));

    assertCapacity(
        new SimulatedFleet(ServiceGraph.of(web, flaky)).run(30, 250).reports().get("web"),
        0.85 * 80,
        5);
  }

  @Test
  void aCallWithinATransactionIsNotCountedTwice() {
    Service web =
        Service.named("web")
            .with(Pool.tomcat(200))
            .with(Pool.hikari("db", 3))
            .endpoint(
                "/",
                1,
                Step.hold(
                    "db", Step.sleep(Times.exponential(0.01)), Step.call(Call.to("stock", "/"))));
    ServiceGraph graph = ServiceGraph.of(web, store("stock", 2));
    double tested = GraphLoadTest.of(graph, 30, 1, 10_000).perSecond();

    ServiceReport report = new SimulatedFleet(graph).run(30, 250).reports().get("web");

    assertCapacity(report, tested, 5);
    assertThat(report.load().predictedLatencySeconds())
        .isCloseTo(report.load().latencySeconds(), withinPercentage(20));
  }

  @Test
  void callsSideBySideHoldAThreadOnlyForTheLongest() {
    Step call = Step.call(Call.to("stock", "/"));
    Service web =
        Service.named("web")
            .with(Pool.tomcat(3))
            .endpoint("/", 1, Step.parallel(List.of(call, call, call, call)));
    ServiceGraph graph = ServiceGraph.of(web, store("stock", 40));

    // The longest of four exponential times is 1 + 1/2 + 1/3 + 1/4 of their mean.
    assertCapacity(
        new SimulatedFleet(graph).run(20, 200).reports().get("web"), 3 / (0.025 * 25 / 12), 5);
  }

  @Test
  void aCalleeThatIsLearningOrSilentIsNamedAsADoubt() {
    SimulatedFleet fleet = new SimulatedFleet(TWO_TIERS).run(30, 300);

    ServiceReport learning = fleet.reports("", stockOnlyBetween(280, 301)).get("web");
    ServiceReport silent =
        fleet.reports("kafka: {stale_after_seconds: 60}", stockOnlyBetween(0, 150)).get("web");

    assertThat(learning.verdict()).endsWith("if stock keeps up, which has no estimate yet.");
    assertThat(silent.verdict()).endsWith("if stock keeps up, which has stopped reporting.");
    assertThat(List.of(learning, silent))
        .allMatch(web -> codes(web).contains("dependency_unknown"));
    assertCapacity(silent, 80, 6);
  }

  @Test
  void aTargetThatIsNoKnownServiceIsStillANamedLimit() {
    ServiceGraph graph = ServiceGraph.of(caller("web", 200, "bank"), store("bank", 1));
    SimulatedFleet fleet = new SimulatedFleet(graph);
    List.of(8, 20, 30, 14, 34, 25).forEach(load -> fleet.run(load, 50));

    ServiceReport web =
        fleet.reports("", one -> one.instance().startsWith("web") ? one.text() : "").get("web");

    assertCapacity(web, 40, 15);
    assertThat(web.verdict()).contains("something at bank");
    assertThat(web.calls().get(0).match()).isEqualTo("none");
  }

  @Test
  void aMeshOrACollectorStandsInForTheCallersOwnTimer() {
    SimulatedFleet fleet = new SimulatedFleet(TWO_TIERS).run(20, 100).run(35, 100);
    Pattern timer = Pattern.compile("(?m)^http_client_requests_seconds_(count|sum)\\{.*} (\\S+)");
    Function<Scrape, String> istio =
        scrape ->
            timer
                .matcher(scrape.text())
                .replaceAll(
                    line ->
                        "istio_request_duration_milliseconds_%s{instance=\"proxy:15090\",job=\"envoy\",reporter=\"source\",source_canonical_service=\"web\",destination_service=\"stock.shop.svc.cluster.local\"} %s"
                            .formatted(
                                line.group(1),
                                Double.parseDouble(line.group(2))
                                    * (line.group(1).equals("sum") ? 1000 : 1)))
                .replaceAll("(?m)^http_client.*\n", "");
    Function<Scrape, String> everyHalfMinute =
        scrape ->
            timer
                .matcher(scrape.text())
                .replaceAll(
                    (scrape.timeMillis() - Simulation.START_MILLIS) / 5000 % 6 == 0
                        ? "traces_service_graph_request_client_seconds_$1{instance=\"collector\",job=\"otel\",client=\"web\",server=\"stock\"} $2"
                        : "#")
                .replaceAll("(?m)^http_client.*\n", "");

    for (Function<Scrape, String> source : List.of(istio, everyHalfMinute)) {
      Map<String, ServiceReport> reports = fleet.reports("", source);
      assertThat(reports).containsOnlyKeys("web", "stock");
      assertThat(reports.get("web").replicas()).isEqualTo(1);
      assertCapacity(reports.get("web"), 80, 5);
    }
  }

  private static Function<Scrape, String> stockOnlyBetween(int fromSeconds, int toSeconds) {
    return scrape -> {
      long seconds = (scrape.timeMillis() - Simulation.START_MILLIS) / 1000;
      boolean kept = seconds >= fromSeconds && seconds < toSeconds;
      return kept || !scrape.instance().startsWith("stock") ? scrape.text() : "";
    };
  }

  private static void assertCapacity(ServiceReport report, double perSecond, int percent) {
    assertThat(report.saturationThroughputPerSecond().estimate())
        .as(report.verdict())
        .isCloseTo(perSecond, withinPercentage(percent));
  }
}

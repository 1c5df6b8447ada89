package dev.poolsight.agent.cli;

import static dev.poolsight.testkit.sim.Step.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.graph.SimulatedFleet;
import dev.poolsight.agent.report.Json;
import dev.poolsight.testkit.Prerequisites;
import dev.poolsight.testkit.sim.Call;
import dev.poolsight.testkit.sim.Chain;
import dev.poolsight.testkit.sim.GraphLoadTest;
import dev.poolsight.testkit.sim.GraphSimulation;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.ServiceGraph;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Questions across services, against arithmetic and against load tests of the changed graph. */
class FleetWhatIfTest {
  @TempDir static Path dir;
  private static Path chain;

  @BeforeAll
  static void record() throws IOException {
    chain = saved(Chain.record(new GraphSimulation(Chain.GRAPH, 1)));
  }

  @Test
  void aPoolResizedInOneServiceMovesItsCallersAndNoNamesake() throws IOException {
    JsonNode document = ask(chain, "--set-in stock db=5");

    assertThat(capacity(document, "storefront")).isCloseTo(100, withinPercentage(5));
    assertThat(service(document, "basket").at("/pools/1/size").asInt()).isEqualTo(5);
    assertThat(
            service(ask(chain, "--set-in stock hikari=12"), "storefront")
                .at("/limit/service")
                .asText())
        .isEqualTo("basket");
  }

  @Test
  void aChangeInAServiceThatIsNotReportedOnStillCounts() throws IOException {
    JsonNode document =
        ask(chain, "--service storefront --replicas-in stock 2 --set-in basket db=20");

    assertThat(document.path("services")).hasSize(1);
    assertThat(capacity(document, "storefront")).isCloseTo(160, withinPercentage(5));
  }

  @Test
  void moreOfTheOneEndpointThatCallsLowersTheCapacityAndRaisesTheCallsShare() throws IOException {
    Step work = Step.sleep(Times.exponential(0.01));
    Step call = Step.call(Call.to("stock", "/"));
    Service web =
        Service.named("web")
            .with(Pool.tomcat(100))
            .endpoint("/browse", 3, work)
            .endpoint("/checkout", 1, work, call, call, call, call);
    Path file =
        saved(
            new GraphSimulation(ServiceGraph.of(web, SimulatedFleet.store("stock", 4)), 1)
                .record(Load.steps(30, 20, 35, 25, 45, 35, 40), 180, 5));

    JsonNode document = ask(file, "--mix /checkout=0.75");

    // Three calls of 25 ms a request, to a service that completes 160 a second.
    assertThat(capacity(document, "web")).isCloseTo(160.0 / 3, withinPercentage(8));
    assertThat(service(document, "web").at("/calls/0/time_ratio").asDouble())
        .isCloseTo(75.0 / 85, withinPercentage(5));
  }

  @Test
  void theRealResizeIsPredicted() throws IOException {
    Path recording = Prerequisites.shared("systems/two-tiers/scrapes.prom.gz");

    assertThat(capacity(ask(recording, "--set-in inventory hikari=6"), "storefront"))
        .isCloseTo(105.6, withinPercentage(10));
  }

  @Test
  void loadAtAnEntryIsCarriedDownButABareLoadGoesToEachService() throws IOException {
    assertThat(demand(ask(chain, "--load-in storefront 60"), "stock"))
        .isCloseTo(120, withinPercentage(4));
    JsonNode each = ask(chain, "--load 60");
    assertThat(demand(each, "stock")).isEqualTo(60);
    assertThat(each.at("/plan/demand_per_second/stock").asDouble())
        .isCloseTo(120, withinPercentage(4));
  }

  @Test
  void thingsRunOutInTheOrderThatArithmeticGives() throws IOException {
    JsonNode limits = ask(chain, "--service storefront --load 150").at("/plan/limits");

    assertThat(limits)
        .extracting(
            limit -> limit.at("/layer/service").asText() + " " + limit.at("/layer/kind").asText())
        .containsExactly("stock hikari", "basket hikari", "stock cpu");
    double[] truth = {80, 125, 200};
    for (int i = 0; i < truth.length; i++) {
      assertThat(limits.get(i).path("at_per_second").asDouble())
          .isCloseTo(truth[i], withinPercentage(6));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {95, 160, 320})
  void theChangesCarryTheLoadAndNoneCanBeLeftOut(double perSecond) throws IOException {
    JsonNode plan = ask(chain, "--load-in storefront " + perSecond).path("plan");
    List<JsonNode> changes = new ArrayList<>();
    plan.path("changes").forEach(changes::add);

    assertThat(plan.path("carried").asBoolean(true)).isFalse();
    assertThat(loadTest(Chain.GRAPH, changes))
        .isGreaterThan(perSecond / 0.9)
        .isCloseTo(plan.path("changed_saturation_per_second").asDouble(), withinPercentage(8));
    for (JsonNode change : changes) {
      List<JsonNode> rest = changes.stream().filter(other -> !other.equals(change)).toList();
      assertThat(loadTest(Chain.GRAPH, rest)).as("without %s", change).isLessThan(perSecond / 0.85);
    }
  }

  @Test
  void aLoadThatFitsNeedsNoChange() throws IOException {
    JsonNode plan = ask(chain, "--load-in storefront 50").path("plan");

    assertThat(plan.path("carried").asBoolean()).isTrue();
    assertThat(plan.path("changes")).isEmpty();
    assertThat(plan.path("limits")).hasSize(1);
  }

  @Test
  void anotherCallerKeepsItsShareOfACallee() throws IOException {
    Service admin =
        Service.named("admin")
            .with(Pool.tomcat(200))
            .endpoint("/", 1, call(Call.to("stock", "/count")));
    ServiceGraph shared = Chain.GRAPH.with(admin).withSteadyLoad("admin", 30);
    JsonNode document =
        ask(saved(Chain.record(new GraphSimulation(shared, 1))), "--load-in storefront 70");

    assertThat(demand(document, "stock")).isCloseTo(170, withinPercentage(5));
    assertThat(document.at("/plan/limits/0/at_per_second").asDouble())
        .isCloseTo((160 - 30) / 2.0, withinPercentage(6));
    assertThat(loadTest(shared, document.at("/plan/changes"))).isGreaterThan(70 / 0.9);
  }

  @Test
  void aPoolAtItsConfiguredMaximumGivesWayToReplicas() throws IOException {
    Path config =
        Files.writeString(
            dir.resolve("bounded.yaml"),
            "services: [{name: stock, pools: [{name: db, max_size: 4}]}]");
    JsonNode changes = ask(chain, "--load-in storefront 95 --config " + config).at("/plan/changes");

    assertThat(changes.findValuesAsText("message"))
        .containsExactly("Run stock on 2 replicas in place of 1.");
  }

  @ParameterizedTest
  @CsvSource({"10, connections hikari", "12, hikari"})
  void aBudgetThatTheChangesWouldExceedMustBeRaisedFirst(int budget, String kinds)
      throws IOException {
    String yaml =
        """
        databases: [{name: shop, max_connections: %d, surge_ratio: 0}]
        services:
          - {name: stock, pools: [{name: db, database: shop}]}
          - {name: basket, pools: [{name: db, database: shop}]}
        """;
    Path config = Files.writeString(dir.resolve("budget.yaml"), yaml.formatted(budget));
    JsonNode changes = ask(chain, "--load-in storefront 95 --config " + config).at("/plan/changes");

    // Stock's 7 connections and basket's 5 make 12.
    assertThat(String.join(" ", changes.findValuesAsText("kind"))).isEqualTo(kinds);
  }

  @Test
  void aDatabaseGetsCoresAndItsClientNoMoreConnectionsThanItNeeds() throws IOException {
    Path recording = Prerequisites.shared("systems/database-cpu/scrapes.prom.gz");
    JsonNode now = ask(recording, "--load 1").at("/plan/limits/0");
    JsonNode plan =
        ask(recording, "--load " + 1.1 * now.path("at_per_second").asDouble()).path("plan");

    assertThat(now.at("/layer/kind").asText()).isEqualTo("database");
    assertThat(plan.path("changes").findValuesAsText("kind")).containsExactly("database");
  }

  @Test
  void nothingIsPromisedOrGrownWhileACalleeIsSlow() throws IOException {
    GraphSimulation simulation = new GraphSimulation(Chain.GRAPH, 1);
    List<Scrape> healthy = Chain.record(simulation);
    simulation.service("stock").slow(Chain.DB, 8);
    List<Scrape> slow = simulation.record(Load.constant(40), 90, 10);
    Path file = saved(Stream.concat(healthy.stream(), slow.stream()).toList());
    JsonNode plan = ask(file, "--load-in storefront 50").path("plan");

    assertThat(plan.path("verdict").asText()).startsWith("Cannot tell").contains("in stock must");
    assertThat(plan.has("carried")).isFalse();
    assertThat(plan.path("changes")).isEmpty();
  }

  @Test
  void aCalleeThatFellSilentLeavesTheAnswerOpen() throws IOException {
    GraphSimulation simulation = new GraphSimulation(Chain.GRAPH, 1);
    List<Scrape> all = Chain.record(simulation);
    Stream<Scrape> later =
        simulation.record(Load.constant(40), 200, 10).stream()
            .filter(one -> !one.instance().startsWith("stock"));
    JsonNode plan =
        ask(saved(Stream.concat(all.stream(), later).toList()), "--load-in storefront 50")
            .path("plan");

    assertThat(plan.path("verdict").asText()).startsWith("Cannot tell").contains("stock");
    assertThat(plan.has("carried")).isFalse();
  }

  @Test
  void theTextEndsWithThePlan() {
    assertThat(Invocation.of("analyze", chain, "--load-in", "storefront", 95).out())
        .containsSubsequence(
            "storefront does not carry 95 requests/s",
            "What runs out",
            "connections of db in stock",
            "Grow db in stock from 4 to 7.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--set-in stok db=5 | no service \"stok\". Found: basket, stock, storefront",
        "--set-in storefront db=5 | storefront has no pool \"db\"",
        "--set-in stock db | --set-in stock db is not POOL=SIZE",
        "--set-in stock db=0 | must be from 1 to",
        "--set-in stock db=5 --set-in stock db=6 | two sizes",
        "--set-in stock | --set-in",
        "--replicas-in stock two | --replicas-in stock two",
        "--replicas-in stock 2 --replicas-in stock 3 | stock twice",
        "--load-in storefront fast | --load-in storefront fast",
        "--load-in storefront 0 | must be above 0",
        "--load-in storefront 50 --mix /home=1 | measured mix",
        "--load-in storefront 50 --load 60 | not both",
        "--load-in storefront 50 --load-in basket 60 | one service"
      })
  void aBadQuestionIsRefusedWithItsCause(String flags, String cause) {
    Invocation run = Invocation.of(arguments(chain, flags));

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(cause);
  }

  private static double loadTest(ServiceGraph graph, Iterable<JsonNode> changes) {
    ServiceGraph changed = graph;
    for (JsonNode change : changes) {
      JsonNode pool = change.at("/layer/pool");
      int to = change.path("to").asInt();
      changed =
          changed.changed(
              change.at("/layer/service").asText(),
              old -> pool.isMissingNode() ? old.withReplicas(to) : old.resized(pool.asText(), to));
    }
    return GraphLoadTest.of(changed, 180, 1, 3000).perSecond();
  }

  private static Path saved(List<Scrape> scrapes) throws IOException {
    String text = String.join("", scrapes.stream().map(Scrape::text).toList());
    return Files.writeString(Files.createTempFile(dir, "graph", ".prom"), text);
  }

  private static Object[] arguments(Path file, String flags) {
    return Stream.concat(Stream.of("analyze", "--json", file), Stream.of(flags.split(" ", -1)))
        .toArray();
  }

  private static JsonNode ask(Path file, String flags) throws IOException {
    Invocation run = Invocation.of(arguments(file, flags));
    assertThat(run.status()).as(run.err()).isZero();
    return Json.MAPPER.readTree(run.out());
  }

  private static JsonNode service(JsonNode document, String name) {
    for (JsonNode service : document.path("services")) {
      if (service.path("service").asText().equals(name)) {
        return service;
      }
    }
    throw new AssertionError("No report on " + name);
  }

  private static double capacity(JsonNode document, String name) {
    return service(document, name).at("/saturation_throughput_per_second/estimate").asDouble();
  }

  private static double demand(JsonNode document, String name) {
    return service(document, name).at("/load/demand_per_second").asDouble();
  }
}

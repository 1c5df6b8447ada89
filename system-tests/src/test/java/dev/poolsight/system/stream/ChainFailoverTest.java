package dev.poolsight.system.stream;

import static dev.poolsight.system.stream.Endpoint.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.report.Json;
import dev.poolsight.testkit.sim.Chain;
import dev.poolsight.testkit.sim.GraphSimulation;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Scrape;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A chain of services whose ends belong to different agents. */
class ChainFailoverTest {
  private static final String CAPACITY = "/saturation_throughput_per_second/estimate";

  @TempDir Path dir;

  @Test
  void twoAgentsGiveTheAnswerOfAnalyzeAndSurviveTheDeathOfTheCalleesOwner() throws Exception {
    GraphSimulation chain = new GraphSimulation(Chain.GRAPH, 1);
    List<Scrape> first = Chain.record(chain);
    chain.service("stock").resize(Chain.DB, 5);
    List<Scrape> second = chain.record(Load.constant(40), 40, Traffic.SCRAPE_SECONDS);
    long shiftMillis =
        System.currentTimeMillis() / 1000 * 1000 - chain.service("storefront").nowMillis();
    List<Scrape> before = Traffic.shift(first, shiftMillis);
    List<Scrape> after = Traffic.shift(second, shiftMillis);
    // With two partitions, storefront and stock hash to different ones.
    Scenario scenario =
        Scenario.create("partitions: 2", "properties: {session.timeout.ms: '6000'}");

    try (AgentProcess one = AgentProcess.start(dir, scenario);
        AgentProcess other = AgentProcess.start(dir, scenario)) {
      List<Endpoint> both = List.of(one.http(), other.http());
      both.forEach(Endpoint::awaitReady);
      scenario.send(before);
      eventually()
          .until(
              () ->
                  ownOneEndEach(both.get(0), both.get(1))
                      || ownOneEndEach(both.get(1), both.get(0)));
      Figures expected = Figures.undisturbed(before);
      for (Endpoint agent : both) {
        expected.awaitAt(agent);
        assertLimitInStock(agent.service("storefront"), 80);
        String resized =
            agent.get("/api/v1/what-if?service=storefront&set_in%5Bstock%5D=db=5").body();
        assertLimitInStock(Json.MAPPER.readTree(resized).path("what_if"), 100);
      }

      boolean oneOwnsStock = both.get(0).exported().contains("stock");
      Endpoint survivor = both.get(oneOwnsStock ? 1 : 0);
      (oneOwnsStock ? one : other).kill();
      scenario.send(after);
      eventually()
          .failFast(
              "storefront forgot its callee during the takeover",
              () -> !survivor.service("storefront").at("/limit/service").asText().equals("stock"))
          .until(() -> survivor.exported().contains("stock"));

      // Only stock's new owner has seen it resized, so storefront's figure must have come from
      // there.
      Figures.undisturbed(Stream.concat(before.stream(), after.stream()).toList())
          .awaitAt(survivor);
      assertLimitInStock(survivor.service("storefront"), 100);
      List.of(one, other).forEach(AgentProcess::assertTidyLog);
    }
  }

  private static boolean ownOneEndEach(Endpoint ofEntry, Endpoint ofStock) {
    List<String> near = ofEntry.exported();
    List<String> far = ofStock.exported();
    return near.contains("storefront") && !near.contains("stock") && far.contains("stock");
  }

  private static void assertLimitInStock(JsonNode storefront, double perSecond) {
    assertThat(storefront.at("/limit/path").toString())
        .isEqualTo("[\"storefront\",\"basket\",\"stock\"]");
    assertThat(storefront.at(CAPACITY).asDouble()).isCloseTo(perSecond, withinPercentage(5));
  }
}

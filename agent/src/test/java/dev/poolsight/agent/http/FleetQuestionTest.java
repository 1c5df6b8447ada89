package dev.poolsight.agent.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.testkit.sim.Chain;
import dev.poolsight.testkit.sim.GraphSimulation;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What-if over HTTP, about services that call each other. */
class FleetQuestionTest {
  private static final String CAPACITY = "/saturation_throughput_per_second/estimate";
  private static TestServer server;

  @BeforeAll
  static void start() throws Exception {
    server = new TestServer(TestServer.assessed(Chain.record(new GraphSimulation(Chain.GRAPH, 1))));
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @Test
  void aResizeElsewhereMovesTheAnswerAndItsCurveButNotThePresent() throws Exception {
    JsonNode view = server.json(url("set_in[stock]=db=5"));
    JsonNode curve = view.at("/curves/predicted");

    assertThat(view.at("/current" + CAPACITY).asDouble()).isCloseTo(80, withinPercentage(5));
    assertThat(view.at("/what_if" + CAPACITY).asDouble()).isCloseTo(100, withinPercentage(5));
    assertThat(curve.get(curve.size() - 1).path("throughput_per_second").asDouble())
        .isCloseTo(100, withinPercentage(5));
    assertThat(view.has("plan")).isFalse();
  }

  @Test
  void aPlanStartsFromTheChangesThatWereAskedAbout() throws Exception {
    assertThat(server.json(url("load=140")).at("/plan/changes").findValuesAsText("service"))
        .containsExactly("stock", "basket");

    JsonNode plan = server.json(url("load=140&replicas_in[stock]=3")).path("plan");
    assertThat(plan.path("changes").findValuesAsText("service")).containsExactly("basket");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "set_in=db=5 | set_in[SERVICE]",
        "set_in[stok]=db=5 | Found: basket, stock, storefront",
        "set_in[stock]=5 | 'set_in[stock]' takes POOL=SIZE",
        "set_in[stock]=cache=5 | stock has no pool",
        "replicas_in[stock]=0 | must be from 1",
        "replicas_in[stock]=2&replicas_in[stock]=3 | once only",
        "load_in[stock]=5 | Unknown parameter"
      },
      quoteCharacter = '`')
  void aBadQuestionIsRefusedWithItsCause(String question, String cause) throws Exception {
    HttpResponse<String> response = server.get(url(question));

    assertThat(response.statusCode()).isEqualTo(400);
    assertThat(response.body()).contains(cause);
  }

  private static String url(String question) {
    return "/api/v1/what-if?service=storefront&" + question;
  }
}

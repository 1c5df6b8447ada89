package dev.poolsight.agent.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.publish.Health;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.testkit.sim.Saturation;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.net.URLEncoder;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HttpServerTest {
  private static final String ODD_NAME = "prod/<b>注文 & co+1%";
  private static ServiceResult calm;
  private static ServiceResult odd;
  private final TestServer server = new TestServer(odd, calm);

  @BeforeAll
  static void assess() throws Exception {
    calm = TestServer.assessed("calm", 50, 200);
    odd = TestServer.assessed(ODD_NAME, 112, 200);
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void theApiAnswersForTheFleetAndMetricsOnlyForOwnedServices() throws Exception {
    server.mine = List.of(calm);

    assertThat(server.get("/api/v1/services").body())
        .isEqualTo(
            Json.MAPPER.writeValueAsString(new Api.Services(List.of(calm.report(), odd.report()))));
    assertThat(server.get("/metrics").body())
        .contains("poolsight_saturation_throughput_per_second{service_name=\"calm\"}")
        .doesNotContain("prod/");
  }

  @Test
  void aDepartedServiceLeavesTheMetrics() throws Exception {
    assertThat(server.get("/metrics").body()).contains("calm", ODD_NAME);
    server.mine = List.of();

    assertThat(server.get("/metrics").body()).doesNotContain("service_name");
  }

  @Test
  void theSummaryPutsTheMostUrgentFirstAndSaysWhenItMayBeOld() throws Exception {
    server.everyones =
        List.of(
            TestServer.assessed("a-newcomer", 50, 20),
            calm,
            stale(TestServer.assessed("silent", 50, 200)),
            odd,
            TestServer.assessed("swamped", 170, 200));
    server.standing = new Health(true, false, "Catching up.");

    JsonNode fleet = server.json("/api/v1/fleet");

    assertThat(fleet.findValuesAsText("service"))
        .containsExactly("swamped", ODD_NAME, "silent", "calm", "a-newcomer");
    assertThat(fleet.path("not_ready").asText()).isEqualTo("Catching up.");
  }

  @Test
  void whatIfAgreesWithASimulationOfTheChangedService() throws Exception {
    double truth =
        Saturation.perSecond(TestServer.service("x").resized("db", 8).withReplicas(2), 2);

    JsonNode view =
        server.json(
            "/api/v1/what-if?set=db=8&replicas=2&load=300&service="
                + URLEncoder.encode(ODD_NAME, UTF_8));

    assertThat(view.at("/what_if/saturation_throughput_per_second/estimate").asDouble())
        .isCloseTo(truth, withinPercentage(10));
    assertThat(view.at("/what_if/predicted_throughput_per_second").asDouble())
        .isCloseTo(300, withinPercentage(1));
    assertThat(view.at("/current/replicas").asInt()).isEqualTo(1);
  }

  @Test
  void aQuestionAboutAStaleServiceGetsAStaleAnswer() throws Exception {
    server.everyones = List.of(stale(calm));

    JsonNode answer = server.json("/api/v1/what-if?service=calm&load=100").path("what_if");

    assertThat(answer.path("state").asText()).isEqualTo("stale");
    assertThat(answer.findValuesAsText("safe_to_apply")).containsOnly("false");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          what-if                               | 400 | Name the service
          what-if?service=nobody                | 404 | nobody
          services?service=nobody               | 404 | nobody
          what-if?service=calm&replica=2        | 400 | Unknown parameter 'replica'
          what-if?service=calm&replicas=0       | 400 | from 1 to 100000
          what-if?service=calm&replicas=1.5     | 400 | whole number
          what-if?service=calm&load=NaN         | 400 | 'NaN'
          what-if?service=calm&load=1e999       | 400 | at most
          what-if?service=calm&load=-1          | 400 | above 0
          what-if?service=calm&load=1&load=2    | 400 | once only
          what-if?service=calm&set=db           | 400 | POOL=SIZE
          what-if?service=calm&set=db=99999999  | 400 | from 1 to 100000
          what-if?service=calm&set=db=2&set=db=3| 400 | once only
          what-if?service=calm&set=cache=2      | 400 | cache
          """)
  void aBadQuestionIsRefusedWithItsCause(String path, int status, String cause) throws Exception {
    HttpResponse<String> response = server.get("/api/v1/" + path);

    assertThat(response.statusCode()).isEqualTo(status);
    assertThat(Json.MAPPER.readTree(response.body()).path("error").asText()).contains(cause);
  }

  @Test
  void questionsBeyondTheLimitAreTurnedAwayWhileProbesStillAnswer() throws Exception {
    String path = "/api/v1/what-if?service=calm&load=90";
    Semaphore gate = new Semaphore(0);
    server.onRead = gate::acquireUninterruptibly;
    List<CompletableFuture<HttpResponse<String>>> held =
        Stream.of(server.request(path).build(), server.request(path).build())
            .map(request -> TestServer.CLIENT.sendAsync(request, BodyHandlers.ofString()))
            .toList();
    await().until(() -> gate.getQueueLength() == 2);

    HttpResponse<String> third = server.get(path);

    assertThat(third.statusCode()).isEqualTo(429);
    assertThat(third.headers().firstValue("Retry-After")).hasValue("1");
    assertThat(server.get("/healthz").statusCode()).isEqualTo(200);
    server.onRead = () -> {};
    gate.release(2);
    assertThat(held).allMatch(response -> response.join().statusCode() == 200);
    assertThat(server.get(path).statusCode()).isEqualTo(200);
  }

  @Test
  void probesTellTheTruthToGetAndHead() throws Exception {
    assertThat(server.get("/readyz").statusCode()).isEqualTo(200);
    server.standing = new Health(true, false, "Kafka is unreachable.");

    assertThat(server.get("/healthz").statusCode()).isEqualTo(200);
    assertThat(server.get("/readyz").statusCode()).isEqualTo(503);
    assertThat(server.get("/readyz").body()).isEqualTo("Kafka is unreachable.\n");
    assertThat(status("HEAD", "/readyz")).isEqualTo(503);
    server.standing = new Health(false, false, "Failed.");
    assertThat(server.get("/healthz").statusCode()).isEqualTo(503);
  }

  @Test
  void unknownPathsAndMethodsAreRefused() throws Exception {
    assertThat(status("GET", "/api/v2/services")).isEqualTo(404);
    assertThat(status("GET", "/runbooks/Nothing.md")).isEqualTo(404);
    assertThat(status("POST", "/api/v1/services")).isEqualTo(405);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/", "/metrics", "/api/v1/services"})
  void largeAnswersAreCompressedOnRequest(String path) throws Exception {
    byte[] body =
        TestServer.CLIENT
            .send(
                server.request(path).header("Accept-Encoding", "gzip").build(),
                BodyHandlers.ofByteArray())
            .body();

    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(body))) {
      assertThat(new String(in.readAllBytes(), UTF_8)).isEqualTo(server.get(path).body());
    }
  }

  @Test
  void thePageMayLoadNothingAndRunOnlyItsOwnScript() throws Exception {
    assertThat(server.get("/").headers().allValues("Content-Security-Policy"))
        .singleElement()
        .asString()
        .contains("default-src 'none'", "script-src 'sha256-", "frame-ancestors 'none'")
        .doesNotContain("unsafe");
  }

  @Test
  void aBusyPortGetsOneClearLine() {
    PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    assertThatThrownBy(
            () ->
                HttpServer.start(
                    "127.0.0.1", server.port(), Config.defaults().http(), server, meters))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("port " + server.port(), "--port");
  }

  private int status(String method, String path) throws Exception {
    return TestServer.CLIENT
        .send(
            server.request(path).method(method, BodyPublishers.noBody()).build(),
            BodyHandlers.discarding())
        .statusCode();
  }

  private static ServiceResult stale(ServiceResult result) {
    return result.asStale("No data for 5 minutes.");
  }
}

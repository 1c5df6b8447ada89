package dev.poolsight.agent.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.decode.Collected;
import dev.poolsight.agent.decode.Sample;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UrlSourcesTest {
  private final Reading reading = new Reading();
  private final List<String> authorizations = new CopyOnWriteArrayList<>();
  private HttpServer server;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private String serve(String path, HttpHandler handler) {
    server.createContext(
        path,
        exchange -> {
          authorizations.add(
              String.valueOf(exchange.getRequestHeaders().getFirst("Authorization")));
          handler.handle(exchange);
        });
    return "http://127.0.0.1:" + server.getAddress().getPort() + path;
  }

  private static void answer(HttpExchange exchange, int status, String body) throws IOException {
    try (exchange) {
      exchange.getResponseHeaders().add("Connection", "close");
      exchange.sendResponseHeaders(status, 0);
      exchange.getResponseBody().write(body.getBytes(UTF_8));
    }
  }

  private void assertFails(List<String> words, String... commandLine) {
    assertThatThrownBy(() -> reading.read(commandLine))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(words.toArray(String[]::new))
        .hasMessageNotContaining("s3cret")
        .hasMessageNotContaining("\n");
    assertThat(reading.progress + " " + reading.sink.details).doesNotContain("s3cret");
  }

  @Test
  void watchesForTwoMinutesAndOutlivesAFailedScrape() {
    AtomicInteger scrapes = new AtomicInteger();
    String url =
        serve("/m", x -> answer(x, scrapes.incrementAndGet() == 7 ? 503 : 200, "size 5\n"));
    Collected got = reading.read(url);
    assertThat(got.samples)
        .extracting(sample -> sample.timeMillis() - Reading.START_MILLIS)
        .hasSize(24)
        .startsWith(0L, 5000L)
        .doesNotContain(30_000L)
        .endsWith(120_000L);
    assertThat(got.causes).containsExactly("scrape_failed");
    assertThat(got.sources).containsOnly("127.0.0.1:" + server.getAddress().getPort());
    assertThat(reading.progress.toString())
        .contains("[############------------] 1:00 of 2:00", "HTTP 503");
  }

  @Test
  void severalEndpointsAreWatchedTogetherAndKeptApart() {
    String a = serve("/a", x -> answer(x, 200, "size 1\n"));
    String b = serve("/b", x -> answer(x, 200, "size 2\n"));
    Collected got = reading.read("--watch", "3s", "--interval", "2s", a, b);
    assertThat(got.samples).extracting(Sample::value).containsExactly(1.0, 2.0, 1.0, 2.0, 1.0, 2.0);
    assertThat(got.sources.stream().distinct()).hasSize(2);
    assertThat(reading.nowMillis()).isEqualTo(Reading.START_MILLIS + 3000);
  }

  @Test
  void credentialsComeFromTheEnvironmentOrAFile(@TempDir Path dir) throws IOException {
    String url = serve("/m", x -> answer(x, 401, "s3cret is wrong"));
    assertFails(List.of("401", Credentials.TOKEN), url);
    reading.environment.put(Credentials.TOKEN, "s3cret");
    assertFails(List.of("refused the credentials"), url + "?key=s3cret");
    Path file = Files.writeString(dir.resolve("auth"), "me:s3cret\r\n");
    assertFails(List.of("401"), "--basic-auth-file", file.toString(), url);
    assertFails(List.of("401"), url.replace("//", "//me:s3cret@"));
    assertThat(authorizations)
        .containsExactly("null", "Bearer s3cret", "Basic bWU6czNjcmV0", "Basic bWU6czNjcmV0");
    reading.environment.put(Credentials.TOKEN, "s3cret\nmore");
    assertFails(List.of("one word"), url);
    assertFails(List.of("not a valid"), url.replace("//", "//me:s3cret @"));
  }

  @Test
  void credentialsDoNotFollowARedirect() {
    String target = serve("/new", x -> answer(x, 200, "size 5\n"));
    String url =
        serve(
            "/old",
            x -> {
              x.getResponseHeaders().add("Location", target);
              answer(x, 302, "");
            });
    reading.environment.put(Credentials.TOKEN, "s3cret");
    assertThat(reading.read("--watch", "1s", url).samples).hasSize(2);
    assertThat(authorizations).containsExactly("Bearer s3cret", "null", "Bearer s3cret", "null");
  }

  @Test
  void aBodyThatStallsOrNeverEndsIsGivenUp() {
    String stalls = serve("/stalls", x -> x.sendResponseHeaders(200, 100));
    assertFails(List.of("200 ms", "--timeout"), "--timeout", "200ms", stalls);
    String endless =
        serve(
            "/endless",
            x -> {
              x.sendResponseHeaders(200, Long.MAX_VALUE);
              while (true) {
                x.getResponseBody().write(new byte[1 << 16]);
              }
            });
    assertFails(List.of("32 MiB"), "--timeout", "1m", endless);
  }

  @Test
  void aWrongUrlFailsAtOnceAndSaysWhatToDo() {
    String page = serve("/page", x -> answer(x, 200, "<html></html>"));
    assertFails(List.of("not metrics", "--from"), page);
    assertFails(List.of("404", "/actuator/prometheus"), page.replace("page", "other"));
    assertFails(List.of("not from a Prometheus API"), "--from", "1h", page);
    assertFails(List.of("zone"), "--from", "2026-03-01 14:00", page);
    assertFails(List.of("earlier"), "--from", "1h", "--to", "2h", page);
    assertFails(List.of("need --from"), "--to", "2h", page);
    server.stop(0);
    assertFails(List.of("nothing accepts connections"), page);
    assertThat(reading.nowMillis()).isEqualTo(Reading.START_MILLIS);
  }

  @Test
  void aRangeThatIsTooMuchForTheServerIsReadInSmallerSlices() {
    serve(
        "/api/v1/label",
        x -> answer(x, 200, "{\"status\":\"success\",\"data\":[\"hold\",\"unwanted_x\"]}"));
    String api =
        serve(
            "/api/v1/query",
            x -> {
              String form =
                  URLDecoder.decode(new String(x.getRequestBody().readAllBytes(), UTF_8), UTF_8);
              if (!form.matches(
                  "query=\\{__name__=~\"hold\",job=\"a\"}\\[(1?\\d{1,4})ms]&time=.*")) {
                answer(x, 422, "{\"status\":\"error\",\"error\":\"too many samples\"}");
                return;
              }
              answer(
                  x,
                  200,
                  """
                  {"status":"success","data":{"resultType":"matrix","result":[{"metric":
                  {"__name__":"hold","job":"a"},"histograms":[[%s,{"count":"4","sum":"2"}]]}]}}
                  """
                      .formatted(form.replaceFirst(".*time=", "")));
            });
    Collected got = reading.read("--from", "1m", "--match", "{job=\"a\"}", api);
    assertThat(got.lines())
        .hasSize(10)
        .containsOnly("hold_count{job=a} 4.0", "hold_sum{job=a} 2.0");
    assertThat(got.samples.get(9).timeMillis()).isEqualTo(Reading.START_MILLIS);
  }

  @Test
  void aServerThatRepeatsTheSecretIsNotQuoted() {
    String url =
        serve("/", x -> answer(x, 400, "{\"status\":\"error\",\"error\":\"bad s3cret\\n\"}"));
    reading.environment.put(Credentials.BASIC_AUTH, "me:s3cret");
    assertFails(List.of("it says: bad ***"), "--from", "1h", url);
  }

  private static final String ONE_SAMPLE =
      """
      {"status":"success","data":{"resultType":"matrix","result":[{"metric":
      {"__name__":"%s"},"values":[[1800000000,"4"]]}]}}
      """;

  private String store(HttpHandler query) {
    serve("/api/v1/label", x -> answer(x, 200, "{\"status\":\"success\",\"data\":[\"a\",\"b\"]}"));
    return serve("/api/v1/query", query).replace("/api/v1/query", "");
  }

  private static void refuse(HttpExchange exchange, int status, String error) throws IOException {
    answer(exchange, status, "{\"status\":\"error\",\"error\":\"" + error + "\"}");
  }

  @Test
  void aTenantsHeaderIsSentAndNeverPrinted() {
    String url =
        store(
            x -> {
              String tenant = x.getRequestHeaders().getFirst("X-Scope-OrgID");
              if (tenant == null) {
                answer(x, 401, "no org id\n");
              } else if (tenant.equals("shop")
                  && "extra_label=a".equals(x.getRequestURI().getQuery())) {
                answer(x, 200, ONE_SAMPLE.formatted("a"));
              } else {
                refuse(x, 400, "unknown tenant " + tenant);
              }
            });
    assertFails(List.of(Credentials.HEADERS, "X-Scope-OrgID"), "--from", "30s", url);
    reading.environment.put(Credentials.HEADERS, "X-Scope-OrgID: s3cret");
    assertFails(List.of("unknown tenant ***"), "--from", "30s", url);
    reading.environment.put(Credentials.HEADERS, "s3cret");
    assertFails(List.of("NAME: VALUE"), "--from", "30s", url);
    reading.environment.put(Credentials.HEADERS, "X-Scope-OrgID: shop");
    assertThat(reading.read("--from", "30s", url + "?extra_label=a").samples).hasSize(1);
  }

  @Test
  void aStoreThatRefusesAPatternOfNamesIsAskedNameByName() {
    String url =
        store(
            x -> {
              String form =
                  URLDecoder.decode(new String(x.getRequestBody().readAllBytes(), UTF_8), UTF_8);
              if (form.contains("=~")) {
                refuse(x, 400, "=~ is an unsupported matchtype for the __name__ label");
              } else {
                answer(x, 200, ONE_SAMPLE.formatted(form.contains("\"a\"") ? "a" : "b"));
              }
            });
    assertThat(reading.read("--from", "30s", url).samples)
        .extracting(Sample::name)
        .containsExactly("a", "b");
  }

  @Test
  void aMalformedMatchIsNotTakenForTooMuchData() {
    String url =
        store(x -> refuse(x, 422, "query=" + "x|".repeat(900) + ": cannot parse string literal"));
    assertFails(
        List.of("cannot parse string literal; check --match"),
        "--from",
        "1m",
        "--match",
        "a=b",
        url);
    assertThat(authorizations).as("the names, and one query").hasSize(2);
  }
}

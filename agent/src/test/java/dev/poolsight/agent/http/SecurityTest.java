package dev.poolsight.agent.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.publish.Health;
import dev.poolsight.testkit.SelfSigned;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecurityTest {
  private static final String SECRET = "correct-horse";
  private static final Map<String, String> TOKEN = Map.of("POOLSIGHT_HTTP_TOKEN", SECRET);

  @TempDir Path dir;

  @Test
  void everyPathButProbesAndRunbooksNeedsTheToken() throws Exception {
    try (TestServer server = new TestServer("{}", TOKEN)) {
      for (String path : (Iterable<String>) Api.description().path("paths")::fieldNames) {
        String url = path.replace("{name}", "PoolsightAgentDown.md");
        if (url.matches("/healthz|/readyz|/runbooks/.*")) {
          assertThat(server.get(url).statusCode()).as(url).isEqualTo(200);
        } else {
          assertThat(server.get(url).statusCode()).as(url).isEqualTo(401);
          assertThat(server.get(url, "Bearer " + SECRET).statusCode()).as(url).isIn(200, 400);
        }
      }
    }
  }

  @Test
  void onlyTheExactTokenIsAccepted() throws Exception {
    try (TestServer server = new TestServer("{}", TOKEN)) {
      assertThat(server.get("/metrics", "bearer " + SECRET).statusCode()).isEqualTo(200);
      for (String wrong :
          List.of(
              "Bearer",
              "Bearer correct",
              "Bearer CORRECT-HORSE",
              "Bearer " + SECRET + "s",
              "Basic " + SECRET,
              SECRET)) {
        assertThat(server.get("/metrics", wrong).statusCode()).as(wrong).isEqualTo(401);
      }
    }
  }

  @Test
  void aPasswordFromAFileWorksBesideAToken() throws Exception {
    Path file = Files.writeString(dir.resolve("password"), "pä:ss word\r\n");
    try (TestServer server =
        new TestServer("{username: ops, password_file: '" + file + "'}", TOKEN)) {
      assertThat(server.get("/metrics", basic("ops:pä:ss word")).statusCode()).isEqualTo(200);
      assertThat(server.get("/metrics", "Bearer " + SECRET).statusCode()).isEqualTo(200);
      assertThat(server.get("/metrics", basic("dev:pä:ss word")).statusCode()).isEqualTo(401);
      assertThat(server.get("/metrics", basic("ops:wrong")).statusCode()).isEqualTo(401);
      assertThat(server.get("/").headers().allValues("WWW-Authenticate"))
          .extracting(challenge -> challenge.substring(0, challenge.indexOf(' ')))
          .containsExactly("Basic", "Bearer");
    }
  }

  @Test
  void aProbeGivesItsReasonOnlyToThoseWithCredentials() throws Exception {
    try (TestServer server = new TestServer("{}", TOKEN)) {
      server.standing = new Health(true, false, "Topic payroll is missing.");

      assertThat(server.get("/readyz").statusCode()).isEqualTo(503);
      assertThat(server.get("/readyz").body()).doesNotContain("payroll");
      assertThat(server.get("/readyz", "Bearer " + SECRET).body()).contains("payroll");
    }
  }

  @Test
  void halfConfiguredProtectionStopsTheAgentWithoutShowingTheSecret() {
    refused("{username: ops}", Map.of(), "needs a password");
    refused("{}", Map.of("POOLSIGHT_HTTP_PASSWORD", SECRET), "Set http.username");
    refused("{}", Map.of("POOLSIGHT_HTTP_TOKEN", ""), "POOLSIGHT_HTTP_TOKEN is empty");
    refused("{}", Map.of("POOLSIGHT_HTTP_TOKEN", SECRET + " two"), "one word");
    refused("{token_file: " + SECRET + "}", Map.of(), "http.token_file");
    refused("{}", keyPassword(SECRET), "Set http.key_store");
    refused("{key_store: '" + dir.resolve("none.p12") + "'}", keyPassword(SECRET), "none.p12");
  }

  @Test
  void withAKeyStoreItSpeaksOnlyTls() throws Exception {
    SelfSigned certificate = SelfSigned.in(dir);
    String yaml = "{key_store: '" + certificate.keyStore() + "'}";
    HttpClient client = HttpClient.newBuilder().sslContext(certificate.context()).build();

    try (TestServer server = new TestServer(yaml, keyPassword(SelfSigned.PASSWORD))) {
      URI uri = URI.create("https://127.0.0.1:" + server.port() + "/healthz");
      assertThat(client.send(HttpRequest.newBuilder(uri).build(), BodyHandlers.ofString()).body())
          .isEqualTo("ok\n");
      assertThatThrownBy(() -> server.get("/healthz")).isInstanceOf(IOException.class);
    }
    refused(yaml, keyPassword(SECRET), "password was incorrect");
  }

  private static void refused(String yaml, Map<String, String> environment, String cause) {
    assertThatThrownBy(() -> new TestServer(yaml, environment).close())
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause)
        .satisfies(error -> assertThat(error.getMessage()).doesNotContain(SECRET));
  }

  private static Map<String, String> keyPassword(String password) {
    return Map.of("POOLSIGHT_HTTP_KEY_STORE_PASSWORD", password);
  }

  private static String basic(String pair) {
    return "Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
  }
}

package dev.poolsight.agent.stream.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** It belongs in this module, whose class path lacks the libraries that a broker brings. */
class OAuthLoginTest {
  private static final String ALLOWED_URLS = "org.apache.kafka.sasl.oauthbearer.allowed.urls";
  private static final String PACKAGE = "org.apache.kafka.common.security.oauthbearer.";

  private static String part(String json) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(json.getBytes(UTF_8));
  }

  @Test
  void kafkasOwnHandlerFetchesAToken() throws IOException {
    String token =
        part("{\"alg\":\"RS256\"}")
            + "."
            + part("{\"sub\":\"a\",\"iat\":1700000000,\"exp\":4100000000}")
            + "."
            + part("signature");
    AtomicInteger issued = new AtomicInteger();
    InetAddress loopback = InetAddress.getLoopbackAddress();
    HttpServer tokens = HttpServer.create(new InetSocketAddress(loopback, 0), 0);
    tokens.createContext(
        "/token",
        exchange -> {
          try (exchange) {
            issued.incrementAndGet();
            exchange.sendResponseHeaders(200, 0);
            exchange
                .getResponseBody()
                .write(("{\"access_token\":\"" + token + "\"}").getBytes(UTF_8));
          }
        });
    tokens.start();
    String url = "http://127.0.0.1:" + tokens.getAddress().getPort() + "/token";
    System.setProperty(ALLOWED_URLS, url);
    try (ServerSocket broker = new ServerSocket(0, 1, loopback)) {
      ClientSettings.of(
          "127.0.0.1:" + broker.getLocalPort(),
          "oauth",
          Map.of(
              "security.protocol", "SASL_PLAINTEXT",
              "sasl.mechanism", "OAUTHBEARER",
              "sasl.oauthbearer.token.endpoint.url", url,
              "sasl.oauthbearer.client.credentials.client.id", "poolsight",
              "sasl.oauthbearer.client.credentials.client.secret", "s3cret",
              "sasl.login.callback.handler.class", PACKAGE + "OAuthBearerLoginCallbackHandler",
              "sasl.jaas.config", PACKAGE + "OAuthBearerLoginModule required;"),
          Map.of());
      assertThat(issued).hasPositiveValue();
    } finally {
      System.clearProperty(ALLOWED_URLS);
      tokens.stop(0);
    }
  }
}

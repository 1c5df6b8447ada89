package dev.poolsight.agent.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.poolsight.testkit.SelfSigned;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HttpsSourceTest {
  private static final String METRICS =
      """
      hikaricp_connections_active{application="orders",pool="main"} 2
      hikaricp_connections_max{application="orders",pool="main"} 17
      """;
  private static final String PASSWORD = "-Djavax.net.ssl.trustStorePassword=";

  private static SelfSigned certificate;
  private static HttpsServer server;
  private static String url;

  @BeforeAll
  static void serve(@TempDir Path dir) throws Exception {
    certificate = SelfSigned.in(dir);
    server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setHttpsConfigurator(new HttpsConfigurator(certificate.context()));
    server.createContext(
        "/metrics",
        exchange -> {
          try (exchange) {
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write(METRICS.getBytes(UTF_8));
          }
        });
    server.start();
    url = "https://127.0.0.1:" + server.getAddress().getPort() + "/metrics";
  }

  @AfterAll
  static void stop() {
    server.stop(0);
  }

  @Test
  void anUntrustedCertificateIsRefusedWithTheRemedy() {
    assertRefused(Invocation.of("analyze", url), "not trusted", "trustStorePassword");
  }

  @Test
  void aTrustedCertificateForAnotherHostIsRefused() throws Exception {
    SSLContext usual = SSLContext.getDefault();
    SSLContext.setDefault(certificate.context());
    try {
      assertRefused(
          Invocation.of("analyze", url.replace("127.0.0.1", "localhost")), "another host");
    } finally {
      SSLContext.setDefault(usual);
    }
  }

  /** Java reads these properties once, so each case takes a process. */
  @Test
  void theManualsTrustStoreWorksAndAMissingOrWrongPasswordIsNamed() throws Exception {
    Process right = analyzeWithTrustStore(PASSWORD + SelfSigned.PASSWORD);
    Process missing = analyzeWithTrustStore();
    Process wrong = analyzeWithTrustStore(PASSWORD + "s3cret");

    Invocation trusted = ended(right);
    assertThat(trusted.status()).as(trusted.err()).isZero();
    assertThat(trusted.out()).containsPattern("main +hikari +17 ");
    assertRefused(ended(missing), "password is missing");
    assertRefused(ended(wrong), "Cannot open Java's trust store");
  }

  private static Process analyzeWithTrustStore(String... options) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("-XX:TieredStopAtLevel=1");
    command.add("-Djavax.net.ssl.trustStore=" + certificate.trustStore());
    command.addAll(List.of(options));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of("analyze", url, "--watch=1ms", "--timeout=1m"));
    ProcessBuilder builder = new ProcessBuilder(command);
    // Java announces these on standard error.
    builder.environment().keySet().removeIf(name -> name.matches(".*JAVA_(TOOL_)?OPTIONS"));
    return builder.start();
  }

  private static Invocation ended(Process process) throws IOException, InterruptedException {
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
    return new Invocation(process.waitFor(), out, err);
  }

  private static void assertRefused(Invocation run, String... words) {
    assertThat(run.err()).contains(words).hasLineCount(1).doesNotContain("s3cret", "Exception");
    assertThat(run.status()).isEqualTo(2);
  }
}

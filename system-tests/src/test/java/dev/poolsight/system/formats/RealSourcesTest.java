package dev.poolsight.system.formats;

import static dev.poolsight.system.formats.Analyses.saturation;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.demo.load.LoadGenerator;
import dev.poolsight.demo.service.Scratch;
import dev.poolsight.demo.service.ServiceProcess;
import dev.poolsight.demo.service.ServiceSpec;
import dev.poolsight.demo.service.Step;
import dev.poolsight.testkit.Prerequisites;
import dev.poolsight.testkit.wire.Exposition;
import dev.poolsight.testkit.wire.Wire;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code analyze URL} against a real Spring Boot service and a real Prometheus. */
class RealSourcesTest {
  private static final String BORROWS = "hikaricp_connections_usage_seconds_count";

  @TempDir Path dir;

  private static Analyses analyses() {
    return new Analyses(Config.defaults());
  }

  private static List<String> readings(Analyses input) {
    return input.samples.stream()
        .map(s -> s.name() + s.labels() + s.value() + "@" + s.timeMillis())
        .sorted()
        .toList();
  }

  @Test
  void aPastRangeGivesEveryRawSampleOnceAndTheAnswerOfTheFile() throws Exception {
    Path recording = Prerequisites.projectRoot().resolve("examples/orders.prom.gz");
    List<Exposition> scrapes = Exposition.read(recording);
    backfill(scrapes);
    String from = Instant.ofEpochMilli(scrapes.get(0).timeMillis()).toString();
    String to = Instant.ofEpochMilli(scrapes.get(scrapes.size() - 1).timeMillis()).toString();
    Analyses file = analyses().source(recording.toString());

    // The low limit makes the server refuse the first slice, as a large fleet would.
    try (PrometheusServer server = new PrometheusServer(dir, "", "--query.max-samples=300")) {
      server.awaitReady();
      Analyses range = analyses().source(server.url + "/graph", "--from", from, "--to", to);
      assertThat(readings(range)).hasSameSizeAs(file.samples).doesNotHaveDuplicates();
      assertThat(saturation(range.report()))
          .isCloseTo(saturation(file.report()), withinPercentage(0.1));
      assertThatThrownBy(
              () -> analyses().source(server.url, "--from", from, "--to", to, "--match", "a=\"b\""))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("has no pool metrics");
      assertThatThrownBy(
              () -> analyses().source(server.url, "--from", from, "--to", to, "--match", "a=b"))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("parse error");
    }
  }

  private void backfill(List<Exposition> scrapes) throws IOException, InterruptedException {
    String samples =
        Wire.OPENMETRICS.encode(scrapes).stream()
            .flatMap(record -> new String(record, UTF_8).lines())
            .filter(line -> !line.startsWith("#"))
            .collect(joining("\n", "", "\n# EOF\n"));
    Process promtool =
        new ProcessBuilder(
                Prerequisites.tool("promtool").toString(),
                "tsdb",
                "create-blocks-from",
                "openmetrics",
                Files.writeString(dir.resolve("samples.om"), samples).toString(),
                dir.resolve("data").toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(promtool.getInputStream().readAllBytes(), UTF_8);
    assertThat(promtool.waitFor()).as(output).isZero();
  }

  @Test
  void aLiveServiceIsReadDirectlyAndThroughPrometheusAndItsRemoteWrite() throws IOException {
    List<byte[]> written = new CopyOnWriteArrayList<>();
    HttpServer receiver =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    receiver.createContext(
        "/",
        exchange -> {
          try (exchange) {
            written.add(exchange.getRequestBody().readAllBytes());
            exchange.sendResponseHeaders(204, -1);
          }
        });
    receiver.start();
    try (Scratch scratch = Scratch.create();
        ServiceProcess service = startShop(scratch);
        LoadGenerator load = new LoadGenerator(service.port(), 50, 1);
        PrometheusServer server =
            new PrometheusServer(
                dir, config(service.metricsUri(), receiver.getAddress().getPort()))) {
      load.setRate(15);
      Analyses live =
          analyses().source(service.metricsUri().toString(), "--watch", "6s", "--interval", "1s");
      assertThat(borrows(live)).hasSizeBetween(3, 7).isSorted();
      assertThat(borrows(live).get(borrows(live).size() - 1)).isGreaterThan(borrows(live).get(0));
      assertIsTheShop(live);

      await()
          .atMost(Duration.ofSeconds(60))
          .until(() -> borrows(analyses().records(written)).size() >= 2);
      Analyses pushed = analyses().records(written);
      Analyses range = analyses().source(server.url, "--from", "5m");
      assertThat(readings(range)).containsAll(readings(pushed));
      assertIsTheShop(range);
    } finally {
      receiver.stop(0);
    }
  }

  @Test
  @Tag("slow")
  void theDefaultWatchIsLongEnoughForAnEstimate() throws IOException {
    try (Scratch scratch = Scratch.create();
        ServiceProcess service = startShop(scratch);
        LoadGenerator load = new LoadGenerator(service.port(), 50, 1)) {
      load.setRate(15);
      ServiceReport report = analyses().source(service.metricsUri().toString()).report();
      // Three connections, each held for 100 ms, complete 30 requests a second.
      assertThat(saturation(report)).as(report.verdict()).isCloseTo(30, withinPercentage(15));
    }
  }

  private static ServiceProcess startShop(Scratch scratch) throws IOException {
    ServiceSpec spec = ServiceSpec.of("shop", 12, 3, Step.query(ServiceSpec.CONNECTIONS, 100));
    return ServiceProcess.start(
        spec, Map.of("server.tomcat.mbeanregistry.enabled", "true"), scratch);
  }

  private static List<Double> borrows(Analyses input) {
    return input.samples.stream().filter(s -> s.name().equals(BORROWS)).map(Sample::value).toList();
  }

  private static void assertIsTheShop(Analyses input) {
    assertThat(input.report().service()).isEqualTo("shop");
    assertThat(input.samples)
        .extracting(Sample::name, Sample::value)
        .contains(
            tuple("tomcat_threads_config_max_threads", 12.0),
            tuple("hikaricp_connections_max", 3.0));
  }

  private static String config(URI metrics, int receiverPort) {
    return """
    global: {scrape_interval: 1s}
    scrape_configs:
      - job_name: shop
        metrics_path: %s
        static_configs: [{targets: ['%s']}]
    remote_write:
      - url: http://127.0.0.1:%d/
        queue_config: {batch_send_deadline: 200ms}
        metadata_config: {send_interval: 1s}
    """
        .formatted(metrics.getPath(), metrics.getAuthority(), receiverPort);
  }
}

package dev.poolsight.system.oncall;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.http.HttpServer;
import dev.poolsight.agent.publish.Fleet;
import dev.poolsight.agent.publish.Health;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.track.Analysis;
import dev.poolsight.testkit.sim.Scrape;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.net.URLEncoder;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;

/** The agent's real HTTP server over results that a test sets. */
final class Site implements Fleet, AutoCloseable {
  volatile List<ServiceResult> results = List.of();
  volatile Health standing = new Health(true, true, "");
  private final HttpServer server;

  Site(String httpYaml) {
    server =
        HttpServer.start(
            "127.0.0.1",
            0,
            ConfigLoader.parse("http: " + httpYaml).http(),
            this,
            new PrometheusMeterRegistry(PrometheusConfig.DEFAULT));
  }

  static ServiceResult assessed(List<Scrape> scrapes) throws Exception {
    return fleet(scrapes).get(0);
  }

  static List<ServiceResult> fleet(List<Scrape> scrapes) throws Exception {
    Analysis analysis = new Analysis(Config.defaults(), (cause, detail) -> {});
    analysis.begin("simulation");
    Decoders decoders = new Decoders();
    for (Scrape scrape : scrapes) {
      decoders.decode(scrape.bytes(), scrape.timeMillis(), analysis);
    }
    return analysis.results();
  }

  static ServiceResult edited(ServiceResult result, Consumer<ObjectNode> edit) throws Exception {
    ObjectNode report = Json.MAPPER.valueToTree(result.report());
    edit.accept(report);
    return new ServiceResult(
        Json.MAPPER.treeToValue(report, ServiceReport.class), result.basis(), List.of());
  }

  String url() {
    return "http://127.0.0.1:" + server.port() + "/";
  }

  String url(ServiceResult result) {
    return url() + "?service=" + URLEncoder.encode(result.report().service(), UTF_8);
  }

  @Override
  public Collection<ServiceResult> owned() {
    return results;
  }

  @Override
  public Collection<ServiceResult> all() {
    return results;
  }

  @Override
  public Health health() {
    return standing;
  }

  @Override
  public void close() {
    server.close();
  }
}

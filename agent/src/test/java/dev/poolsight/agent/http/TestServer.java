package dev.poolsight.agent.http;

import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.sleep;
import static dev.poolsight.testkit.sim.Times.exponential;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.publish.Fleet;
import dev.poolsight.agent.publish.Health;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.track.Analysis;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Simulation;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** A real server on a free loopback port, over a fleet that the test sets. */
final class TestServer implements Fleet, AutoCloseable {
  static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  volatile List<ServiceResult> mine = List.of();
  volatile List<ServiceResult> everyones = List.of();
  volatile Health standing = new Health(true, true, "");
  volatile Runnable onRead = () -> {};
  private final HttpServer server;

  TestServer(ServiceResult... results) {
    this("{}", Map.of());
    mine = List.of(results);
    everyones = mine;
  }

  TestServer(String httpYaml, Map<String, String> environment) {
    server =
        HttpServer.start(
            "127.0.0.1",
            0,
            ConfigLoader.parse("http: " + httpYaml).http(),
            this,
            new PrometheusMeterRegistry(PrometheusConfig.DEFAULT),
            environment);
  }

  /** 200 threads over 5 connections that are each held for 40 ms: it saturates at 125 a second. */
  static Service service(String name) {
    return Service.named(name)
        .with(Pool.tomcat(200))
        .with(Pool.hikari("db", 5))
        .endpoint("/work", 1, sleep(exponential(0.01)), hold("db", sleep(exponential(0.04))));
  }

  static ServiceResult assessed(String name, double perSecond, double seconds) throws Exception {
    return assessed(new Simulation(service(name), 1).record(Load.constant(perSecond), seconds, 10))[
        0];
  }

  static ServiceResult[] assessed(List<Scrape> scrapes) throws Exception {
    Analysis analysis = new Analysis(Config.defaults(), (cause, detail) -> {});
    analysis.begin("simulation");
    Decoders decoders = new Decoders();
    for (Scrape scrape : scrapes) {
      decoders.decode(scrape.bytes(), scrape.timeMillis(), analysis);
    }
    return analysis.results().toArray(ServiceResult[]::new);
  }

  int port() {
    return server.port();
  }

  HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port() + path));
  }

  HttpResponse<String> get(String path) throws Exception {
    return CLIENT.send(request(path).build(), BodyHandlers.ofString());
  }

  HttpResponse<String> get(String path, String authorization) throws Exception {
    return CLIENT.send(
        request(path).header("Authorization", authorization).build(), BodyHandlers.ofString());
  }

  JsonNode json(String path) throws Exception {
    return Json.MAPPER.readTree(get(path).body());
  }

  @Override
  public Collection<ServiceResult> owned() {
    return mine;
  }

  @Override
  public Collection<ServiceResult> all() {
    onRead.run();
    return everyones;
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

package dev.poolsight.system.stream;

import static dev.poolsight.system.stream.Endpoint.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.decode.UndecodableException;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.track.Analysis;
import dev.poolsight.testkit.sim.Scrape;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The fits of some services, in a form that two runs can be compared in. */
record Figures(Map<String, Map<String, String>> byService) {
  private static final List<String> OF_SERVICE =
      List.of(
          "/replicas",
          "/observed_at_epoch_seconds",
          "/throughput_per_second",
          "/saturation_throughput_per_second/estimate",
          "/saturation_throughput_per_second/low",
          "/saturation_throughput_per_second/high",
          "/limit/kind",
          "/bottleneck/kind");
  private static final List<String> OF_POOL =
      List.of("/size", "/visits", "/service_time_seconds", "/eff_score", "/advice/needed_size");

  /** What these scrapes give when nothing comes between them and the stages. */
  static Figures undisturbed(List<Scrape> scrapes) throws UndecodableException {
    Analysis analysis = new Analysis(Config.defaults(), (cause, detail) -> {});
    Decoders decoders = new Decoders();
    for (Scrape scrape : scrapes) {
      analysis.begin("scrapes");
      decoders.decode(scrape.bytes(), scrape.timeMillis(), analysis);
    }
    Map<String, JsonNode> services = new TreeMap<>();
    for (ServiceResult result : analysis.results()) {
      assertThat(result.report().saturationThroughputPerSecond()).isNotNull();
      services.put(result.report().service(), Json.MAPPER.valueToTree(result.report()));
    }
    assertThat(services).isNotEmpty();
    return of(services);
  }

  static Figures of(Map<String, JsonNode> services) {
    Map<String, Map<String, String>> byService = new TreeMap<>();
    services.forEach((name, service) -> byService.put(name, of(service)));
    return new Figures(byService);
  }

  static Map<String, String> of(JsonNode service) {
    Map<String, String> figures = new TreeMap<>();
    OF_SERVICE.forEach(path -> figures.put(path, text(service.at(path))));
    for (JsonNode pool : service.path("pools")) {
      OF_POOL.forEach(path -> figures.put(pool.get("pool").asText() + path, text(pool.at(path))));
    }
    return figures;
  }

  /** Waits until the agent gives these figures for these services, whatever else it knows. */
  void awaitAt(Endpoint agent) {
    eventually()
        .untilAsserted(
            () -> {
              Map<String, JsonNode> services = agent.services();
              services.keySet().retainAll(byService.keySet());
              assertThat(of(services).byService()).isEqualTo(byService);
            });
  }

  /** Sums taken in another order differ in their last digits. */
  private static String text(JsonNode value) {
    return value.isFloatingPointNumber()
        ? BigDecimal.valueOf(value.asDouble()).round(new MathContext(7)).toString()
        : value.asText();
  }
}

package dev.poolsight.system.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.poolsight.agent.report.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.awaitility.core.ConditionFactory;

/** An agent as its users see it, over HTTP. */
record Endpoint(int port) {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static final Pattern SATURATION =
      Pattern.compile(
          "(?m)^poolsight_saturation_throughput_per_second\\{service_name=\"([^\"]+)\"}");

  /** Generous, because it is there to end a hung test and not to time one. */
  static ConditionFactory eventually() {
    return await().atMost(Duration.ofMinutes(2)).pollInterval(Duration.ofMillis(250));
  }

  HttpResponse<String> get(String path) {
    try {
      return CLIENT.send(
          HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path)).build(),
          HttpResponse.BodyHandlers.ofString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  boolean isReady() {
    return get("/readyz").statusCode() == 200;
  }

  void awaitReady() {
    eventually().until(() -> get("/readyz"), answer -> answer.statusCode() == 200);
  }

  void awaitNotReady(String reason) {
    eventually()
        .untilAsserted(
            () -> {
              HttpResponse<String> answer = get("/readyz");
              assertThat(answer.body()).contains(reason);
              assertThat(answer.statusCode()).isEqualTo(503);
            });
  }

  Map<String, JsonNode> services() {
    Map<String, JsonNode> services = new TreeMap<>();
    try {
      for (JsonNode service :
          Json.MAPPER.readTree(get("/api/v1/services").body()).get("services")) {
        services.put(service.get("service").asText(), service);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return services;
  }

  JsonNode service(String name) {
    return services().getOrDefault(name, MissingNode.getInstance());
  }

  String metrics() {
    return get("/metrics").body();
  }

  /** The services that have a prediction on {@code /metrics}. */
  List<String> exported() {
    return SATURATION.matcher(metrics()).results().map(match -> match.group(1)).toList();
  }

  /** The sum of the series that begin with this text. */
  double metric(String start) {
    return metrics()
        .lines()
        .filter(line -> line.startsWith(start))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
        .sum();
  }

  double dropped(String cause) {
    return metric("poolsight_agent_dropped_total{cause=\"" + cause + "\"}");
  }
}

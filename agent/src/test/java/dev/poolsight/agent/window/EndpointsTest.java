package dev.poolsight.agent.window;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.store.ReplicaV1;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Requests by endpoint, from the text of a scrape to an interval. */
class EndpointsTest {
  private static String timer(String name, String labels, double count, double seconds) {
    return "%1$s_count{application=\"app\",instance=\"a\",%2$s} %3$s\n%1$s_sum{application=\"app\",instance=\"a\",%2$s} %4$s\n"
        .formatted(name, labels, count, seconds);
  }

  private static String spring(String labels, double count, double seconds) {
    return timer("http_server_requests_seconds", labels, count, seconds);
  }

  private static String process(int seconds) {
    return "process_uptime_seconds{application=\"app\",instance=\"a\"} " + (1000 + seconds) + "\n";
  }

  private static Map<String, Double> counts(Interval interval) {
    Map<String, Double> counts = new HashMap<>();
    for (int i = 0; i < interval.classes().names().size(); i++) {
      counts.put(interval.classes().names().get(i), interval.classes().completions(i));
    }
    return counts;
  }

  private static Rig restored(Rig rig, String yaml) {
    Rig other = new Rig(yaml);
    other.windows.put("app", other.newWindow());
    ReplicaV1.restore(
        other.window(), "a", Objects.requireNonNull(ReplicaV1.toBytes(rig.window(), "a")));
    return other;
  }

  @Test
  void anEndpointIsARouteAndAMethodWhateverItsStatus() {
    Rig rig = new Rig();
    for (int t = 0; t <= 10; t += 10) {
      rig.at(
          t,
          spring("method=\"GET\",status=\"200\",uri=\"/orders\"", 5 * t, t)
              + spring("method=\"GET\",status=\"404\",uri=\"/orders\"", t, t)
              + spring("method=\"GET\",status=\"500\",uri=\"/orders\"", t, t)
              + spring("method=\"POST\",status=\"200\",uri=\"/orders\"", 2 * t, t)
              + spring("method=\"GET\",status=\"200\",uri=\"/actuator/health\"", t, t)
              + spring("status=\"200\"", 3 * t, t));
    }

    assertThat(counts(rig.last()))
        .isEqualTo(Map.of("GET /orders", 60.0, "POST /orders", 20.0, "", 30.0));
    assertThat(restored(rig, "").last()).isEqualTo(rig.last());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      grpc_server_seconds | rpc_service="%s",rpc_method="%s",grpc_status_code="%s" | NOT_FOUND | INTERNAL
      grpc_server_processing_duration_seconds | service="%s",method="%s",methodType="UNARY",statusCode="%s" | OK | UNAVAILABLE
      rpc_server_duration_milliseconds | rpc_service="%s",rpc_method="%s",rpc_grpc_status_code="%s" | 5 | 14
      rpc_server_call_duration_seconds | rpc_method="%s/%s",rpc_response_status_code="%s" | OK | UNKNOWN
      grpc_server_call_duration_seconds | grpc_method="%s/%s",grpc_status="%s" | OK | RESOURCE_EXHAUSTED
      """)
  void grpcCallsAreRequestsEvenBesideAnHttpTimerOfProbes(
      String name, String labels, String good, String bad) {
    Rig rig = new Rig();
    for (int t = 0; t <= 10; t += 10) {
      rig.at(
          t,
          spring("status=\"200\",uri=\"/actuator/prometheus\"", t, t)
              + timer(name, labels.formatted("shop.Cart", "Add", good), 5 * t, t)
              + timer(name, labels.formatted("shop.Cart", "Add", bad), 2 * t, t)
              + timer(name, labels.formatted("grpc.health.v1.Health", "Check", good), t, t));
    }

    assertThat(rig.windows).containsOnlyKeys("app");
    assertThat(counts(rig.last())).isEqualTo(Map.of("/shop.Cart/Add", 50.0, "", 0.0));
    assertThat(rig.last().replica().get(Measure.FAILURES)).isEqualTo(20);
  }

  @Test
  void anEntryOfTheConfigNamesItsOwnLabels() {
    Rig rig =
        new Rig(
            """
        catalogue:
          - {kind: soap, role: process, timers: {request: soap_calls}, routes: "{operation}", failures: {fault: server}}
        """);
    for (int t = 0; t <= 10; t += 10) {
      rig.at(
          t,
          timer("soap_calls_seconds", "operation=\"Quote\",fault=\"client\"", 5 * t, t)
              + timer("soap_calls_seconds", "operation=\"Quote\",fault=\"server\"", t, t));
    }

    assertThat(counts(rig.last())).containsEntry("Quote", 50.0);
    assertThat(rig.last().replica().get(Measure.FAILURES)).isEqualTo(10);
  }

  /**
   * Each second brings 10 paths that are asked for once, and 7 checkouts, which are listed last.
   */
  private static List<String> crowdedScrape(int t) {
    List<String> parts = new ArrayList<>(List.of(process(t), ""));
    for (int i = 0; i < 300 + 10 * t; i++) {
      parts.set(i % 2, parts.get(i % 2) + spring("uri=\"/user/" + i + "\"", 1, 0.01));
    }
    parts.set(1, parts.get(1) + spring("uri=\"/checkout\"", 100 + 7 * t, 100 + 7 * t));
    return parts;
  }

  @Test
  void pathsWithoutEndArePooledWhileTheCostliestKeepsItsNameAndTheTotalStaysRight() {
    String limits = "limits: {series_per_replica: 80}";
    Rig rig = new Rig(limits);
    for (int t = 0; t <= 30; t += 10) {
      for (String part : crowdedScrape(t)) {
        rig.at(t, part);
      }
    }
    Rig replayed = restored(rig, limits);
    crowdedScrape(20).forEach(part -> replayed.at(20, part));

    assertThat(rig.intervals())
        .hasSize(3)
        .allSatisfy(
            interval -> {
              assertThat(interval.replica().get(Measure.REQUESTS)).isEqualTo(170);
              assertThat(counts(interval)).isEqualTo(Map.of("/checkout", 70.0, "", 100.0));
            });
    assertThat(replayed.intervals()).isEqualTo(rig.intervals());
    assertThat(Objects.requireNonNull(rig.window().replica("a")).own.layout.size())
        .isLessThanOrEqualTo(80);
    assertThat(rig.drops).containsOnly("too_many_series");
  }
}

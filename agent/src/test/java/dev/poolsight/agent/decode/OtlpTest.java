package dev.poolsight.agent.decode;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.TextFormat;
import dev.poolsight.testkit.wire.OtlpJsonEncoder;
import io.opentelemetry.proto.metrics.v1.MetricsData;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Each case goes through the generated classes, into protobuf and into JSON. */
class OtlpTest {
  private static final String MICROMETER =
      "attributes { key: 'telemetry.sdk.name' value { string_value: 'io.micrometer' } }";
  private static final String SUMMARY =
      "metrics { name: 't' summary { data_points { start_time_unix_nano: %d000000"
          + " time_unix_nano: %d000000 count: 4 sum: 8 } } }";

  private static Collected decode(String resource, String metrics) throws IOException {
    MetricsData request =
        TextFormat.parse(
            "resource_metrics { resource { " + resource + " } scope_metrics { " + metrics + " } }",
            MetricsData.class);
    Collected protobuf = Collected.record(request.toByteArray());
    Collected json = Collected.record(OtlpJsonEncoder.encode(List.of(request)).get(0));
    assertThat(protobuf.format).isEqualTo(Format.OTLP_PROTOBUF);
    assertThat(json.format).isEqualTo(Format.OTLP_JSON);
    assertThat(json.samples)
        .map(sample -> sample.toString().replace("OTLP_JSON", "OTLP_PROTOBUF"))
        .isEqualTo(protobuf.samples.stream().map(Sample::toString).toList());
    assertThat(json.causes).isEqualTo(protobuf.causes);
    return protobuf;
  }

  @Test
  void aStalePointOfAnyTypeGivesNothing() throws IOException {
    Collected got =
        decode(
            "",
            """
            metrics { name: 'g' gauge { data_points { flags: 1 } data_points { as_int: -3 } } }
            metrics { name: 's' sum { aggregation_temporality: 2 data_points { flags: 1 } } }
            metrics { name: 'h' histogram { aggregation_temporality: 2 data_points { flags: 1 } } }
            metrics { name: 'e' exponential_histogram {
              aggregation_temporality: 2 data_points { flags: 1 } } }
            metrics { name: 'q' summary { data_points { flags: 1 } } }
            """);
    assertThat(got.lines()).containsExactly("g{} -3.0");
    assertThat(got.causes).isEmpty();
    assertThat(got.only("g").timeMillis()).isEqualTo(Collected.ARRIVAL_MILLIS);
  }

  @Test
  void anExponentialHistogramBecomesBucketsUpToPowersOfItsBase() throws IOException {
    Collected got =
        decode(
            "",
            """
            metrics { name: 'e' unit: 's' exponential_histogram { aggregation_temporality: 1
              data_points { count: 10 sum: 2 scale: -1 zero_count: 1
                negative { bucket_counts: 2 } positive { offset: -2 bucket_counts: [3, 4] } } } }
            """);
    assertThat(got.lines())
        .containsExactly(
            "e_count{} 10.0",
            "e_sum{} 2.0",
            "e_bucket{le=0.0625} 3.0",
            "e_bucket{le=0.25} 6.0",
            "e_bucket{le=1.0} 10.0",
            "e_bucket{le=+Inf} 10.0");
    assertThat(got.samples).allMatch(sample -> sample.delta() && sample.unit().equals("s"));
  }

  @Test
  void aMissingSumIsNotZeroAndABadPointCostsOnlyItself() throws IOException {
    Collected got =
        decode(
            "",
            """
            metrics { name: 'h' histogram { aggregation_temporality: 2 data_points { count: 5 } } }
            metrics { name: 'u' sum { data_points { as_double: 1 } } }
            metrics { name: 'g' gauge { data_points {} data_points { as_double: nan } } }
            """);
    assertThat(got.lines()).containsExactly("h_count{} 5.0", "g{} NaN");
    assertThat(got.causes).containsExactly("no_temporality", "bad_point");
  }

  @Test
  void micrometersSummaryIsADeltaWhenItsOtherMetricsAre() throws IOException {
    String summary = SUMMARY.formatted(1_800_000_000_123L, 1_800_000_005_456L);
    String counter =
        " metrics { name: 'c' sum { aggregation_temporality: %d data_points { as_int: 1 } } }";
    assertThat(decode(MICROMETER, summary + counter.formatted(1)).only("t_sum").delta()).isTrue();
    assertThat(decode(MICROMETER, summary + counter.formatted(2)).only("t_sum").delta()).isFalse();
    assertThat(decode("", summary + counter.formatted(1)).only("t_sum").delta()).isFalse();
  }

  @Test
  void micrometersSummaryAloneIsADeltaWhenItSpansOneStep() throws IOException {
    String step = SUMMARY.formatted(1_800_000_000_000L, 1_800_000_060_000L);
    assertThat(decode(MICROMETER, step).only("t_count").delta()).isTrue();
    assertThat(decode("", step).only("t_count").delta()).isFalse();
  }

  @Test
  void scalarAttributesBecomeLabelsAndALongOneLosesNoSample() throws IOException {
    Collected got =
        decode(
            """
            attributes { key: 'process.pid' value { int_value: 7 } }
            attributes { key: 'on' value { bool_value: true } }
            attributes { key: 'args' value { array_value { values { string_value: 'x' } } } }
            """,
            "metrics { name: 'a.b' gauge { data_points { as_int: 1 attributes { key: 'c.d' value { string_value: '"
                + "x".repeat(100_000)
                + "' } } } } }");
    assertThat(got.only("a_b").resource()).isEqualTo(Map.of("process_pid", "7", "on", "true"));
    assertThat(got.only("a_b").labels().get("c_d")).hasSizeBetween(1000, 1024);
  }

  @Test
  void aDatabasePoolIsLabelledWithTheScopeThatNamesItsLibrary() throws IOException {
    Collected got =
        decode(
            "",
            """
            scope { name: 'io.opentelemetry.hikaricp-3.0' }
            metrics { name: 'db.client.connections.max' gauge { data_points { as_int: 5 } } }
            metrics { name: 'other' gauge { data_points { as_int: 1 } } }
            } scope_metrics {
            metrics { name: 'db.client.connections.max' gauge { data_points { as_int: 7 } } }
            """);
    assertThat(got.lines())
        .containsExactly(
            "db_client_connections_max{otel_scope_name=io.opentelemetry.hikaricp-3.0} 5.0",
            "other{} 1.0",
            "db_client_connections_max{} 7.0");
  }

  @Test
  void jsonMayHaveAnyOrderNamedEnumsAndTheDefinitionsFieldNames() {
    Collected got =
        Collected.record(
            """
            {"resource_metrics":[{"scope_metrics":[{"metrics":[{"sum":{"data_points":[
            {"as_int":5,"time_unix_nano":1800000000001000000}],
            "aggregation_temporality":"AGGREGATION_TEMPORALITY_DELTA"},"name":"a.b"}]}],
            "resource":{"attributes":[{"key":"service.name","value":{"string_value":"s"}}]}}]}
            """);
    assertThat(got.samples)
        .containsExactly(
            new Sample(
                "a_b",
                Map.of("service_name", "s"),
                Map.of(),
                5,
                1_800_000_000_001L,
                Sample.NO_TIME,
                true,
                "",
                Format.OTLP_JSON));
  }
}

package dev.poolsight.agent.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.decode.wire.Numbers;
import dev.poolsight.testkit.Prerequisites;
import dev.poolsight.testkit.wire.Exposition;
import dev.poolsight.testkit.wire.OtlpJsonEncoder;
import io.opentelemetry.proto.metrics.v1.MetricsData;
import io.opentelemetry.proto.metrics.v1.SummaryDataPoint;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Other projects' bytes. Expected values are read off the files or come from another parser. */
class PublicSamplesTest {
  private static byte[] bytes(String file) throws IOException {
    return Files.readAllBytes(Prerequisites.shared("samples/" + file));
  }

  /** Also checks that the bytes mean the same in a file as in a record. */
  private static Collected decode(String file, Format format, String... causes) throws IOException {
    Collected record = Collected.record(bytes(file));
    assertThat(record.format).isEqualTo(format);
    assertThat(record.causes).containsExactly(causes);
    assertThat(Collected.file(bytes(file)).lines()).isEqualTo(record.lines());
    return record;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "prometheus-text/dependency-track-hikari-executors.txt",
        "prometheus-text/onap-pap-2023-before.txt",
        "prometheus-text/onap-pap-2023-after.txt",
        "openmetrics/quarkus-worker-pool-excerpt.txt",
        "openmetrics/spec-roundtrip.txt",
        "openmetrics/spec-labels_and_infinite.txt",
        "openmetrics/spec-nan.txt",
        "openmetrics/spec-simple_gaugehistogram.txt"
      })
  void everyLineMatchesASecondParser(String file) throws IOException {
    String timed = new String(bytes(file), UTF_8).replaceAll("(?m)^([a-z].*?) *$", "$1 1");
    List<String> expected =
        Exposition.parse(timed).get(0).lines().stream()
            .map(
                line -> {
                  line.labels().values().removeIf(String::isEmpty);
                  return line.name() + line.labels() + " " + line.value();
                })
            .toList();
    Format format = file.startsWith("open") ? Format.OPENMETRICS : Format.PROMETHEUS_TEXT;
    assertThat(decode(file, format).lines()).containsExactlyInAnyOrderElementsOf(expected);
  }

  @Test
  void openMetricsEscapes() throws IOException {
    assertThat(decode("openmetrics/spec-escaping.txt", Format.OPENMETRICS).lines())
        .containsExactly(
            "a_total{foo=b\"a\nr} 1.0",
            "a_total{foo=b\\a\\z} 2.0",
            "a_total{foo=b\"a\nr # } 3.0",
            "a_total{foo=b\\a\\z # } 4.0");
    assertThat(decode("openmetrics/spec-label_escaping.txt", Format.OPENMETRICS).samples)
        .extracting(sample -> sample.labels().get("foo"))
        .containsExactly("foo", "\\foo", "\\foo", "foo\\", "\\", "\n", "\\n", "\\\n", "\"", "\\\"");
  }

  @Test
  void openMetricsExemplarsAreNeitherLabelsNorTimes() throws IOException {
    Collected got = decode("openmetrics/spec-histogram_exemplars.txt", Format.OPENMETRICS);
    assertThat(got.lines())
        .containsExactly("a_bucket{le=1.0} 0.0", "a_bucket{le=2.0} 2.0", "a_bucket{le=+Inf} 3.0");
    assertThat(got.samples).extracting(Sample::timeMillis).containsOnly(Collected.ARRIVAL_MILLIS);
  }

  @Test
  void openMetricsTimesAreSecondsAndOneBeyondAnyCalendarIsDropped() throws IOException {
    assertThat(
            decode("openmetrics/spec-timestamps.txt", Format.OPENMETRICS, "bad_timestamp").samples)
        .extracting(Sample::timeMillis)
        .containsExactly(0L, 0L, 1100L, 1_500_000L, 1_234_567_890_000L);
  }

  @Test
  void bothTelegrafLayoutsGiveTheSameHistogram() throws IOException {
    Collected v1 = decode("influx-line/telegraf-histogram-v1.lp", Format.INFLUX_LINE);
    Collected v2 = decode("influx-line/telegraf-histogram-v2.lp", Format.INFLUX_LINE);
    for (Collected got : List.of(v1, v2)) {
      assertThat(got.only("apiserver_request_latencies_count").value()).isEqualTo(2025);
      assertThat(got.only("apiserver_request_latencies_sum").value()).isEqualTo(102_726_334);
      assertThat(got.named("apiserver_request_latencies_bucket"))
          .extracting(s -> Numbers.parse(s.labels().get("le")) + "=" + (int) s.value())
          .containsExactlyInAnyOrder(
              "125000.0=1994",
              "250000.0=1997",
              "500000.0=2000",
              "1000000.0=2005",
              "2000000.0=2012",
              "4000000.0=2017",
              "8000000.0=2024",
              "Infinity=2025");
    }
  }

  @Test
  void bothTelegrafLayoutsGivePrometheusNames() throws IOException {
    String url = "url=http://example.org:9273/metrics} ";
    Collected v1 = decode("influx-line/telegraf-prometheus-v1.lp", Format.INFLUX_LINE);
    assertThat(v1.lines())
        .hasSize(15)
        .contains(
            "go_gc_duration_seconds{quantile=0.5, " + url + 0.000286537,
            "go_gc_duration_seconds_count{" + url + 14.0,
            "go_goroutines{" + url + 21.0,
            "prometheus_request_content_length{result=success, " + url + 179_013.0);
    assertThat(v1.only("go_goroutines").timeMillis()).isEqualTo(1_505_776_695_000L);
    assertThat(decode("influx-line/telegraf-prometheus-v2.lp", Format.INFLUX_LINE).lines())
        .hasSize(15)
        .contains(
            "go_gc_duration_seconds{quantile=0.5, " + url + 0.0000719,
            "go_gc_duration_seconds_sum{" + url + 0.091340353,
            "cpu_usage_user{cpu=cpu3, " + url + 1.5228426395944945);
  }

  @Test
  void telegrafPluginsGiveMeasurementAndField() throws IOException {
    assertThat(decode("influx-line/telegraf-tomcat.lp", Format.INFLUX_LINE).lines())
        .hasSize(45)
        .contains(
            "tomcat_connector_max_threads{host=N8-MBP, name=http-bio-8080} 200.0",
            "tomcat_connector_processing_time{host=N8-MBP, name=http-bio-8080} 245.0",
            "tomcat_jvm_memorypool_max{host=N8-MBP, name=Metaspace, type=Non-heap memory} -1.0");
    Collected bouncer = decode("influx-line/telegraf-pgbouncer.lp", Format.INFLUX_LINE);
    assertThat(bouncer.samples).hasSize(46);
    assertThat(bouncer.only("pgbouncer_total_xact_count").value()).isEqualTo(26);
    assertThat(bouncer.only("pgbouncer_pools_cl_active").labels())
        .containsEntry("user", "pgbouncer")
        .containsEntry(
            "server", "host=debian-buster-postgres user=dbn port=6432 dbname=pgbouncer ");
    assertThat(bouncer.named("pgbouncer_databases_pool_size"))
        .extracting(Sample::value)
        .containsExactly(2.0, 20.0);
  }

  @Test
  void telegrafJson() throws IOException {
    Collected single = decode("telegraf-json/single.json", Format.TELEGRAF_JSON);
    assertThat(single.lines())
        .containsExactly(
            "docker_field_1{host=raynor} 30.0",
            "docker_field_2{host=raynor} 4.0",
            "docker_field_N{host=raynor} 59.0",
            "docker_n_images{host=raynor} 660.0");
    assertThat(single.samples).extracting(Sample::timeMillis).containsOnly(1_458_229_140_000L);
    assertThat(decode("telegraf-json/batch.json", Format.TELEGRAF_JSON).samples)
        .hasSize(8)
        .startsWith(single.samples.toArray(Sample[]::new))
        .endsWith(single.samples.toArray(Sample[]::new));
  }

  @Test
  void kafkaAdapter() throws IOException {
    Collected got =
        decode("prometheus-kafka-adapter/test-expected.ndjson", Format.KAFKA_ADAPTER_JSON);
    assertThat(got.lines())
        .containsExactly("foo{labelfoo=label-bar} 456.0", "foo{labelfoo=label-bar} Infinity");
    assertThat(got.samples).extracting(Sample::timeMillis).containsExactly(0L, 10_000L);
  }

  @Test
  void vector() throws IOException {
    Collected got =
        decode("vector-json/codec-test-expected.ndjson", Format.VECTOR_JSON, "unsupported_type");
    assertThat(got.lines())
        .containsExactly(
            "vector_foos{Key3=Value3, key1=value1, key2=value2} 100.0",
            "glork_count{} 1.0",
            "glork_sum{} 10.0",
            "counter{a=second} 1.0",
            "counter{a=second} 1.0");
    assertThat(got.samples).allMatch(Sample::delta);
    assertThat(got.samples.get(0).timeMillis()).isEqualTo(1_542_182_950_000L);
  }

  @Test
  void otlpJson() throws IOException {
    Collected spec = decode("otlp-json/spec-example.json", Format.OTLP_JSON);
    assertThat(spec.lines())
        .map(line -> line.replaceAll("(, )?my_\\w+_attr=some value", ""))
        .containsExactly(
            "my_counter{} 5.0",
            "my_gauge{} 10.0",
            "my_histogram_count{} 2.0",
            "my_histogram_sum{} 2.0",
            "my_histogram_bucket{le=1.0} 1.0",
            "my_histogram_bucket{le=+Inf} 2.0",
            "my_exponential_histogram_count{} 3.0",
            "my_exponential_histogram_sum{} 10.0",
            "my_exponential_histogram_bucket{le=2.0} 1.0",
            "my_exponential_histogram_bucket{le=4.0} 1.0",
            "my_exponential_histogram_bucket{le=8.0} 3.0",
            "my_exponential_histogram_bucket{le=+Inf} 3.0");
    assertThat(spec.samples).allMatch(s -> s.delta() != s.name().equals("my_gauge"));
    assertThat(spec.only("my_gauge").resource()).isEqualTo(Map.of("service_name", "my.service"));

    Collected other = decode("otlp-json/otlp2records-sample.json", Format.OTLP_JSON);
    assertThat(other.lines())
        .containsExactly(
            "cpu_usage{host=server-1} 0.75",
            "active_connections{host=server-1} 42.0",
            "http_requests{method=GET} 1234.0");
    assertThat(other.only("http_requests").startMillis()).isEqualTo(1_703_318_300_000L);
  }

  @Test
  void otlpProtobuf() throws IOException {
    Collected mixed = decode("otlp-proto/otlp2records-mixed.pb", Format.OTLP_PROTOBUF);
    assertThat(mixed.only("system_cpu_utilization").value()).isEqualTo(0.42);
    assertThat(mixed.only("system_network_io").value()).isEqualTo(123_456_789);
    assertThat(mixed.only("http_server_request_duration_count").value()).isEqualTo(100);
    assertThat(mixed.only("http_server_request_duration_sum").value()).isEqualTo(5000);
    assertThat(mixed.only("http_server_request_duration_sum").unit()).isEqualTo("ms");
    MetricsData parsed = MetricsData.parseFrom(bytes("otlp-proto/otlp2records-mixed.pb"));
    assertThat(Collected.record(OtlpJsonEncoder.encode(List.of(parsed)).get(0)).lines())
        .isEqualTo(mixed.lines());
  }

  @Test
  void otlpSummariesMatchTheGeneratedParser() throws IOException {
    String file = "otlp-proto/otlp2records-summary.pb";
    List<SummaryDataPoint> points =
        MetricsData.parseFrom(bytes(file))
            .getResourceMetrics(0)
            .getScopeMetrics(0)
            .getMetricsList()
            .stream()
            .flatMap(metric -> metric.getSummary().getDataPointsList().stream())
            .filter(point -> (point.getFlags() & 1) == 0) // Half of the 256 are stale.
            .toList();
    Collected got = decode(file, Format.OTLP_PROTOBUF);
    assertThat(got.named("legacy_request_duration_sum"))
        .hasSize(128)
        .extracting(Sample::value)
        .isEqualTo(points.stream().map(SummaryDataPoint::getSum).toList());
    assertThat(got.named("legacy_request_duration_count"))
        .extracting(sample -> (long) sample.value())
        .isEqualTo(points.stream().map(SummaryDataPoint::getCount).toList());
    assertThat(got.named("legacy_request_duration"))
        .extracting(Sample::value)
        .isEqualTo(
            points.stream()
                .flatMap(point -> point.getQuantileValuesList().stream())
                .map(SummaryDataPoint.ValueAtQuantile::getValue)
                .toList());
  }
}

package dev.poolsight.testkit.wire;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * The producers that a target's scrapes can be re-encoded for. Each keeps its habits: how much goes
 * in one record, how exact its times are, and whether it sends deltas. None adds target labels, so
 * set them first with {@link Exposition#labelled}.
 */
public enum Wire {
  PROMETHEUS_TEXT(each(scrape -> List.of(TextEncoder.prometheus(scrape)))),
  OPENMETRICS(each(scrape -> List.of(TextEncoder.openMetrics(scrape)))),

  /** The OpenTelemetry Collector, scraping: Prometheus names, cumulative. */
  OTLP_COLLECTOR(scrapes -> OtlpEncoder.protobuf(OtlpEncoder.collector(scrapes))),
  OTLP_COLLECTOR_JSON(scrapes -> OtlpJsonEncoder.encode(OtlpEncoder.collector(scrapes))),

  /** Micrometer's OTLP registry: dotted names, milliseconds. */
  OTLP_MICROMETER(scrapes -> OtlpEncoder.protobuf(OtlpEncoder.micrometer(scrapes, false))),
  OTLP_MICROMETER_DELTA(scrapes -> OtlpEncoder.protobuf(OtlpEncoder.micrometer(scrapes, true))),
  OTLP_MICROMETER_DELTA_JSON(
      scrapes -> OtlpJsonEncoder.encode(OtlpEncoder.micrometer(scrapes, true))),

  /** Micrometer's Influx registry: deltas, milliseconds; here one line in each record. */
  INFLUX_MICROMETER(InfluxEncoder::micrometer),

  /** Telegraf: one metric in each record, at the nearest whole second. */
  TELEGRAF_V1(each(scrape -> InfluxEncoder.lines(InfluxEncoder.telegrafV1(scrape)))),
  TELEGRAF_V2(each(scrape -> InfluxEncoder.lines(InfluxEncoder.telegrafV2(scrape)))),
  TELEGRAF_V1_JSON(each(scrape -> JsonEncoder.telegraf(InfluxEncoder.telegrafV1(scrape)))),
  TELEGRAF_V2_JSON(each(scrape -> JsonEncoder.telegraf(InfluxEncoder.telegrafV2(scrape)))),

  /** prometheus-kafka-adapter: one sample in each record, its time cut to the second. */
  KAFKA_ADAPTER(each(JsonEncoder::adapter)),
  VECTOR(each(JsonEncoder::vector)),
  METRICBEAT(each(JsonEncoder::metricbeat)),

  /** Snappy blocks of up to 50 series. */
  REMOTE_WRITE_1(each(scrape -> RemoteWriteEncoder.encode(scrape, 1))),
  REMOTE_WRITE_2(each(scrape -> RemoteWriteEncoder.encode(scrape, 2)));

  @SuppressWarnings("ImmutableEnumChecker") // The functions keep no state between calls.
  private final Function<List<Exposition>, List<byte[]>> encoder;

  Wire(Function<List<Exposition>, List<byte[]>> encoder) {
    this.encoder = encoder;
  }

  /** The values of the Kafka records for one target's successive scrapes, in order. */
  public List<byte[]> encode(List<Exposition> scrapes) {
    return encoder.apply(scrapes);
  }

  private static Function<List<Exposition>, List<byte[]>> each(
      Function<Exposition, List<byte[]>> encoder) {
    return scrapes -> {
      List<byte[]> records = new ArrayList<>();
      scrapes.forEach(scrape -> records.addAll(encoder.apply(scrape)));
      return records;
    };
  }
}

package dev.poolsight.testkit.wire;

import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.metrics.v1.AggregationTemporality;
import io.opentelemetry.proto.metrics.v1.HistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.MetricsData;
import io.opentelemetry.proto.metrics.v1.NumberDataPoint;
import io.opentelemetry.proto.metrics.v1.ResourceMetrics;
import io.opentelemetry.proto.metrics.v1.ScopeMetrics;
import io.opentelemetry.proto.metrics.v1.SummaryDataPoint;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** OTLP, built with the generated classes. MetricsData has the bytes of an export request. */
final class OtlpEncoder {
  private final boolean micrometer;
  private final AggregationTemporality temporality;
  private final long startNanos;
  private final long timeNanos;

  private OtlpEncoder(boolean micrometer, boolean delta, long startMillis, long timeMillis) {
    this.micrometer = micrometer;
    this.temporality =
        delta
            ? AggregationTemporality.AGGREGATION_TEMPORALITY_DELTA
            : AggregationTemporality.AGGREGATION_TEMPORALITY_CUMULATIVE;
    this.startNanos = startMillis * 1_000_000;
    this.timeNanos = timeMillis * 1_000_000;
  }

  static List<byte[]> protobuf(List<MetricsData> requests) {
    return requests.stream().map(MetricsData::toByteArray).toList();
  }

  /** The Collector's Prometheus receiver leaves start times unset unless told to adjust them. */
  static List<MetricsData> collector(List<Exposition> scrapes) {
    return scrapes.stream()
        .map(s -> new OtlpEncoder(false, false, 0, s.timeMillis()).request(s, new Steps()))
        .toList();
  }

  /** With deltas, the first scrape only sets their base. */
  static List<MetricsData> micrometer(List<Exposition> scrapes, boolean delta) {
    List<MetricsData> requests = new ArrayList<>();
    Steps steps = new Steps();
    for (int i = 0; i < scrapes.size(); i++) {
      Exposition scrape = scrapes.get(i);
      long startMillis = delta && i > 0 ? scrapes.get(i - 1).timeMillis() : startMillis(scrape);
      OtlpEncoder encoder = new OtlpEncoder(true, delta, startMillis, scrape.timeMillis());
      MetricsData request = encoder.request(scrape, delta ? steps : new Steps());
      if (!delta || i > 0) {
        requests.add(request);
      }
    }
    return requests;
  }

  private static long startMillis(Exposition scrape) {
    return scrape.lines().stream()
        .filter(line -> line.name().equals("process_start_time_seconds"))
        .mapToLong(line -> Math.round(line.value() * 1000))
        .findFirst()
        .orElse(0);
  }

  private MetricsData request(Exposition scrape, Steps steps) {
    Map<String, String> target = scrape.lines().stream().findFirst().orElseThrow().labels();
    Map<String, String> resource = new TreeMap<>();
    resource.put(
        "service.name", target.getOrDefault("job", target.getOrDefault("application", "")));
    resource.put("service.instance.id", target.getOrDefault("instance", ""));
    resource.put("telemetry.sdk.name", micrometer ? "io.micrometer" : "");
    resource.values().removeIf(String::isEmpty);

    ScopeMetrics.Builder scope = ScopeMetrics.newBuilder();
    for (Exposition.Family family : scrape.families()) {
      List<Metric> metrics = Metric.of(family).stream().map(steps::delta).toList();
      if (!micrometer || !MicrometerName.isTimerMax(metrics.get(0))) {
        family(metrics, scope.addMetricsBuilder().setDescription(family.help()));
      }
    }
    ResourceMetrics.Builder entry = ResourceMetrics.newBuilder().addScopeMetrics(scope);
    entry.getResourceBuilder().addAllAttributes(attributes(resource));
    return MetricsData.newBuilder().addResourceMetrics(entry).build();
  }

  private void family(List<Metric> metrics, io.opentelemetry.proto.metrics.v1.Metric.Builder out) {
    Metric first = metrics.get(0);
    MicrometerName name = MicrometerName.of(first);
    out.setName(micrometer ? name.dotted() : first.name).setUnit(micrometer ? name.unit() : "");
    double scale = micrometer ? name.scale() : 1;
    // Micrometer makes a summary only of a timer that has percentiles.
    boolean summary = first.type.equals("summary") && (!micrometer || !first.parts.isEmpty());
    for (Metric metric : metrics) {
      if (summary) {
        out.getSummaryBuilder().addDataPoints(summary(metric, scale));
      } else if (metric.isTimer()) {
        out.getHistogramBuilder()
            .setAggregationTemporality(temporality)
            .addDataPoints(histogram(metric, scale));
      } else if (metric.type.equals("counter")) {
        out.getSumBuilder()
            .setAggregationTemporality(temporality)
            .setIsMonotonic(true)
            .addDataPoints(number(metric, scale).setStartTimeUnixNano(startNanos));
      } else {
        out.getGaugeBuilder().addDataPoints(number(metric, scale));
      }
    }
  }

  private NumberDataPoint.Builder number(Metric metric, double scale) {
    return NumberDataPoint.newBuilder()
        .addAllAttributes(pointAttributes(metric))
        .setTimeUnixNano(timeNanos)
        .setAsDouble(metric.value * scale);
  }

  private HistogramDataPoint histogram(Metric metric, double scale) {
    HistogramDataPoint.Builder point =
        HistogramDataPoint.newBuilder()
            .addAllAttributes(pointAttributes(metric))
            .setStartTimeUnixNano(startNanos)
            .setTimeUnixNano(timeNanos)
            .setCount((long) metric.count)
            .setSum(metric.value * scale);
    metric.finiteBounds().forEach(bound -> point.addExplicitBounds(bound * scale));
    for (double count : metric.bucketCounts()) {
      point.addBucketCounts((long) count);
    }
    return point.build();
  }

  private SummaryDataPoint summary(Metric metric, double scale) {
    SummaryDataPoint.Builder point =
        SummaryDataPoint.newBuilder()
            .addAllAttributes(pointAttributes(metric))
            .setStartTimeUnixNano(startNanos)
            .setTimeUnixNano(timeNanos)
            .setCount((long) metric.count)
            .setSum(metric.value * scale);
    metric.parts.forEach(
        (quantile, value) ->
            point.addQuantileValuesBuilder().setQuantile(quantile).setValue(value * scale));
    return point.build();
  }

  private static List<KeyValue> pointAttributes(Metric metric) {
    Map<String, String> labels = new TreeMap<>(metric.labels);
    labels.remove("job");
    labels.remove("instance");
    return attributes(labels);
  }

  private static List<KeyValue> attributes(Map<String, String> labels) {
    List<KeyValue> attributes = new ArrayList<>();
    labels.forEach(
        (key, value) ->
            attributes.add(
                KeyValue.newBuilder()
                    .setKey(key)
                    .setValue(AnyValue.newBuilder().setStringValue(value))
                    .build()));
    return attributes;
  }
}

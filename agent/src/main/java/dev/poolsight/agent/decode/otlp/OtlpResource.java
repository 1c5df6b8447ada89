package dev.poolsight.agent.decode.otlp;

import dev.poolsight.agent.decode.Format;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.UndecodableException;
import dev.poolsight.agent.decode.wire.DataPoint;
import dev.poolsight.agent.decode.wire.DropCause;
import dev.poolsight.agent.decode.wire.Emitter;
import dev.poolsight.agent.decode.wire.Labels;
import dev.poolsight.agent.decode.wire.MetricName;
import dev.poolsight.agent.decode.wire.Timestamps;
import java.util.ArrayList;
import java.util.List;

/** What the OTLP points of one resource mean, whichever encoding they came in. */
final class OtlpResource {
  static final int DELTA = 1;
  static final int CUMULATIVE = 2;
  private static final int MAX_HELD_SUMMARIES = 10_000;

  /** What the points of one metric share. */
  record Metric(MetricName name, String unit, OtlpType type, long temporality) {}

  private record Summary(MetricName name, DataPoint point, OtlpPoint numbers) {}

  private final Emitter out;
  private final Format format;
  private final Labels resource;
  private final List<Summary> micrometerSummaries = new ArrayList<>();
  private boolean sawDelta;
  private String scope = "";

  OtlpResource(Emitter out, Format format, Labels resource) {
    this.out = out;
    this.format = format;
    this.resource = resource;
  }

  void enterScope(String name) {
    scope = name;
  }

  void add(Metric metric, OtlpPoint numbers) {
    if (numbers.isStale()) {
      return;
    }
    DataPoint point =
        new DataPoint(
            format,
            resource,
            labels(metric, numbers),
            Timestamps.ofNanos(numbers.timeNanos),
            Timestamps.ofNanos(numbers.startNanos),
            isDelta(metric),
            metric.unit);
    sawDelta |= point.delta();
    MetricName name = metric.name;
    switch (metric.type) {
      case GAUGE, SUM -> {
        if (!numbers.hasValue) {
          throw DropCause.BAD_POINT.fault("a point has no value");
        }
        out.emit(name, point, numbers.value);
      }
      case HISTOGRAM -> histogram(name, point, numbers);
      case EXPONENTIAL_HISTOGRAM -> exponentialHistogram(name, point, numbers);
      case SUMMARY -> {
        if ("io.micrometer".equals(resource.get("telemetry_sdk_name"))) {
          hold(new Summary(name, point, numbers));
        } else {
          summary(name, point, numbers);
        }
      }
    }
  }

  /**
   * OTLP defines a summary as cumulative, but in delta mode Micrometer sends one step's worth. The
   * mode shows in the resource's other metrics, or else in times that lie on step boundaries.
   */
  void finish() {
    for (Summary held : micrometerSummaries) {
      DataPoint point = sawDelta || spansOneStep(held.point) ? held.point.asDelta() : held.point;
      try {
        summary(held.name, point, held.numbers);
      } catch (UndecodableException e) {
        out.drop(held.name, e);
      }
    }
    micrometerSummaries.clear();
  }

  /** All database pools share one set of names, and only the scope tells which library it is. */
  private Labels labels(Metric metric, OtlpPoint numbers) {
    return !scope.isEmpty() && metric.name.text().startsWith("db_client_")
        ? numbers.labels.with("otel_scope_name", scope)
        : numbers.labels;
  }

  private void hold(Summary summary) {
    micrometerSummaries.add(summary);
    if (micrometerSummaries.size() >= MAX_HELD_SUMMARIES) {
      finish();
    }
  }

  private static boolean spansOneStep(DataPoint point) {
    if (point.startMillis() == Sample.NO_TIME || point.timeMillis() <= point.startMillis()) {
      return false;
    }
    long stepMillis = point.timeMillis() - point.startMillis();
    return stepMillis % 1000 == 0 && point.timeMillis() % stepMillis == 0;
  }

  private static boolean isDelta(Metric metric) {
    if (metric.type == OtlpType.GAUGE || metric.type == OtlpType.SUMMARY) {
      return false;
    }
    if (metric.temporality != DELTA && metric.temporality != CUMULATIVE) {
      throw DropCause.NO_TEMPORALITY.fault("neither delta nor cumulative");
    }
    return metric.temporality == DELTA;
  }

  private void summary(MetricName name, DataPoint point, OtlpPoint numbers) {
    // A summary's sum is not optional, so when it is missing it is zero.
    out.emit(name.count(), point, numbers.count);
    out.emit(name.sum(), point, numbers.value);
    for (int i = 0; i < numbers.quantiles.length; i += 2) {
      out.emitQuantile(name, point, numbers.quantiles[i], numbers.quantiles[i + 1]);
    }
  }

  private void histogram(MetricName name, DataPoint point, OtlpPoint numbers) {
    totals(name, point, numbers);
    if (numbers.bounds.length == 0) {
      return;
    }
    // Older versions of Micrometer send no count for the last bucket.
    int missing = numbers.bounds.length + 1 - numbers.bucketCounts.length;
    if (missing != 0 && missing != 1) {
      throw DropCause.BAD_POINT.fault("the buckets do not match their bounds");
    }
    double below = 0;
    for (int i = 0; i < numbers.bounds.length; i++) {
      below += numbers.bucketCounts[i];
      if (Double.isFinite(numbers.bounds[i])) {
        out.emitBucket(name, point, numbers.bounds[i], below);
      }
    }
    out.emitBucket(name, point, Double.POSITIVE_INFINITY, numbers.count);
  }

  /** Bucket i ends at 2^((i + 1) / 2^scale). Zero and negative values lie below the first. */
  private void exponentialHistogram(MetricName name, DataPoint point, OtlpPoint numbers) {
    totals(name, point, numbers);
    if (numbers.bucketCounts.length == 0) {
      return;
    }
    double below = numbers.count;
    for (double count : numbers.bucketCounts) {
      below -= count;
    }
    if (below < 0) {
      throw DropCause.BAD_POINT.fault("the buckets hold more than the count");
    }
    for (int i = 0; i <= numbers.bucketCounts.length; i++) {
      double bound = Math.pow(2, Math.scalb((double) numbers.offset + i, -numbers.scale));
      below += i == 0 ? 0 : numbers.bucketCounts[i - 1];
      if (Double.isFinite(bound)) {
        out.emitBucket(name, point, bound, below);
      }
    }
    out.emitBucket(name, point, Double.POSITIVE_INFINITY, numbers.count);
  }

  private void totals(MetricName name, DataPoint point, OtlpPoint numbers) {
    out.emit(name.count(), point, numbers.count);
    if (numbers.hasValue || numbers.count == 0) {
      out.emit(name.sum(), point, numbers.value);
    }
  }
}

package dev.poolsight.reporter;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.LongTaskTimer;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.distribution.CountAtBucket;
import io.micrometer.core.instrument.distribution.HistogramSnapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns meters into cumulative OTLP export requests, with the names and units of Micrometer's own
 * OTLP registry. The bare numbers are field numbers of OTLP's metrics.proto.
 */
final class OtlpEncoder {
  /** Half of the record size that brokers accept by default. */
  static final int RECORD_BYTES = 512 * 1024;

  private static final Logger LOG = LoggerFactory.getLogger(KafkaMeterRegistry.class);
  private static final int CUMULATIVE = 2;
  private static final double NANOS_PER_MILLI = 1e6;

  private final ProtoWriter resource;
  private final long startNanos;

  OtlpEncoder(String service, String replica, long startMillis) {
    resource =
        new ProtoWriter()
            .message(1, attribute("service.name", service))
            .message(1, attribute("service.instance.id", replica))
            .message(1, attribute("telemetry.sdk.name", "io.micrometer"))
            .message(1, attribute("telemetry.sdk.language", "java"));
    startNanos = MILLISECONDS.toNanos(startMillis);
  }

  /** One request, or several where one would be too large for Kafka. */
  List<byte[]> encode(List<Meter> meters, long nowMillis) {
    List<byte[]> requests = new ArrayList<>();
    ProtoWriter scope = new ProtoWriter();
    for (Meter meter : meters) {
      ProtoWriter metric = metricOrNull(meter, MILLISECONDS.toNanos(nowMillis));
      if (metric == null) {
        continue;
      }
      if (scope.size() > 0 && scope.size() + metric.size() > RECORD_BYTES) {
        requests.add(request(scope));
        scope = new ProtoWriter();
      }
      scope.message(2, metric);
    }
    if (scope.size() > 0) {
      requests.add(request(scope));
    }
    return requests;
  }

  private byte[] request(ProtoWriter scope) {
    ProtoWriter resourceMetrics = new ProtoWriter().message(1, resource).message(2, scope);
    return new ProtoWriter().message(1, resourceMetrics).toBytes();
  }

  private @Nullable ProtoWriter metricOrNull(Meter meter, long nowNanos) {
    try {
      return metric(meter, new ProtoWriter().fixed64(2, startNanos).fixed64(3, nowNanos));
    } catch (RuntimeException e) {
      // Function meters run the application's code; one that throws must not cost the others.
      LOG.debug("Could not read the meter {}", meter.getId().getName(), e);
      return null;
    }
  }

  private static @Nullable ProtoWriter metric(Meter meter, ProtoWriter point) {
    Meter.Id id = meter.getId();
    if (meter instanceof Gauge gauge) {
      double value = gauge.value();
      return Double.isNaN(value)
          ? null
          : named(id).message(5, new ProtoWriter().message(1, number(id, point, value)));
    } else if (meter instanceof Counter counter) {
      return sum(id, point, counter.count());
    } else if (meter instanceof FunctionCounter counter) {
      return sum(id, point, counter.count());
    } else if (meter instanceof Timer timer) {
      return histogram(id, point, timer.takeSnapshot(), NANOS_PER_MILLI);
    } else if (meter instanceof DistributionSummary summary) {
      return histogram(id, point, summary.takeSnapshot(), 1);
    } else if (meter instanceof FunctionTimer timer) {
      return totals(id, point, (long) timer.count(), timer.totalTime(MILLISECONDS));
    } else if (meter instanceof LongTaskTimer timer) {
      return totals(id, point, timer.activeTasks(), timer.duration(MILLISECONDS));
    }
    return null; // Custom meters have no OTLP type.
  }

  private static ProtoWriter sum(Meter.Id id, ProtoWriter point, double value) {
    ProtoWriter sum =
        new ProtoWriter().message(1, number(id, point, value)).integer(2, CUMULATIVE).integer(3, 1);
    return named(id).message(7, sum);
  }

  private static ProtoWriter histogram(
      Meter.Id id, ProtoWriter point, HistogramSnapshot snapshot, double divisor) {
    List<CountAtBucket> buckets =
        Arrays.stream(snapshot.histogramCounts()).filter(b -> b.bucket() < Long.MAX_VALUE).toList();
    long count = snapshot.count();
    if (!buckets.isEmpty()) {
      long[] bounds = new long[buckets.size()];
      long[] counts = new long[buckets.size() + 1];
      long below = 0;
      for (int i = 0; i < bounds.length; i++) {
        bounds[i] = Double.doubleToLongBits(buckets.get(i).bucket() / divisor);
        counts[i] = Math.max(0, (long) buckets.get(i).count() - below);
        below += counts[i];
      }
      // Recording goes on during a snapshot, so the buckets can be ahead of the count.
      count = Math.max(count, below);
      counts[bounds.length] = count - below;
      point.packedFixed64(6, counts).packedFixed64(7, bounds);
    }
    return totals(id, point, count, snapshot.total() / divisor);
  }

  private static ProtoWriter totals(Meter.Id id, ProtoWriter point, long count, double sum) {
    tagged(id, point, 9).fixed64(4, count).real(5, sum);
    return named(id).message(9, new ProtoWriter().message(1, point).integer(2, CUMULATIVE));
  }

  private static ProtoWriter number(Meter.Id id, ProtoWriter point, double value) {
    return tagged(id, point, 7).real(4, value);
  }

  private static ProtoWriter named(Meter.Id id) {
    return new ProtoWriter()
        .text(1, id.getName())
        .text(3, Objects.requireNonNullElse(id.getBaseUnit(), ""));
  }

  private static ProtoWriter tagged(Meter.Id id, ProtoWriter point, int field) {
    for (Tag tag : id.getTagsAsIterable()) {
      point.message(field, attribute(tag.getKey(), tag.getValue()));
    }
    return point;
  }

  private static ProtoWriter attribute(String key, String value) {
    return new ProtoWriter().text(1, key).message(2, new ProtoWriter().text(1, value));
  }
}

package dev.poolsight.benchmarks.fleet;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.MetricsData;
import io.opentelemetry.proto.metrics.v1.ResourceMetrics;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;

/**
 * The whole OTLP exports of one recorded Spring Boot service, 15 s apart. When the recording runs
 * out it plays again, with its counters carried on.
 */
final class RecordedScrapes {
  static final String SERVICE = "svc-######";
  static final String REPLICA = "pod-########";
  static final long TIME = 0x7a7b7c7d7e7f7071L;
  static final long START_TIME = 0x6a6b6c6d6e6f6061L;

  /** The recording has an export every 5 s. Its first and last are outside the load. */
  private static final int STRIDE = 3;

  private static final int FIRST = 1;
  private static final int LAP_STEPS = 9;
  private static final int SWING_LAPS = 6;
  private static final double SWING_RATIO = 0.55;
  private static final List<String> COUNTERS = List.of("count", "sum", "as_double", "as_int");

  private final List<MetricsData> exports = new ArrayList<>();

  private final boolean swings;

  /** If it swings, each playing has another share of the load, down to a twentieth. */
  RecordedScrapes(boolean swings) throws IOException {
    this.swings = swings;
    InputStream file = RecordedScrapes.class.getResourceAsStream("micrometer.otlp.gz");
    try (InputStream in = new GZIPInputStream(Objects.requireNonNull(file))) {
      for (ByteBuffer frames = ByteBuffer.wrap(in.readAllBytes()); frames.hasRemaining(); ) {
        byte[] frame = new byte[frames.getInt()];
        frames.get(frame);
        exports.add(MetricsData.parseFrom(frame));
      }
    }
  }

  /** An export whose names and times are the placeholders above. */
  MetricsData at(int step) {
    Map<String, Message> first = points(exports.get(FIRST));
    Map<String, Message> last = points(exports.get(FIRST + STRIDE * LAP_STEPS));
    MetricsData.Builder export = exports.get(FIRST + STRIDE * (step % LAP_STEPS)).toBuilder();
    for (ResourceMetrics.Builder resource : export.getResourceMetricsBuilderList()) {
      resource.getResourceBuilder().getAttributesBuilderList().forEach(RecordedScrapes::rename);
      resource
          .getResourceBuilder()
          .addAttributes(
              KeyValue.newBuilder()
                  .setKey("service.instance.id")
                  .setValue(AnyValue.newBuilder().setStringValue(REPLICA)));
      for (var scope : resource.getScopeMetricsBuilderList()) {
        for (Metric.Builder metric : scope.getMetricsBuilderList()) {
          for (Message.Builder point : pointsOf(metric)) {
            String id = id(metric, point);
            if (grows(metric) && first.containsKey(id) && last.containsKey(id)) {
              carryOn(point, first.get(id), last.get(id), step / LAP_STEPS);
            }
            placeholders(point);
          }
        }
      }
    }
    return export.build();
  }

  private static boolean grows(Metric.Builder metric) {
    return metric.hasSum() ? metric.getSum().getIsMonotonic() : !metric.hasGauge();
  }

  private double loadShare(int lap) {
    return swings ? Math.pow(SWING_RATIO, lap % SWING_LAPS) : 1;
  }

  private void carryOn(Message.Builder point, Message first, Message last, int laps) {
    double lapsDone = IntStream.range(0, laps).mapToDouble(this::loadShare).sum();
    for (FieldDescriptor field : last.getAllFields().keySet()) {
      if (!COUNTERS.contains(field.getName())) {
        continue;
      }
      double start = number(first.getField(field));
      double value =
          start
              + lapsDone * (number(last.getField(field)) - start)
              + loadShare(laps) * (number(point.getField(field)) - start);
      if (field.getJavaType() == FieldDescriptor.JavaType.LONG) {
        point.setField(field, Math.round(value));
      } else {
        point.setField(field, value);
      }
    }
  }

  private static void placeholders(Message.Builder point) {
    point.setField(field(point, "time_unix_nano"), TIME);
    if (point.hasField(field(point, "start_time_unix_nano"))) {
      point.setField(field(point, "start_time_unix_nano"), START_TIME);
    }
    FieldDescriptor attributes = field(point, "attributes");
    for (int i = 0; i < point.getRepeatedFieldCount(attributes); i++) {
      rename((KeyValue.Builder) point.getRepeatedFieldBuilder(attributes, i));
    }
  }

  private static void rename(KeyValue.Builder label) {
    if (label.getKey().equals("application") || label.getKey().equals("service.name")) {
      label.getValueBuilder().setStringValue(SERVICE);
    }
  }

  private static Map<String, Message> points(MetricsData export) {
    Map<String, Message> points = new HashMap<>();
    for (ResourceMetrics.Builder resource : export.toBuilder().getResourceMetricsBuilderList()) {
      for (var scope : resource.getScopeMetricsBuilderList()) {
        for (Metric.Builder metric : scope.getMetricsBuilderList()) {
          pointsOf(metric).forEach(point -> points.put(id(metric, point), point.build()));
        }
      }
    }
    return points;
  }

  private static List<? extends Message.Builder> pointsOf(Metric.Builder metric) {
    return switch (metric.getDataCase()) {
      case GAUGE -> metric.getGaugeBuilder().getDataPointsBuilderList();
      case SUM -> metric.getSumBuilder().getDataPointsBuilderList();
      case HISTOGRAM -> metric.getHistogramBuilder().getDataPointsBuilderList();
      case SUMMARY -> metric.getSummaryBuilder().getDataPointsBuilderList();
      default -> List.of();
    };
  }

  private static String id(Metric.Builder metric, Message.Builder point) {
    return metric.getName() + point.getField(field(point, "attributes"));
  }

  private static FieldDescriptor field(Message.Builder point, String name) {
    return point.getDescriptorForType().findFieldByName(name);
  }

  private static double number(Object value) {
    return ((Number) value).doubleValue();
  }
}

package dev.poolsight.agent.decode.influx;

import dev.poolsight.agent.decode.wire.DataPoint;
import dev.poolsight.agent.decode.wire.DropCause;
import dev.poolsight.agent.decode.wire.Emitter;
import dev.poolsight.agent.decode.wire.Limits;
import dev.poolsight.agent.decode.wire.MetricName;
import dev.poolsight.agent.decode.wire.Numbers;
import java.util.HashMap;
import java.util.Map;

/**
 * The Influx data model, a measurement with tags and fields, as samples. Line protocol and
 * Telegraf's JSON both carry it.
 */
public final class InfluxFields {
  private static final int MAX_FIELDS = 16_384;
  private static final String MICROMETER_TAG = "metric_type";

  private record Key(String measurement, String field) {}

  private final Emitter out;
  private final Map<Key, MetricName> names = new HashMap<>();

  public InfluxFields(Emitter out) {
    this.out = out;
  }

  /** Whether the field may give a wanted sample, which its tags have no say in. */
  public boolean wants(String measurement, String field) {
    MetricName name = name(measurement, field);
    return out.wants(name) || (isBound(field) && out.wants(name.bucket()));
  }

  /**
   * Hands on one field.
   *
   * @param histogram whether there is a field "+Inf", which alone tells bounds from quantiles
   */
  public void emit(
      String measurement, String field, double value, DataPoint tagged, boolean histogram) {
    MetricName name = name(measurement, field);
    if (isBound(field)) {
      if (histogram) {
        out.emitBucket(name, tagged, Numbers.parse(field), value);
      } else {
        out.emitQuantile(name, tagged, Numbers.parse(field), value);
      }
    } else {
      out.emit(name, ofMicrometer(tagged, field), value);
    }
  }

  /** Micrometer's registry sends what happened in each step, and times in milliseconds. */
  private static DataPoint ofMicrometer(DataPoint tagged, String field) {
    String type = tagged.labels().get(MICROMETER_TAG);
    if (type == null) {
      return tagged;
    }
    DataPoint point = tagged.labelled(MICROMETER_TAG, "");
    return switch (type) {
      case "gauge" -> point;
      case "counter" -> point.asDelta();
      case "histogram" ->
          (field.equals("count") || field.equals("sum") ? point.asDelta() : point).in("ms");
      case "long_task_timer" -> field.equals("duration") ? point.in("ms") : point;
      default -> tagged;
    };
  }

  private MetricName name(String measurement, String field) {
    Key key = new Key(measurement, field);
    MetricName name = names.get(key);
    if (name == null) {
      if (names.size() >= MAX_FIELDS) {
        names.clear();
      }
      if (measurement.length() + field.length() > Limits.NAME_BYTES) {
        throw DropCause.TOO_LARGE.fault("long measurement or field name");
      }
      name = out.name(spelling(measurement, field));
      names.put(key, name);
    }
    // Telegraf's OpenMetrics parser takes "_total" off counters and does not say that it did.
    if (measurement.equals("openmetric") && !out.wants(name)) {
      return out.name(field + "_total");
    }
    return name;
  }

  private static String spelling(String measurement, String field) {
    return switch (measurement) {
      case "prometheus", "prometheus_remote_write", "openmetric" -> field;
      default ->
          switch (field) {
            case "gauge", "counter", "value" -> measurement;
            default -> isBound(field) ? measurement : measurement + '_' + field;
          };
    };
  }

  private static boolean isBound(String field) {
    if (field.isEmpty() || field.charAt(0) > '9') {
      return false;
    }
    return field.equals("+Inf") || field.chars().allMatch(c -> "0123456789.e+-".indexOf(c) >= 0);
  }
}

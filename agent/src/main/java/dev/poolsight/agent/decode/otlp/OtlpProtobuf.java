package dev.poolsight.agent.decode.otlp;

import static dev.poolsight.agent.decode.wire.ProtoReader.BYTES;
import static dev.poolsight.agent.decode.wire.ProtoReader.VARINT;

import dev.poolsight.agent.decode.Format;
import dev.poolsight.agent.decode.UndecodableException;
import dev.poolsight.agent.decode.wire.Emitter;
import dev.poolsight.agent.decode.wire.Labels;
import dev.poolsight.agent.decode.wire.MetricName;
import dev.poolsight.agent.decode.wire.ProtoReader;
import org.jspecify.annotations.Nullable;

/** An OTLP export request in protobuf. An unwanted metric costs one look-up of its name. */
public final class OtlpProtobuf {
  private static final int RESOURCE_METRICS = 1 * 8 + BYTES;
  private static final int RESOURCE = 1 * 8 + BYTES;
  private static final int RESOURCE_ATTRIBUTES = 1 * 8 + BYTES;
  private static final int SCOPE_METRICS = 2 * 8 + BYTES;
  private static final int SCOPE = 1 * 8 + BYTES;
  private static final int METRICS = 2 * 8 + BYTES;
  private static final int NAME = 1 * 8 + BYTES;
  private static final int UNIT = 3 * 8 + BYTES;
  private static final int DATA_POINTS = 1 * 8 + BYTES;
  private static final int TEMPORALITY = 2 * 8 + VARINT;

  private static final byte[] NOTHING = new byte[0];

  private final Emitter out;
  private final OtlpProtobufPoints points;

  private final ProtoReader metricFields = new ProtoReader(NOTHING, 0, 0);
  private final ProtoReader bodyFields = new ProtoReader(NOTHING, 0, 0);
  private final ProtoReader pointFields = new ProtoReader(NOTHING, 0, 0);

  public OtlpProtobuf(Emitter out) {
    this.out = out;
    this.points = new OtlpProtobufPoints(out);
  }

  /** Whether a request's first field starts as it should. */
  public static boolean isResourceMetrics(ProtoReader field) {
    ProtoReader first = field.message();
    return !first.next() || first.tag() == RESOURCE || first.tag() == SCOPE_METRICS;
  }

  public void decode(byte[] bytes, int from, int to) {
    ProtoReader request = new ProtoReader(bytes, from, to);
    try {
      while (request.next(RESOURCE_METRICS)) {
        try {
          resourceMetrics(request);
        } catch (UndecodableException e) {
          out.drop(e);
        }
      }
    } catch (UndecodableException e) {
      out.drop(e);
    } finally {
      // The record may be large, and the next may be long in coming.
      metricFields.over(NOTHING, 0, 0);
      bodyFields.over(NOTHING, 0, 0);
      pointFields.over(NOTHING, 0, 0);
    }
  }

  private void resourceMetrics(ProtoReader field) {
    ProtoReader resourceField = field.message();
    Labels labels =
        resourceField.next(RESOURCE)
            ? points.attributes(
                field.bytes(), resourceField.from(), resourceField.to(), RESOURCE_ATTRIBUTES)
            : Labels.NONE;
    OtlpResource resource = new OtlpResource(out, Format.OTLP_PROTOBUF, labels);
    for (ProtoReader scopes = field.message(); scopes.next(SCOPE_METRICS); ) {
      resource.enterScope(scopeName(scopes.message()));
      for (ProtoReader metrics = scopes.message(); metrics.next(METRICS); ) {
        try {
          ProtoReader nameField = metrics.message(metricFields);
          if (nameField.next(NAME)) {
            MetricName name = out.name(field.bytes(), nameField.from(), nameField.to());
            if (out.wantsAnyPart(name)) {
              metric(name, metrics.message(metricFields), resource);
            }
          }
        } catch (UndecodableException e) {
          out.drop(e);
        }
      }
    }
    resource.finish();
  }

  /** Encoders write fields in order, so a scope is the first field or absent. */
  private String scopeName(ProtoReader scopeMetrics) {
    if (!scopeMetrics.next() || scopeMetrics.tag() != SCOPE) {
      return "";
    }
    ProtoReader scope = scopeMetrics.message();
    return scope.next(NAME) ? out.string(scope.bytes(), scope.from(), scope.to()) : "";
  }

  private void metric(MetricName name, ProtoReader fields, OtlpResource resource) {
    String unit = "";
    OtlpType type = null;
    int from = 0;
    int to = 0;
    byte[] bytes = fields.bytes();
    while (fields.next()) {
      if (fields.tag() == UNIT) {
        unit = out.string(bytes, fields.from(), fields.to());
      } else if (typeOf(fields.tag()) != null) {
        type = typeOf(fields.tag());
        from = fields.from();
        to = fields.to();
      }
    }
    if (type == null || (type.isNumber() && !out.wants(name))) {
      return;
    }
    ProtoReader body = bodyFields.over(bytes, from, to);
    long temporality = type != OtlpType.GAUGE && body.next(TEMPORALITY) ? body.varint() : 0;
    OtlpResource.Metric metric = new OtlpResource.Metric(name, unit, type, temporality);
    boolean buckets = out.wants(name.bucket());
    for (ProtoReader data = bodyFields.over(bytes, from, to); data.next(DATA_POINTS); ) {
      try {
        resource.add(metric, points.read(data.message(pointFields), type, buckets));
      } catch (UndecodableException e) {
        out.drop(name, e);
      }
    }
  }

  private static @Nullable OtlpType typeOf(int tag) {
    return switch (tag) {
      case 5 * 8 + BYTES -> OtlpType.GAUGE;
      case 7 * 8 + BYTES -> OtlpType.SUM;
      case 9 * 8 + BYTES -> OtlpType.HISTOGRAM;
      case 10 * 8 + BYTES -> OtlpType.EXPONENTIAL_HISTOGRAM;
      case 11 * 8 + BYTES -> OtlpType.SUMMARY;
      default -> null;
    };
  }
}

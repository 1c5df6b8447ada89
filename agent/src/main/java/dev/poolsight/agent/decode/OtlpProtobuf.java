package dev.poolsight.agent.decode;

import static dev.poolsight.agent.decode.Proto.BYTES;
import static dev.poolsight.agent.decode.Proto.VARINT;

import org.jspecify.annotations.Nullable;

/** An OTLP export request in protobuf. An unwanted metric costs one look-up of its name. */
final class OtlpProtobuf {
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

  private final Output out;
  private final OtlpProtobufPoints points;

  private final Proto metricFields = new Proto(NOTHING, 0, 0);
  private final Proto bodyFields = new Proto(NOTHING, 0, 0);
  private final Proto pointFields = new Proto(NOTHING, 0, 0);

  OtlpProtobuf(Output out) {
    this.out = out;
    this.points = new OtlpProtobufPoints(out);
  }

  /** Whether a request's first field starts as it should. */
  static boolean isResourceMetrics(Proto field) {
    Proto first = field.message();
    return !first.next() || first.tag() == RESOURCE || first.tag() == SCOPE_METRICS;
  }

  void decode(byte[] bytes, int from, int to) {
    Proto request = new Proto(bytes, from, to);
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

  private void resourceMetrics(Proto field) {
    Proto resourceField = field.message();
    Labels labels =
        resourceField.next(RESOURCE)
            ? points.attributes(
                field.bytes(), resourceField.from(), resourceField.to(), RESOURCE_ATTRIBUTES)
            : Labels.NONE;
    OtlpResource resource = new OtlpResource(out, Format.OTLP_PROTOBUF, labels);
    for (Proto scopes = field.message(); scopes.next(SCOPE_METRICS); ) {
      resource.enterScope(scopeName(scopes.message()));
      for (Proto metrics = scopes.message(); metrics.next(METRICS); ) {
        try {
          Proto nameField = metrics.message(metricFields);
          if (nameField.next(NAME)) {
            Name name = out.name(field.bytes(), nameField.from(), nameField.to());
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
  private String scopeName(Proto scopeMetrics) {
    if (!scopeMetrics.next() || scopeMetrics.tag() != SCOPE) {
      return "";
    }
    Proto scope = scopeMetrics.message();
    return scope.next(NAME) ? out.string(scope.bytes(), scope.from(), scope.to()) : "";
  }

  private void metric(Name name, Proto fields, OtlpResource resource) {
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
    Proto body = bodyFields.over(bytes, from, to);
    long temporality = type != OtlpType.GAUGE && body.next(TEMPORALITY) ? body.varint() : 0;
    OtlpResource.Metric metric = new OtlpResource.Metric(name, unit, type, temporality);
    boolean buckets = out.wants(name.bucket());
    for (Proto data = bodyFields.over(bytes, from, to); data.next(DATA_POINTS); ) {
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

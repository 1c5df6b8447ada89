package dev.poolsight.agent.decode.otlp;

import static dev.poolsight.agent.decode.wire.ProtoReader.BYTES;
import static dev.poolsight.agent.decode.wire.ProtoReader.FIXED64;
import static dev.poolsight.agent.decode.wire.ProtoReader.VARINT;

import dev.poolsight.agent.decode.wire.ByteCache;
import dev.poolsight.agent.decode.wire.Emitter;
import dev.poolsight.agent.decode.wire.Labels;
import dev.poolsight.agent.decode.wire.ProtoReader;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/** Reads OTLP's data points and attributes. Field numbers are those of opentelemetry-proto. */
final class OtlpProtobufPoints {
  private static final int START_TIME = 2 * 8 + FIXED64;
  private static final int TIME = 3 * 8 + FIXED64;
  private static final int COUNT = 4 * 8 + FIXED64;
  private static final int SUM = 5 * 8 + FIXED64;
  private static final int AS_DOUBLE = 4 * 8 + FIXED64;
  private static final int AS_INT = 6 * 8 + FIXED64;
  private static final int QUANTILE_VALUES = 6 * 8 + BYTES;
  private static final int BUCKET_COUNTS = 6 * 8 + BYTES;
  private static final int ONE_BUCKET_COUNT = 6 * 8 + FIXED64;
  private static final int BOUNDS = 7 * 8 + BYTES;
  private static final int ONE_BOUND = 7 * 8 + FIXED64;
  private static final int SCALE = 6 * 8 + VARINT;
  private static final int POSITIVE = 8 * 8 + BYTES;
  private static final int OFFSET = 1 * 8 + VARINT;
  private static final int EXPONENTIAL_COUNTS = 2 * 8 + BYTES;
  private static final int ONE_EXPONENTIAL_COUNT = 2 * 8 + VARINT;
  private static final int KEY = 1 * 8 + BYTES;
  private static final int VALUE = 2 * 8 + BYTES;

  private final Emitter out;
  private final ByteCache<Labels> attributeSets = new ByteCache<>();

  OtlpProtobufPoints(Emitter out) {
    this.out = out;
  }

  OtlpPoint read(ProtoReader fields, OtlpType type, boolean buckets) {
    boolean histogram = type == OtlpType.HISTOGRAM || type == OtlpType.EXPONENTIAL_HISTOGRAM;
    int attributesTag = (!histogram ? 7 : type == OtlpType.HISTOGRAM ? 9 : 1) * 8 + BYTES;
    int flagsTag = (histogram ? 10 : 8) * 8 + VARINT;
    OtlpPoint point = new OtlpPoint();
    int attributesFrom = -1;
    int attributesTo = -1;
    while (fields.next()) {
      int tag = fields.tag();
      if (tag == attributesTag) {
        attributesFrom = attributesFrom < 0 ? fields.tagStart() : attributesFrom;
        attributesTo = fields.to();
      } else if (tag == TIME) {
        point.timeNanos = fields.fixed64();
      } else if (tag == START_TIME) {
        point.startNanos = fields.fixed64();
      } else if (tag == flagsTag) {
        point.flags = fields.varint();
      } else if (tag == (type.isNumber() ? AS_DOUBLE : SUM)) {
        point.value = fields.real();
        point.hasValue = true;
      } else if (tag == AS_INT && type.isNumber()) {
        point.value = (double) fields.fixed64();
        point.hasValue = true;
      } else if (tag == COUNT) {
        point.count = (double) fields.fixed64();
      } else if (tag == QUANTILE_VALUES && type == OtlpType.SUMMARY) {
        quantile(fields.message(), point);
      } else if (buckets && type == OtlpType.HISTOGRAM) {
        explicitBuckets(fields, point);
      } else if (buckets && type == OtlpType.EXPONENTIAL_HISTOGRAM) {
        exponentialBuckets(fields, point);
      }
    }
    if (attributesFrom >= 0) {
      point.labels = attributes(fields.bytes(), attributesFrom, attributesTo, attributesTag);
    }
    return point;
  }

  /** The attributes among a run of fields. Arrays, maps and bytes make no label. */
  Labels attributes(byte[] bytes, int from, int to, int tag) {
    Labels cached = attributeSets.get(bytes, from, to);
    if (cached != null) {
      return cached;
    }
    Labels.Builder labels = new Labels.Builder();
    for (ProtoReader attributes = new ProtoReader(bytes, from, to); attributes.next(tag); ) {
      String key = "";
      String value = "";
      for (ProtoReader pair = attributes.message(); pair.next(); ) {
        if (pair.tag() == KEY) {
          key = out.string(bytes, pair.from(), pair.to());
        } else if (pair.tag() == VALUE) {
          value = anyValue(pair.message());
        }
      }
      labels.put(key, value);
    }
    return attributeSets.put(bytes, from, to, labels.build());
  }

  private String anyValue(ProtoReader value) {
    if (!value.next()) {
      return "";
    }
    return switch (value.tag()) {
      case 1 * 8 + BYTES -> out.string(value.bytes(), value.from(), value.to());
      case 2 * 8 + VARINT -> Boolean.toString(value.varint() != 0);
      case 3 * 8 + VARINT -> Long.toString(value.varint());
      case 4 * 8 + FIXED64 -> Double.toString(value.real());
      default -> "";
    };
  }

  private static void quantile(ProtoReader fields, OtlpPoint point) {
    double quantile = 0;
    double value = 0;
    while (fields.next()) {
      quantile = fields.tag() == 1 * 8 + FIXED64 ? fields.real() : quantile;
      value = fields.tag() == 2 * 8 + FIXED64 ? fields.real() : value;
    }
    point.quantiles = append(append(point.quantiles, quantile), value);
  }

  private static void explicitBuckets(ProtoReader field, OtlpPoint point) {
    switch (field.tag()) {
      case BUCKET_COUNTS ->
          point.bucketCounts = unpack(point.bucketCounts, field, p -> (double) p.readFixed64());
      case BOUNDS ->
          point.bounds = unpack(point.bounds, field, p -> Double.longBitsToDouble(p.readFixed64()));
      case ONE_BUCKET_COUNT ->
          point.bucketCounts = append(point.bucketCounts, (double) field.fixed64());
      case ONE_BOUND -> point.bounds = append(point.bounds, field.real());
      default -> {}
    }
  }

  private static void exponentialBuckets(ProtoReader field, OtlpPoint point) {
    if (field.tag() == SCALE) {
      point.scale = field.zigzag();
    } else if (field.tag() == POSITIVE) {
      for (ProtoReader buckets = field.message(); buckets.next(); ) {
        switch (buckets.tag()) {
          case OFFSET -> point.offset = buckets.zigzag();
          case EXPONENTIAL_COUNTS ->
              point.bucketCounts =
                  unpack(point.bucketCounts, buckets, p -> (double) p.readVarint());
          case ONE_EXPONENTIAL_COUNT ->
              point.bucketCounts = append(point.bucketCounts, (double) buckets.varint());
          default -> {}
        }
      }
    }
  }

  private static double[] unpack(
      double[] start, ProtoReader field, ToDoubleFunction<ProtoReader> reader) {
    double[] numbers = start;
    int count = start.length;
    for (ProtoReader packed = field.message(); packed.hasMore(); count++) {
      OtlpPoint.checkBuckets(count + 1);
      if (count == numbers.length) {
        numbers = Arrays.copyOf(numbers, 2 * count + 16);
      }
      numbers[count] = reader.applyAsDouble(packed);
    }
    return count == numbers.length ? numbers : Arrays.copyOf(numbers, count);
  }

  private static double[] append(double[] start, double number) {
    OtlpPoint.checkBuckets(start.length + 1);
    double[] numbers = Arrays.copyOf(start, start.length + 1);
    numbers[start.length] = number;
    return numbers;
  }
}

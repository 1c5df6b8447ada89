package dev.poolsight.agent.decode.otlp;

import dev.poolsight.agent.decode.wire.DropCause;
import dev.poolsight.agent.decode.wire.Labels;
import dev.poolsight.agent.decode.wire.Limits;

/** The numbers of one OTLP data point of any type, as either encoding fills them in. */
final class OtlpPoint {
  static final double[] NONE = new double[0];

  Labels labels = Labels.NONE;
  long startNanos;
  long timeNanos;
  long flags;

  /** The value of a gauge or a sum, or the sum of a histogram or a summary. */
  double value;

  boolean hasValue;
  double count;

  /** For each bucket by itself; of an exponential histogram, the positive ones. */
  double[] bucketCounts = NONE;

  double[] bounds = NONE;
  int scale;
  int offset;

  /** Each quantile, then its value. */
  double[] quantiles = NONE;

  /** Nothing else in a stale point is set, and its zeros would look like a counter reset. */
  boolean isStale() {
    return (flags & 1) != 0;
  }

  static void checkBuckets(int count) {
    if (count > Limits.BUCKETS) {
      throw DropCause.TOO_LARGE.fault("over " + Limits.BUCKETS + " buckets");
    }
  }
}

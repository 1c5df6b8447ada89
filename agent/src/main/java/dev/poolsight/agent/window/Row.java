package dev.poolsight.agent.window;

import dev.poolsight.agent.decode.Sample;
import java.util.Arrays;

/** The points of a replica that carry about the same time, by column. NaN is "not seen". */
final class Row {
  long timeMillis;
  final long arrivalMillis;
  long deltaStartMillis = Sample.NO_TIME;
  double[] values;

  /** One series had two different values here: two processes look like one. */
  boolean contradictory;

  /** Series of the request timer were dropped here, so its totals would be too low. */
  boolean overflowed;

  Row(long timeMillis, long arrivalMillis, int columns) {
    this.timeMillis = timeMillis;
    this.arrivalMillis = arrivalMillis;
    this.values = new double[columns];
    Arrays.fill(values, Double.NaN);
  }

  /** NaN also for column -1. */
  double get(int column) {
    return column >= 0 && column < values.length ? values[column] : Double.NaN;
  }

  boolean has(int column) {
    return !Double.isNaN(get(column));
  }

  void set(int column, double value) {
    if (column >= values.length) {
      int old = values.length;
      values = Arrays.copyOf(values, column + 1 + column / 8);
      Arrays.fill(values, old, values.length, Double.NaN);
    }
    values[column] = value;
  }

  Row copy() {
    Row copy = new Row(timeMillis, arrivalMillis, 0);
    copy.deltaStartMillis = deltaStartMillis;
    copy.values = values.clone();
    copy.contradictory = contradictory;
    copy.overflowed = overflowed;
    return copy;
  }
}

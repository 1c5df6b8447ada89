package dev.poolsight.agent.window.table;

import dev.poolsight.agent.decode.Sample;
import java.util.Arrays;
import java.util.List;

/** The points of a replica that carry about the same time, by column. NaN is "not seen". */
public final class Row {
  public long timeMillis;
  public final long arrivalMillis;
  public long deltaStartMillis = Sample.NO_TIME;
  public double[] values;

  /** One series had two different values here: two processes look like one. */
  public boolean contradictory;

  /** Series of the request timer were dropped here, so its totals would be too low. */
  public boolean overflowed;

  /** The fingerprints of the batches whose {@link Crowd} has been summed in here. */
  public List<Integer> pooledParts = List.of();

  public Row(long timeMillis, long arrivalMillis, int columns) {
    this.timeMillis = timeMillis;
    this.arrivalMillis = arrivalMillis;
    this.values = new double[columns];
    Arrays.fill(values, Double.NaN);
  }

  /** NaN also for column -1. */
  public double get(int column) {
    return column >= 0 && column < values.length ? values[column] : Double.NaN;
  }

  public boolean has(int column) {
    return !Double.isNaN(get(column));
  }

  public void set(int column, double value) {
    if (column >= values.length) {
      int old = values.length;
      values = Arrays.copyOf(values, column + 1 + column / 8);
      Arrays.fill(values, old, values.length, Double.NaN);
    }
    values[column] = value;
  }

  public Row copy() {
    Row copy = new Row(timeMillis, arrivalMillis, 0);
    copy.deltaStartMillis = deltaStartMillis;
    copy.values = values.clone();
    copy.contradictory = contradictory;
    copy.overflowed = overflowed;
    return copy;
  }
}

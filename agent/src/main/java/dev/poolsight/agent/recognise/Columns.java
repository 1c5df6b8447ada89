package dev.poolsight.agent.recognise;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The facts of one pool over consecutive intervals: a column for each fact, NaN where unknown. */
public final class Columns {
  private final double[] seconds;
  private final double[] unknown;
  private final double[] @Nullable [] facts;
  private final int[] seriesCounts;
  private final double[] largestSeriesTotals;

  /** The lengths of the intervals are NaN where they are no basis for a rate. */
  public Columns(int slots, double[] seconds) {
    this.seconds = seconds;
    this.facts = new double[slots][];
    this.seriesCounts = new int[slots];
    this.largestSeriesTotals = new double[slots];
    this.unknown = new double[seconds.length];
    Arrays.fill(unknown, Double.NaN);
  }

  public int length() {
    return seconds.length;
  }

  public boolean has(int slot) {
    return facts[slot] != null;
  }

  /** The column, which the caller must not change unless it has {@link #set} it. */
  public double[] get(int slot) {
    double[] column = facts[slot];
    return column == null ? unknown : column;
  }

  @SuppressWarnings("ReferenceEquality") // The one shared column stands for "absent".
  public void set(int slot, double[] column) {
    facts[slot] = column == unknown ? null : column;
  }

  /** Whether any interval has a value. */
  public boolean isKnown(int slot) {
    if (has(slot)) {
      for (double value : get(slot)) {
        if (!Double.isNaN(value)) {
          return true;
        }
      }
    }
    return false;
  }

  /** Notes that one more series is summed into the fact. */
  public void countSeries(int slot) {
    seriesCounts[slot]++;
  }

  /** Notes what one of the fact's series adds up to over all the intervals. */
  public void noteSeriesTotal(int slot, double total) {
    largestSeriesTotals[slot] = Math.max(largestSeriesTotals[slot], total);
  }

  /** How many series as large as its largest the fact amounts to; NaN if it is all 0. */
  double spread(int slot) {
    double total = Arrays.stream(get(slot)).filter(value -> value > 0).sum();
    return largestSeriesTotals[slot] > 0 ? total / largestSeriesTotals[slot] : Double.NaN;
  }

  int seriesCount(int slot) {
    return seriesCounts[slot];
  }

  double[] seconds() {
    return seconds;
  }

  double[] constant(double value) {
    if (Double.isNaN(value)) {
      return unknown;
    }
    double[] column = new double[seconds.length];
    Arrays.fill(column, value);
    return column;
  }
}

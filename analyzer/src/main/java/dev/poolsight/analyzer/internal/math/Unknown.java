package dev.poolsight.analyzer.internal.math;

/** An unknown figure is NaN, so that it spoils any sum that does not allow for it. */
public final class Unknown {
  private Unknown() {}

  /** For a term that may be left out of a sum where it is not reported. */
  public static double orZero(double value) {
    return Double.isNaN(value) ? 0 : value;
  }
}

package dev.poolsight.benchmarks.scorecard.gate;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.function.DoubleUnaryOperator;

/**
 * One measured number, and what counts as worse.
 *
 * @param name a path, whose first step is the part that measures it
 * @param tolerance how much further from the best than the baseline it may lie
 */
public record Figure(String name, double value, Best best, double tolerance) {
  private static final int DECIMALS = 4;

  /** Which values are wanted. The shortfall grows as a value gets worse. */
  public record Best(String words, DoubleUnaryOperator shortfall) {}

  /** Rounds the value as the baseline's file does, so that an unchanged figure compares equal. */
  public Figure {
    value = Double.parseDouble(text(value));
  }

  public static Figure lowerIsBetter(String name, double value, double tolerance) {
    return new Figure(name, value, new Best("lower", of -> of), tolerance);
  }

  public static Figure higherIsBetter(String name, double value, double tolerance) {
    return new Figure(name, value, new Best("higher", of -> -of), tolerance);
  }

  /** Any value in the band is as good as any other; outside it, further is worse. */
  public static Figure inBand(
      String name, double value, double low, double high, double tolerance) {
    DoubleUnaryOperator outside = of -> Math.max(0, Math.max(low - of, of - high));
    return new Figure(name, value, new Best(text(low) + " to " + text(high), outside), tolerance);
  }

  /** Something that, once true, must stay true. */
  public static Figure holds(String name, boolean value) {
    return higherIsBetter(name, value ? 1 : 0, 0);
  }

  static String text(double value) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value)
            .setScale(DECIMALS, RoundingMode.HALF_EVEN)
            .stripTrailingZeros()
            .toPlainString()
        : Double.toString(value);
  }

  boolean worseThan(double baseline) {
    return exceedsTolerance(shortfall(value), shortfall(baseline));
  }

  boolean betterThan(double baseline) {
    return exceedsTolerance(shortfall(baseline), shortfall(value));
  }

  String rule() {
    return "best " + best.words + ", tolerance " + text(tolerance);
  }

  private boolean exceedsTolerance(double shortfall, double other) {
    // The nudge keeps a change of exactly the tolerance from failing on a rounding error.
    return shortfall > other + tolerance + 1e-9;
  }

  /** A figure that could not be worked out is the worst of all. */
  private double shortfall(double of) {
    return Double.isNaN(of) ? Double.POSITIVE_INFINITY : best.shortfall.applyAsDouble(of);
  }
}

package dev.poolsight.analyzer.internal.math;

import dev.poolsight.analyzer.InvalidModelException;
import java.math.BigDecimal;
import java.math.MathContext;

/** Range checks. They are written so that NaN fails them. */
public final class Require {
  /** Products and quotients of a few values in this range stay far from overflow. */
  public static final double SMALLEST = 1e-12;

  public static final double LARGEST = 1e12;

  private Require() {}

  public static void positive(String field, double value) {
    if (!(value >= SMALLEST && value <= LARGEST)) {
      throw new InvalidModelException(
          field, "must be positive, from 1e-12 to 1e12, but is " + text(value));
    }
  }

  public static void nonNegative(String field, double value) {
    if (!(value >= 0 && value <= LARGEST)) {
      throw new InvalidModelException(field, "must be from 0 to 1e12, but is " + text(value));
    }
  }

  public static void between(String field, long value, long least, long most) {
    if (value < least) {
      throw new InvalidModelException(field, "must be at least " + least + ", but is " + value);
    }
    if (value > most) {
      throw new InvalidModelException(field, "is " + value + ", above the limit of " + most);
    }
  }

  public static void count(String field, int entries, int most) {
    if (entries < 1 || entries > most) {
      throw new InvalidModelException(
          field, "must have from 1 to " + most + " entries, but has " + entries);
    }
  }

  public static void fraction(String field, double value) {
    if (!(value > 0 && value < 1)) {
      throw new InvalidModelException(field, "must be above 0 and below 1, but is " + text(value));
    }
  }

  /** A number for a message: six significant digits, whatever the locale. */
  public static String text(double value) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(6)).stripTrailingZeros();
    return Math.abs(value) < 1e12 && rounded.scale() < 12
        ? rounded.toPlainString()
        : rounded.toString();
  }
}

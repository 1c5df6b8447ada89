package dev.poolsight.analyzer.internal.observe;

import java.util.Arrays;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Immutable values by {@link Measure}. What was not measured reads as NaN, so that it spoils any
 * arithmetic that forgets to check, where 0 would give a confident wrong answer.
 */
public final class Readings {
  private static final Measure[] MEASURES = Measure.values();

  public static final Readings NONE = builder().build();

  // A fleet holds millions of these, so only the measures that are present take space.
  private final long present;
  private final double[] values;

  private Readings(long present, double[] values) {
    this.present = present;
    this.values = values;
  }

  public static Builder builder() {
    return new Builder();
  }

  public Builder toBuilder() {
    Builder builder = builder();
    for (Measure measure : MEASURES) {
      builder.set(measure, get(measure));
    }
    return builder;
  }

  public boolean has(Measure measure) {
    return (present & bit(measure)) != 0;
  }

  public double get(Measure measure) {
    return getOr(measure, Double.NaN);
  }

  public double getOr(Measure measure, double fallback) {
    return has(measure) ? values[Long.bitCount(present & (bit(measure) - 1))] : fallback;
  }

  /** The sums of the two, where either has the measure. */
  public Readings plus(Readings other) {
    Builder sum = builder();
    for (Measure measure : MEASURES) {
      if (has(measure) || other.has(measure)) {
        sum.set(measure, getOr(measure, 0) + other.getOr(measure, 0));
      }
    }
    return sum.build();
  }

  @SuppressWarnings("EnumOrdinal") // Never stored: it only numbers the bits of this process.
  private static long bit(Measure measure) {
    return 1L << measure.ordinal();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Readings that
        && present == that.present
        && Arrays.equals(values, that.values);
  }

  @Override
  public int hashCode() {
    return 31 * Long.hashCode(present) + Arrays.hashCode(values);
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ", "{", "}");
    for (Measure measure : MEASURES) {
      if (has(measure)) {
        text.add(measure + "=" + get(measure));
      }
    }
    return text.toString();
  }

  /** Collects values; {@link #build} leaves it empty, ready for the next interval. */
  public static final class Builder {
    private final double[] values = new double[MEASURES.length];
    private long present;

    private Builder() {}

    /** Sets a value. NaN leaves the measure unknown. */
    public Builder set(Measure measure, double value) {
      long bit = bit(measure);
      values[Long.numberOfTrailingZeros(bit)] = value;
      present = Double.isNaN(value) ? present & ~bit : present | bit;
      return this;
    }

    public Readings build() {
      double[] packed = new double[Long.bitCount(present)];
      int next = 0;
      for (long rest = present; rest != 0; rest &= rest - 1) {
        packed[next++] = values[Long.numberOfTrailingZeros(rest)];
      }
      Readings built = new Readings(present, packed);
      present = 0;
      return built;
    }
  }
}

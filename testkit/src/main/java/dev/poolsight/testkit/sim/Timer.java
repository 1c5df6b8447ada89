package dev.poolsight.testkit.sim;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A count and a sum of durations, with Micrometer's histogram buckets when asked for. */
final class Timer {
  static final double[] BOUNDS_SECONDS = bounds();

  /** Durations in each bucket alone; the last has no bound. Empty without a histogram. */
  final long[] buckets;

  long count;
  double sumSeconds;

  Timer(boolean histogram) {
    buckets = new long[histogram ? BOUNDS_SECONDS.length + 1 : 0];
  }

  static double wholeMillis(double seconds) {
    // The nudge keeps a constant 5 ms from reading as 4.999... and losing a whole millisecond.
    return Math.floor(seconds * 1000 + 1e-6) / 1000;
  }

  void add(double seconds) {
    count++;
    sumSeconds += seconds;
    if (buckets.length > 0) {
      int found = Arrays.binarySearch(BOUNDS_SECONDS, seconds);
      buckets[found >= 0 ? found : -found - 1]++;
    }
  }

  /** Nine even steps between powers of four nanoseconds, from 1 ms to 30 s. */
  private static double[] bounds() {
    List<Double> bounds = new ArrayList<>(List.of(0.001, 30.0));
    for (long power = 1L << 20; power < 30e9; power *= 4) {
      for (int step = 0; step < 9; step++) {
        long nanos = power + step * (power / 3);
        if (nanos < 30e9) {
          bounds.add((double) nanos / 1e9);
        }
      }
    }
    return bounds.stream().mapToDouble(Double::doubleValue).sorted().toArray();
  }
}

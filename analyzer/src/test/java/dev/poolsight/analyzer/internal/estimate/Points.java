package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;

/** Five-second means of exponential holds, at known loads and with known expectations. */
final class Points {
  static final int SLOTS = 20;

  private Points() {}

  static List<LoadPoint> of(
      long seed, int count, IntToDoubleFunction offered, IntToDoubleFunction seconds) {
    SplittableRandom random = new SplittableRandom(seed);
    List<LoadPoint> points = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      double expected = seconds.applyAsDouble(i);
      double holds = 5 * Math.min(offered.applyAsDouble(i), SLOTS / expected);
      double mean = expected * (1 + random.nextGaussian() / Math.sqrt(holds));
      boolean full = offered.applyAsDouble(i) * expected >= SLOTS;
      double perSecond =
          full ? SLOTS / mean : (holds + Math.sqrt(holds) * random.nextGaussian()) / 5;
      points.add(new LoadPoint(5_000L * (i + 1), 5, perSecond, mean, 5 * perSecond, SLOTS, full));
    }
    return points;
  }

  /** 10 ms, and then an M/M/1 queue that serves 100 a second. */
  static double behindLock(double perSecond) {
    return 0.01 + 1 / (100 - perSecond);
  }
}

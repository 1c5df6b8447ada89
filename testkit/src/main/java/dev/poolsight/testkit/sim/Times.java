package dev.poolsight.testkit.sim;

import java.util.SplittableRandom;

/** A distribution of durations. */
@FunctionalInterface
public interface Times {
  double sampleSeconds(SplittableRandom random);

  static Times constant(double seconds) {
    return random -> seconds;
  }

  static Times exponential(double meanSeconds) {
    // Not the JDK's nextExponential, whose sequence differs between releases.
    return random -> -meanSeconds * Math.log(1 - random.nextDouble());
  }

  /** Even between half the mean and one and a half times it. */
  static Times uniform(double meanSeconds) {
    return random -> meanSeconds * (0.5 + random.nextDouble());
  }

  /** Variability is the squared coefficient of variation. */
  static Times lognormal(double meanSeconds, double variability) {
    double variance = Math.log1p(variability);
    double sigma = Math.sqrt(variance);
    return random -> {
      double radius = Math.sqrt(-2 * Math.log(1 - random.nextDouble()));
      double normal = radius * Math.cos(2 * Math.PI * random.nextDouble());
      return meanSeconds * Math.exp(sigma * normal - variance / 2);
    };
  }

  /** Cache hits and misses: one in ten takes ten times as long as the rest. */
  static Times bimodal(double meanSeconds) {
    Times fast = uniform(meanSeconds / 1.9);
    return random -> fast.sampleSeconds(random) * (random.nextInt(10) == 0 ? 10 : 1);
  }
}

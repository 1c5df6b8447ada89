package dev.poolsight.demo.service;

import java.util.random.RandomGenerator;

/** How the time of a step varies around its mean. */
public enum Distribution {
  CONSTANT,
  EXPONENTIAL,
  /** With a log standard deviation of 1, so a squared coefficient of variation of 1.72. */
  LOGNORMAL;

  double draw(double mean, RandomGenerator random) {
    return switch (this) {
      case CONSTANT -> mean;
      case EXPONENTIAL -> mean * random.nextExponential();
      case LOGNORMAL -> mean * Math.exp(random.nextGaussian() - 0.5);
    };
  }
}

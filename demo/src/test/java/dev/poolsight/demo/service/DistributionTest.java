package dev.poolsight.demo.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DistributionTest {
  /** A lognormal's squared coefficient of variation is exp(sigma squared) - 1. */
  @ParameterizedTest
  @CsvSource({"CONSTANT,0", "EXPONENTIAL,1", "LOGNORMAL,1.718"})
  void drawsHaveTheStatedMeanAndVariability(Distribution distribution, double variability) {
    SplittableRandom random = new SplittableRandom(1);
    double[] draws =
        DoubleStream.generate(() -> distribution.draw(20, random)).limit(500_000).toArray();
    double mean = Arrays.stream(draws).average().orElseThrow();
    double meanSquare = Arrays.stream(draws).map(x -> x * x).average().orElseThrow();
    assertThat(mean).isCloseTo(20, within(0.2));
    assertThat(meanSquare / (mean * mean) - 1).isCloseTo(variability, within(0.08));
  }
}

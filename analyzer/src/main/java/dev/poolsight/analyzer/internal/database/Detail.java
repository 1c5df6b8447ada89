package dev.poolsight.analyzer.internal.database;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** What is compared of two series. Unknown points are NaN, before and after. */
enum Detail {
  /**
   * The chance ups and downs of single scrapes, between the response's steps. A whole fleet rises
   * and falls together, but only a cause shares these with its effect.
   */
  FLUCTUATIONS,

  /**
   * Steps and ramps too. The series are prewhitened by the response's autocorrelation, or one slow
   * drift would count as many agreeing points.
   */
  CHANGES;

  /** Two stretches whose means differ by this many standard errors have a step between them. */
  private static final double STEP_SIGMAS = 3;

  /** Longer stretches are halved, which takes out drifts too slow to pass for steps. */
  private static final int MAX_STRETCH = 12;

  /** The median distance between two normal values, in standard deviations. */
  private static final double MEDIAN_DISTANCE = 0.954;

  /**
   * What is applied to the response, and to every series that it is compared with.
   *
   * @param means how many it takes out, each of which uses up a point
   */
  record Filter(UnaryOperator<double[]> apply, int means) {}

  private record Stretch(int from, int to) {}

  Filter filterFor(double[] response) {
    if (this == CHANGES) {
      double autocorrelation = autocorrelation(response);
      return new Filter(values -> whitened(values, autocorrelation), 1);
    }
    List<Stretch> stretches = new ArrayList<>();
    split(response, 0, response.length, noise(response), stretches);
    return new Filter(values -> lessMeans(values, stretches), stretches.size());
  }

  /**
   * Binary segmentation. The scrape on each side of a step may hold part of it, and is left out.
   */
  private static void split(double[] values, int from, int to, double noise, List<Stretch> found) {
    if (to - from < 2) {
      return;
    }
    int step = -1;
    double most = STEP_SIGMAS * noise;
    for (int at = from + 1; at < to; at++) {
      double apart =
          Math.abs(mean(values, from, at) - mean(values, at, to))
              / Math.sqrt(1.0 / (at - from) + 1.0 / (to - at));
      if (apart > most) {
        most = apart;
        step = at;
      }
    }
    if (step >= 0) {
      split(values, from, step - 1, noise, found);
      split(values, step + 1, to, noise, found);
    } else if (to - from > MAX_STRETCH) {
      split(values, from, (from + to) / 2, noise, found);
      split(values, (from + to) / 2, to, noise, found);
    } else {
      found.add(new Stretch(from, to));
    }
  }

  /** The standard deviation of a point, by the median difference of neighbours. */
  private static double noise(double[] values) {
    double[] distances =
        IntStream.range(1, values.length)
            .mapToDouble(i -> Math.abs(values[i] - values[i - 1]))
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    return distances.length == 0 ? 0 : distances[distances.length / 2] / MEDIAN_DISTANCE;
  }

  private static double[] lessMeans(double[] values, List<Stretch> stretches) {
    double[] left = new double[values.length];
    Arrays.fill(left, Double.NaN);
    for (Stretch stretch : stretches) {
      double mean = mean(values, stretch.from, stretch.to);
      for (int i = stretch.from; i < stretch.to; i++) {
        left[i] = values[i] - mean;
      }
    }
    return left;
  }

  private static double[] whitened(double[] values, double autocorrelation) {
    double[] changes = new double[values.length];
    Arrays.setAll(changes, i -> i == 0 ? Double.NaN : values[i] - autocorrelation * values[i - 1]);
    return changes;
  }

  private static double autocorrelation(double[] values) {
    double mean = mean(values, 0, values.length);
    double lagged = 0;
    double squares = 0;
    for (int i = 0; i < values.length; i++) {
      double product = i == 0 ? 0 : (values[i] - mean) * (values[i - 1] - mean);
      lagged += Double.isNaN(product) ? 0 : product;
      squares += Double.isNaN(values[i]) ? 0 : Math.pow(values[i] - mean, 2);
    }
    return lagged > 0 ? lagged / squares : 0;
  }

  private static double mean(double[] values, int from, int to) {
    double sum = 0;
    int count = 0;
    for (int i = from; i < to; i++) {
      if (!Double.isNaN(values[i])) {
        sum += values[i];
        count++;
      }
    }
    return sum / count;
  }
}

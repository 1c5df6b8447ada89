package dev.poolsight.analyzer.internal.database;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * How well each of several series explains a response, given those that have been taken out
 * (forward selection by Gram-Schmidt).
 *
 * @param <K> names a series
 */
final class PartialCorrelation<K> {
  /** With fewer points than this beyond those that the fit uses up, nothing can be told. */
  private static final int LEAST_SPARE_POINTS = 3;

  /** A series with less than this share of its spread left has been explained away. */
  private static final double LEAST_LEFT_RATIO = 1e-9;

  /** Rounding, and scrapes a moment apart, leave this share unexplained even of a true cause. */
  private static final double LEAST_UNEXPLAINED_RATIO = 1e-3;

  private final double[] known;
  private final UnaryOperator<double[]> filter;
  private final double[] response;
  private final Map<K, double[]> series = new HashMap<>();
  private final int points;
  private int taken;

  /** The response has NaN where it is unknown, and so may the series. */
  PartialCorrelation(double[] observed, Detail detail) {
    Detail.Filter chosen = detail.filterFor(observed);
    filter = chosen.apply();
    known = filter.apply(observed);
    response = centred(known);
    points = (int) Arrays.stream(known).filter(Double::isFinite).count() - chosen.means();
  }

  /** Adds a series over the same spans. All are added before any is taken out. */
  void add(K key, double[] values) {
    double[] filtered = filter.apply(values);
    Arrays.setAll(filtered, i -> Double.isNaN(known[i]) ? Double.NaN : filtered[i]);
    series.put(key, centred(filtered));
  }

  /** The log of the likelihood ratio that the response rises with this series; 0 if it falls. */
  double evidence(K key) {
    return fit(key, List.of()).evidence();
  }

  /** How the response follows a series, if these others were taken out first. */
  Fit fit(K key, Collection<K> others) {
    double[] values = series.get(key);
    if (values == null) {
      return new Fit(Double.NaN, 0);
    }
    double[] left = response;
    List<double[]> basis = new ArrayList<>();
    for (K other : others) {
      double[] given = other.equals(key) ? null : series.get(other);
      if (given != null) {
        for (double[] earlier : basis) {
          given = without(given, earlier);
        }
        basis.add(given);
        values = without(values, given);
        left = without(left, given);
      }
    }
    // The slope uses up a point too.
    return new Fit(correlation(values, left), points - taken - basis.size() - 1);
  }

  /** A correlation, NaN if either series is flat, and the points that were left to judge it by. */
  record Fit(double correlation, int sparePoints) {
    double evidence() {
      return sparePoints >= LEAST_SPARE_POINTS && correlation > 0
          ? -sparePoints
              / 2.0
              * Math.log(Math.max(LEAST_UNEXPLAINED_RATIO, 1 - correlation * correlation))
          : 0;
    }
  }

  /** Leaves only what this series does not explain. */
  void takeOut(K key) {
    double[] given = series.remove(key);
    if (given != null) {
      series.replaceAll((unused, values) -> without(values, given));
      System.arraycopy(without(response, given), 0, response, 0, response.length);
      taken++;
    }
  }

  /** An unknown point becomes the mean, where it speaks neither for a link nor against. */
  private static double[] centred(double[] values) {
    double sum = 0;
    double squares = 0;
    int count = 0;
    for (double value : values) {
      if (!Double.isNaN(value)) {
        sum += value;
        squares += value * value;
        count++;
      }
    }
    double[] centred = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      centred[i] = Double.isNaN(values[i]) ? 0 : values[i] - sum / count;
    }
    return zeroIfRounding(centred, squares);
  }

  private static double[] without(double[] values, double[] given) {
    double spread = dot(given, given);
    double slope = spread > 0 ? dot(values, given) / spread : 0;
    double[] left = new double[values.length];
    Arrays.setAll(left, i -> values[i] - slope * given[i]);
    return zeroIfRounding(left, dot(values, values));
  }

  private static double[] zeroIfRounding(double[] left, double squaresBefore) {
    return dot(left, left) > LEAST_LEFT_RATIO * squaresBefore ? left : new double[left.length];
  }

  /** NaN if either does not vary. */
  private static double correlation(double[] one, double[] other) {
    return dot(one, other) / Math.sqrt(dot(one, one) * dot(other, other));
  }

  private static double dot(double[] one, double[] other) {
    double sum = 0;
    for (int i = 0; i < one.length; i++) {
      sum += one[i] * other[i];
    }
    return sum;
  }
}

package dev.poolsight.analyzer.internal.database;

import java.util.Arrays;
import java.util.HashMap;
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

  /** With this many points, a correlation of 0.7 is seldom missed. */
  private static final int POINTS_TO_TELL = 16;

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
    double[] values = series.get(key);
    return values == null ? 0 : evidenceOf(correlation(values, response), taken);
  }

  /** Whether the series varies, over enough points, for a lack of evidence to mean something. */
  boolean canTell(K key) {
    double[] values = series.get(key);
    return values != null
        && points - taken >= POINTS_TO_TELL
        && dot(values, values) * dot(response, response) > 0;
  }

  /** The evidence if the other series were taken out first. */
  double evidenceBeside(K key, K other) {
    double[] values = series.get(key);
    double[] given = series.get(other);
    return values == null || given == null
        ? evidence(key)
        : evidenceOf(correlation(without(values, given), without(response, given)), taken + 1);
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

  private double evidenceOf(double correlation, int used) {
    // The slope uses up a point.
    int spare = points - used - 1;
    return spare >= LEAST_SPARE_POINTS && correlation > 0
        ? -spare / 2.0 * Math.log(Math.max(LEAST_UNEXPLAINED_RATIO, 1 - correlation * correlation))
        : 0;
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

package dev.poolsight.analyzer.internal.math;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;

/**
 * Linear regression with an independent normal prior and bounds on each coefficient, so that it has
 * an answer, and an honest error, however collinear the columns are. The noise is known only up to
 * a scale, which the residuals give.
 */
public final class BayesianRegression {
  /** Each pass refits the scale, the outliers' weights and which bounds hold. */
  private static final int PASSES = 4;

  /** Degrees of freedom of the Student's t that keeps a wild point from deciding. */
  private static final double TAILS = 6;

  /** The stated variances count as this many points in the scale. */
  private static final double PRIOR_POINTS = 1;

  /** The precision that holds a coefficient at a bound, against its prior's 1. */
  private static final double PINNED = 1e12;

  /** What is believed of one coefficient. With no error it is taken as known. */
  public record Prior(double mean, double error, double least, double most) {}

  private final List<Prior> priors;
  private final int size;

  // In units of the priors' errors, about their means, which keeps the system well conditioned.
  private final List<double[]> rows = new ArrayList<>();
  private double[] standardised;
  private double[][] covariance;

  public BayesianRegression(List<Prior> priors) {
    this.priors = List.copyOf(priors);
    size = priors.size();
    standardised = new double[size];
    covariance = new double[size][size];
  }

  /** Adds points in the order of their time. One that is not finite is skipped. */
  public void add(double[] x, double y, double variance) {
    double[] row = new double[size + 1];
    double weight = 1 / Math.sqrt(variance);
    row[size] = y * weight;
    for (int j = 0; j < size; j++) {
      row[j] = x[j] * priors.get(j).error * weight;
      row[size] -= x[j] * priors.get(j).mean * weight;
    }
    if (weight > 0 && Double.isFinite(Arrays.stream(row).map(value -> value * value).sum())) {
      rows.add(row);
    }
  }

  /** Call once, after the last point. */
  public void solve() {
    double[] weights = new double[rows.size()];
    Arrays.fill(weights, 1);
    boolean[] pins = new boolean[size];
    for (int pass = 1; pass <= PASSES; pass++) {
      double[][] precision = new double[size][size];
      double[] moments = new double[size];
      accumulate(weights, precision, moments);
      // A bound moves the estimate, but is not allowed to make it look surer.
      covariance = inverse(precision);
      standardised = MatrixUtils.createRealMatrix(covariance).operate(moments);
      if (pass < PASSES) {
        reweigh(weights);
      } else {
        for (int pinned = 0; pinned < size && pinWorst(precision, moments, pins); pinned++) {
          standardised = MatrixUtils.createRealMatrix(inverse(precision)).operate(moments);
        }
      }
    }
  }

  public double coefficient(int index) {
    Prior prior = priors.get(index);
    return Math.max(prior.least, Math.min(prior.most, unbounded(index)));
  }

  /** The variance of a weighted sum of the first coefficients. */
  public double variance(double[] weights) {
    double sum = 0;
    for (int j = 0; j < weights.length; j++) {
      for (int k = 0; k < weights.length; k++) {
        sum +=
            weights[j] * priors.get(j).error * covariance[j][k] * priors.get(k).error * weights[k];
      }
    }
    return Math.max(0, sum);
  }

  private double unbounded(int index) {
    return priors.get(index).mean + priors.get(index).error * standardised[index];
  }

  private void accumulate(double[] weights, double[][] precision, double[] moments) {
    for (int i = 0; i < weights.length; i++) {
      double[] row = rows.get(i);
      for (int j = 0; j < size; j++) {
        double weighted = weights[i] * row[j];
        moments[j] += weighted * row[size];
        for (int k = 0; k <= j; k++) {
          precision[j][k] += weighted * row[k];
        }
      }
    }
    for (int j = 0; j < size; j++) {
      precision[j][j] += 1 + precision[j][j] / PINNED;
      for (int k = 0; k < j; k++) {
        precision[k][j] = precision[j][k];
      }
    }
  }

  private void reweigh(double[] weights) {
    double[] residuals = new double[weights.length];
    Autocorrelation runs = new Autocorrelation();
    for (int i = 0; i < residuals.length; i++) {
      residuals[i] = rows.get(i)[size];
      for (int j = 0; j < size; j++) {
        residuals[i] -= rows.get(i)[j] * standardised[j];
      }
      runs.add(residuals[i]);
    }
    double fitted = 0;
    for (int j = 0; j < size; j++) {
      fitted += 1 - covariance[j][j];
    }
    double scale =
        (PRIOR_POINTS + runs.sumOfSquares())
            / (PRIOR_POINTS + Math.max(0, residuals.length - fitted));
    double independent = runs.independentRatio();
    for (int i = 0; i < residuals.length; i++) {
      weights[i] = independent * TAILS / (TAILS * scale + residuals[i] * residuals[i]);
    }
  }

  /** Holds the coefficient that is furthest out of its bounds at the bound, if any is. */
  private boolean pinWorst(double[][] precision, double[] moments, boolean[] pins) {
    int worst = -1;
    double furthest = 0;
    for (int j = 0; j < size; j++) {
      double beyond = Math.abs(unbounded(j) - coefficient(j)) / priors.get(j).error;
      if (!pins[j] && beyond > furthest && Double.isFinite(beyond)) {
        worst = j;
        furthest = beyond;
      }
    }
    if (worst >= 0) {
      pins[worst] = true;
      double bound = (coefficient(worst) - priors.get(worst).mean) / priors.get(worst).error;
      double hold = PINNED * precision[worst][worst];
      precision[worst][worst] += hold;
      moments[worst] += hold * bound;
    }
    return worst >= 0;
  }

  private static double[][] inverse(double[][] precision) {
    return new CholeskyDecomposition(MatrixUtils.createRealMatrix(precision), 0, 0)
        .getSolver()
        .getInverse()
        .getData();
  }
}

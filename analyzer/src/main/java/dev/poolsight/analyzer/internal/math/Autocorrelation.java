package dev.poolsight.analyzer.internal.math;

/** How alike neighbouring residuals are. Those that run in stretches are worth fewer points. */
public final class Autocorrelation {
  /** Residuals that are all alike still count as a few: at this correlation, a ninth. */
  private static final double MAX_CORRELATION = 0.8;

  private double squares;
  private double products;
  private double before;

  /** Adds residuals in the order of their time. */
  public void add(double residual) {
    squares += residual * residual;
    products += residual * before;
    before = residual;
  }

  public double sumOfSquares() {
    return squares;
  }

  /** The effective sample size over the number of residuals, for a first-order autoregression. */
  public double independentRatio() {
    double correlation = products > 0 ? Math.min(MAX_CORRELATION, products / squares) : 0;
    return (1 - correlation) / (1 + correlation);
  }
}

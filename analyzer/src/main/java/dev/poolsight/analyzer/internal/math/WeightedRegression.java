package dev.poolsight.analyzer.internal.math;

/** A straight line by weighted least squares. Add the points, then read the results. */
public final class WeightedRegression {
  private int points;
  private double weight;
  private double meanX;
  private double meanY;
  private double spreadXx;
  private double spreadXy;
  private double spreadYy;

  /** Skips a point that is not finite. Updates are Welford's, since loads can be huge and flat. */
  public void add(double x, double y, double pointWeight) {
    if (!(pointWeight > 0) || !Double.isFinite(x + y + pointWeight)) {
      return;
    }
    points++;
    weight += pointWeight;
    double dx = x - meanX;
    double dy = y - meanY;
    meanX += dx * pointWeight / weight;
    meanY += dy * pointWeight / weight;
    spreadXx += pointWeight * dx * (x - meanX);
    spreadXy += pointWeight * dx * (y - meanY);
    spreadYy += pointWeight * dy * (y - meanY);
  }

  public int points() {
    return points;
  }

  public double weight() {
    return weight;
  }

  public double meanX() {
    return meanX;
  }

  public double meanY() {
    return meanY;
  }

  public double spreadX() {
    return spreadXx;
  }

  public double spreadY() {
    return spreadYy;
  }

  public double slope() {
    return spreadXx > 1e-12 * weight * meanX * meanX ? spreadXy / spreadXx : 0;
  }

  public double at(double x) {
    return meanY + slope() * (x - meanX);
  }

  /** The variance, about the line, of a point of weight 1. Infinite until three points tell it. */
  public double scatter() {
    return points < 3
        ? Double.POSITIVE_INFINITY
        : Math.max(0, spreadYy - slope() * spreadXy) / (points - 2);
  }

  /** The slope in standard errors. */
  public double slopeScore() {
    return slope() == 0 ? 0 : slope() / Math.sqrt(scatter() / spreadXx);
  }

  public double errorAt(double x) {
    double error = Math.sqrt(scatter() * (1 / weight + (x - meanX) * (x - meanX) / spreadXx));
    return Double.isNaN(error) || slope() == 0 ? Double.POSITIVE_INFINITY : error;
  }
}

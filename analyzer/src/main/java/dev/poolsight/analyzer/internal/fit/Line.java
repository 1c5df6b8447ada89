package dev.poolsight.analyzer.internal.fit;

/** A straight line by weighted least squares. Add the points, then read the results. */
final class Line {
  private int points;
  private double weight;
  private double meanX;
  private double meanY;
  private double spreadXx;
  private double spreadXy;
  private double spreadYy;

  /** Skips a point that is not finite. Updates are Welford's, since loads can be huge and flat. */
  void add(double x, double y, double pointWeight) {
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

  int points() {
    return points;
  }

  double weight() {
    return weight;
  }

  double meanX() {
    return meanX;
  }

  double meanY() {
    return meanY;
  }

  double spreadX() {
    return spreadXx;
  }

  double slope() {
    return spreadXx > 1e-12 * weight * meanX * meanX ? spreadXy / spreadXx : 0;
  }

  double at(double x) {
    return meanY + slope() * (x - meanX);
  }

  /** The variance, about the line, of a point of weight 1. Infinite until three points tell it. */
  double scatter() {
    return points < 3
        ? Double.POSITIVE_INFINITY
        : Math.max(0, spreadYy - slope() * spreadXy) / (points - 2);
  }

  /** The slope in standard errors. */
  double slopeScore() {
    return slope() == 0 ? 0 : slope() / Math.sqrt(scatter() / spreadXx);
  }

  double errorAt(double x) {
    double error = Math.sqrt(scatter() * (1 / weight + (x - meanX) * (x - meanX) / spreadXx));
    return Double.isNaN(error) || slope() == 0 ? Double.POSITIVE_INFINITY : error;
  }
}

package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import dev.poolsight.analyzer.internal.math.WeightedRegression;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/**
 * Weighs holds that scatter as only a busy queue or a wild tail does. Under flat load there is no
 * rise to tell them apart by. But arrivals vary by chance from one scrape to the next, and only a
 * queue's times follow them.
 */
final class QueueScatter {
  /** The correlation of arrivals and mean time that a busy queue is taken to give: fitted. */
  private static final double CORRELATION = 0.4;

  /** Loads within this ratio are flat. Over a wider range, a queue would show as a rise. */
  private static final double FLAT_RATIO = 0.5;

  /** Fewer points lie near some line by chance. */
  private static final int LEAST_POINTS = 4;

  private QueueScatter() {}

  /**
   * The probability of a queue. The test is too weak to rule one out, so that always still fits.
   */
  static double probability(List<LoadPoint> points) {
    DoubleSummaryStatistics loads =
        points.stream().mapToDouble(LoadPoint::perSecond).summaryStatistics();
    WeightedRegression line = new WeightedRegression();
    points.forEach(point -> line.add(point.perSecond(), point.value(), point.count()));
    double score = line.slopeScore();
    if (loads.getMin() < FLAT_RATIO * loads.getMax()
        || !(score > 0)
        || points.size() < LEAST_POINTS) {
      return Priors.HIDDEN_IF_UNTESTED;
    }
    // A sample correlation is about normal, with a variance of 1 / (n - 1).
    double seen = score / Math.sqrt(score * score + points.size() - 2);

    double saving = (points.size() - 1) * CORRELATION * (2 * seen - CORRELATION);
    double prior = Priors.HIDDEN_IF_SCATTERED;
    return Math.max(
        Priors.HIDDEN_IF_UNTESTED,
        Math.min(
            Priors.MOST_FOR_SCATTER,
            Likelihood.probability(
                saving + Likelihood.ofProbability(1 - prior) - Likelihood.ofProbability(prior))));
  }
}

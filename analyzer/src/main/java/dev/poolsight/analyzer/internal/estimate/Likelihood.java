package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.LoadPoint;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * Costs of measured times: -2 ln of their density, less a constant for each.
 *
 * @param noise the squared coefficient of variation of one hold
 * @param doubt how many times the usual evidence an explanation needs
 */
record Likelihood(double noise, double doubt) {
  /** Even constant holds vary this much, by scheduling and by the timer's resolution. */
  private static final double LEAST_NOISE = 0.05;

  static Likelihood of(List<LoadPoint> points, double doubt) {
    return new Likelihood(Math.max(LEAST_NOISE, LoadPoint.noise(points)), doubt);
  }

  static double ofProbability(double probability) {
    return -2 * Math.log(probability);
  }

  static double ofResidual(double residual, double variance) {
    double tail = 1 + residual * residual / (Priors.TAILS * variance);
    return Math.log(variance) + (Priors.TAILS + 1) * Math.log(tail);
  }

  /** The cost of one explanation or the other. */
  static double either(double first, double second) {
    double least = Math.min(first, second);
    return Double.isInfinite(least)
        ? least
        : least - 2 * Math.log1p(Math.exp(-Math.abs(first - second) / 2));
  }

  /** The probability of an explanation that costs this much less than its only rival. */
  static double probability(double saving) {
    return 1 / (1 + Math.exp(-saving / 2));
  }

  /** The variance of a point, over the square of its expected value. */
  double relativeVariance(LoadPoint point) {
    return noise / point.count() + Priors.WANDER_RATIO * Priors.WANDER_RATIO;
  }

  /** The points' mean, in which no long stretch outweighs the wander between stretches. */
  double level(List<LoadPoint> points, ToDoubleFunction<LoadPoint> of) {
    double sum = 0;
    double weight = 0;
    for (LoadPoint point : points) {
      sum += of.applyAsDouble(point) / relativeVariance(point);
      weight += 1 / relativeVariance(point);
    }
    return sum / weight;
  }

  /** The share by which the points' times scatter beyond their noise. */
  double wander(List<LoadPoint> points) {
    double level = level(points, LoadPoint::value);
    double excess =
        level(
            points,
            point -> Math.min(1, Math.pow(point.value() / level - 1, 2)) - relativeVariance(point));
    return excess > 0 ? Math.sqrt(excess) : 0;
  }

  /** Times that depend on load mildly or not at all. */
  double ofSteady(List<LoadPoint> points) {
    double highest = points.stream().mapToDouble(LoadPoint::perSecond).max().orElse(1);
    double cost = Double.POSITIVE_INFINITY;
    for (Map.Entry<Double, Double> rise : Priors.MILD_RISE.entrySet()) {
      double slope = rise.getKey() / highest;
      double level = level(points, point -> point.value() / (1 + slope * point.perSecond()));
      double sum = ofProbability(rise.getValue());
      for (LoadPoint point : points) {
        double expected = level * (1 + slope * point.perSecond());
        sum += ofResidual(point.value() - expected, expected * expected * relativeVariance(point));
      }
      cost = either(cost, sum);
    }
    return cost;
  }

  /** Times at a level of their own, which may step again or creep: a local-level filter. */
  double ofShifted(List<LoadPoint> points) {
    return either(
        ofProbability(1 - Priors.SHIFT_CREEPS) + filtered(points, 0),
        ofProbability(Priors.SHIFT_CREEPS) + filtered(points, Priors.CREEP_PER_ROOT_SECOND));
  }

  private double filtered(List<LoadPoint> points, double creep) {
    double mean = LoadPoint.mean(points);
    double cost = 0;
    double level = 0;
    double levelVariance = 0;
    for (int i = 0; i < points.size(); i++) {
      LoadPoint point = points.get(i);
      double variance = relativeVariance(point);
      // A gauge can read zero, where no level lies.
      double fresh = Math.max(point.value(), mean * Math.min(1, variance));
      // The scrapes in which it began and ended lie anywhere between the two levels.
      double moves =
          i == 0 ? 1 : i == 1 || i == points.size() - 1 ? Priors.SHIFT_ENDS : Priors.SHIFT_MOVES;
      double move = ofProbability(moves * Math.sqrt(2 * Math.PI) / (fresh * Priors.STEP_LOG_RANGE));
      levelVariance += creep * creep * point.seconds();
      double stay = ofResidual(point.value() - level, level * level * (variance + levelVariance));
      boolean stays = i > 0 && stay < move;
      double gain = levelVariance / (levelVariance + variance);
      cost += stays ? stay : move;
      level = stays ? level + gain * (point.value() - level) : fresh;
      levelVariance = stays ? gain * variance : variance;
    }
    return cost;
  }
}

package dev.poolsight.analyzer.internal.attribution;

import java.util.function.DoubleUnaryOperator;

/**
 * Chooses the share of one pool's time that lies within another's: none, all, or a part. The first
 * two are how programs are usually written, so each has a prior of its own.
 *
 * @param noneNats with allNats and partNats, the log of each one's prior
 * @param part with partError, where a part is expected to lie
 */
record HeldShare(double noneNats, double allNats, double partNats, double part, double partError) {
  /** What was chosen before keeps its place against odds of up to 12 to 1. */
  private static final double KEPT_NATS = 2.5;

  /** A part is sought in this many steps between none and all. */
  private static final int STEPS = 40;

  /**
   * The likeliest of the three; for a part, its posterior mean.
   *
   * @param before the share that was remembered, or NaN
   */
  double choose(DoubleUnaryOperator logLikelihood, double before) {
    double[] nats = new double[STEPS];
    double priorMass = 0;
    double highest = Double.NEGATIVE_INFINITY;
    for (int i = 1; i < STEPS; i++) {
      double share = i / (double) STEPS;
      double prior = -Math.pow((share - part) / partError, 2) / 2;
      priorMass += Math.exp(prior);
      nats[i] = prior + logLikelihood.applyAsDouble(share);
      highest = Math.max(highest, nats[i]);
    }
    double mass = 0;
    double moment = 0;
    for (int i = 1; i < STEPS; i++) {
      mass += Math.exp(nats[i] - highest);
      moment += Math.exp(nats[i] - highest) * i / STEPS;
    }
    double none = noneNats + logLikelihood.applyAsDouble(0) + (before == 0 ? KEPT_NATS : 0);
    double all = allNats + logLikelihood.applyAsDouble(1) + (before == 1 ? KEPT_NATS : 0);
    double some =
        partNats
            + highest
            + Math.log(mass / priorMass)
            + (before > 0 && before < 1 ? KEPT_NATS : 0);
    return some > Math.max(none, all) ? moment / mass : all > none ? 1 : 0;
  }
}

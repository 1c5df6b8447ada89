package dev.poolsight.agent.assess;

/**
 * What other sizes would add to a capacity, as a share of it.
 *
 * @param expectedRatio under the most probable explanation of the data
 * @param assuredRatio the least under any explanation that still fits
 */
public record Gain(double expectedRatio, double assuredRatio) {
  public static final Gain NONE = new Gain(0, 0);
  public static final Gain UNKNOWN = new Gain(Double.NaN, Double.NaN);

  /** A smaller gain is within the error of the model. */
  private static final double WORTHWHILE_RATIO = 0.05;

  /** A smaller loss is within the error of the solver. */
  private static final double HARMLESS_LOSS_RATIO = 0.02;

  /** Explanations agree on a gain if each gives at least this share of it. */
  private static final double AGREED_SHARE = 0.8;

  public boolean worthwhile() {
    return expectedRatio > WORTHWHILE_RATIO;
  }

  /** Whether the gain rests on which explanation is right. */
  public boolean inDoubt() {
    return worthwhile() && assuredRatio < AGREED_SHARE * expectedRatio;
  }

  public boolean mayHarm() {
    return assuredRatio < -HARMLESS_LOSS_RATIO;
  }
}

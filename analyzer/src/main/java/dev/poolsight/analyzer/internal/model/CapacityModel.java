package dev.poolsight.analyzer.internal.model;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A solved {@link Network}. Rates are for the whole service. */
public sealed interface CapacityModel permits NestedModel, TandemModel {
  /** The speed-up by which an elasticity is measured. */
  double NUDGE = 1.01;

  /** The highest load at which every queue is stable. */
  double capacityPerSecond();

  /** What the service completes at a load. */
  double throughputPerSecond(double loadPerSecond);

  /** What runs out. */
  Station.Id limit();

  /**
   * For each station, the share by which capacity rises when its own work gets that much faster.
   */
  Map<Station.Id, Double> elasticities();

  /** A replica's cores, with all of a request's processor time; null if they are not measured. */
  @Nullable Station cpu();

  /** The standard error of this solver against a real service whose times are known exactly. */
  double relativeError();

  /** The elasticity of a capacity that becomes another under the nudge. */
  static double elasticity(double perSecond, double nudgedPerSecond) {
    return Math.max(0, Math.min(1, Math.log(nudgedPerSecond / perSecond) / Math.log(NUDGE)));
  }
}

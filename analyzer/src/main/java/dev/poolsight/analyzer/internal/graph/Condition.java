package dev.poolsight.analyzer.internal.graph;

import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.model.Station;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What is seen to be wrong with a node, by its own metrics alone.
 *
 * @param where the station at which it shows, if one is known
 * @param blame by pool, the share of the trouble that time or failures in that pool account for;
 *     NaN where requests hang and the pool does not show whether they hang in it
 */
public record Condition(
    Level level, boolean stale, Station.@Nullable Id where, Map<String, Double> blame) {

  public static final Condition CALM = new Condition(Level.CALM, false, null, Map.of());

  /** Callees that together account for less than this do not explain a caller's trouble. */
  static final double EXPLAINS_RATIO = 0.5;

  /** How badly a node serves its callers. */
  public enum Level {
    CALM,
    /** It sends no metrics, so only its callers can tell. */
    SILENT,
    /** It queues, though its work is no slower than it was. */
    OVERLOADED,
    /** It is slow or fails. */
    TROUBLED,
    /** Requests hang in it. */
    HANGING
  }

  public static Condition of(ServiceFit fit, boolean stale) {
    return stale ? new Condition(Level.SILENT, true, null, Map.of()) : Blame.condition(fit);
  }

  /** The same node after it has missed a few scrapes. Its last trouble, if it had one, stands. */
  public Condition quiet() {
    return level == Level.CALM ? new Condition(Level.SILENT, stale, null, Map.of()) : this;
  }

  /** The link whose trouble explains this node's; null if it has none, or if it starts here. */
  public @Nullable Dependency cause(List<Dependency> links) {
    Dependency worst = null;
    double most = 0;
    double together = 0;
    for (Dependency link : links) {
      double share = share(link);
      together += share;
      if (share > most) {
        most = share;
        worst = link;
      }
    }
    return together >= EXPLAINS_RATIO ? worst : null;
  }

  private double share(Dependency link) {
    Dependency.Distress distress = link.distress();
    Double share = blame.get(link.pool());
    if (distress == null || share == null) {
      return 0;
    }
    // Too much load fills a caller's threads with calls too, which is no sign that the callee died.
    if (distress.level() == Level.SILENT && level == Level.OVERLOADED) {
      return 0;
    }
    // A call that hangs reaches no timer. With no gauge of calls under way, the callee must tell.
    return !share.isNaN() ? share : distress.level() == Level.HANGING ? EXPLAINS_RATIO : 0;
  }
}

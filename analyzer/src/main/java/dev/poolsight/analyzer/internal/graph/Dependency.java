package dev.poolsight.analyzer.internal.graph;

import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * All that a caller needs to know of what lies behind one of its pools. Paths start at the callee.
 *
 * @param supply absent while nothing behind the pool has a capacity
 * @param learning a node behind the pool that has no capacity yet, if there is one
 * @param stale a node behind the pool whose figures are old, if there is one
 * @param distress absent unless the callee is in trouble, or silent
 */
public record Dependency(
    String pool,
    String callee,
    @Nullable Supply supply,
    @Nullable String learning,
    @Nullable String stale,
    @Nullable Distress distress) {

  /** Two fits of an unchanged callee differ by about this share. */
  private static final double NOISE_RATIO = 0.05;

  /** Whether the two differ only by the noise from one fit to the next. */
  public boolean resembles(Dependency other) {
    Supply theirs = other.supply;
    boolean sameSupply =
        (supply == null || theirs == null)
            ? Objects.equals(supply, theirs)
            : supply.limit.equals(theirs.limit)
                && Math.abs(supply.perSecond / theirs.perSecond - 1) < NOISE_RATIO;
    return sameSupply
        && equals(
            new Dependency(
                other.pool, other.callee, supply, other.learning, other.stale, other.distress));
  }

  /** What runs out when a station of the caller's network does; null if it is the caller's own. */
  public static @Nullable Place limitBehind(List<Dependency> links, Station.Id station) {
    Supply supply = station.kind() == Station.Kind.DEPENDENCY ? supply(links, station) : null;
    return supply == null ? null : supply.limit;
  }

  /** What to speed up so that such a station gets faster; null if that is the caller's own work. */
  public static @Nullable Place bottleneckBehind(List<Dependency> links, Station.Id station) {
    Supply supply = supply(links, station);
    if (supply != null && station.kind() == Station.Kind.DEPENDENCY) {
      return supply.bottleneck;
    }
    boolean call = station.kind() == Station.Kind.POOL && PoolInfo.isCall(station.name());
    return supply != null && call ? supply.slowest : null;
  }

  private static @Nullable Supply supply(List<Dependency> links, Station.Id station) {
    for (Dependency link : links) {
      if (link.pool.equals(station.name())) {
        return link.supply;
      }
    }
    return null;
  }

  /**
   * The tightest node behind a pool, in visits to that pool. The caller's other routes to the same
   * node are counted in, as if they rose in step.
   *
   * @param perSecond what the node leaves for this caller, with the others at their present load
   * @param othersPerSecond what those others take
   * @param servers how many visits its limit serves at once
   * @param slowError with fastError, the standard error of the log of perSecond on either side
   * @param routeRatio the share of the caller's load on that node that goes through this pool
   * @param slowest where a visit spends most of its time
   */
  public record Supply(
      double perSecond,
      double othersPerSecond,
      double servers,
      double slowError,
      double fastError,
      double routeRatio,
      Queueing seen,
      Place limit,
      Place bottleneck,
      Place slowest) {}

  /**
   * The queueing that is already inside the times that the caller measured.
   *
   * @param utilisation of the busiest node behind the pool
   * @param waitSeconds for each visit, at the tightest node
   * @param quietSeconds the callee's time when nothing queues; 0 if it has no time of its own
   */
  public record Queueing(double utilisation, double waitSeconds, double quietSeconds) {}

  /**
   * A callee's trouble.
   *
   * @param origin where it starts: in the callee, or in something that the callee suffers from
   */
  public record Distress(Condition.Level level, Place origin) {}
}

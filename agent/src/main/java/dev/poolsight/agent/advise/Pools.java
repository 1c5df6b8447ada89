package dev.poolsight.agent.advise;

import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.PoolReport.Advice;
import dev.poolsight.agent.report.ServiceReport;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds pools in reports, and rewrites their advice so that its parts keep agreeing. */
final class Pools {
  private Pools() {}

  /** By name, or by kind when only one pool has it. */
  static @Nullable PoolReport find(List<PoolReport> pools, @Nullable String nameOrKind) {
    for (PoolReport pool : pools) {
      if (pool.pool().equals(nameOrKind)) {
        return pool;
      }
    }
    List<PoolReport> ofKind = pools.stream().filter(p -> p.kind().equals(nameOrKind)).toList();
    return ofKind.size() == 1 ? ofKind.get(0) : null;
  }

  static PoolConfig settings(ServiceConfig service, List<PoolReport> pools, PoolReport pool) {
    for (PoolConfig settings : service.pools()) {
      PoolReport found = find(pools, settings.name());
      if (found != null && found.pool().equals(pool.pool())) {
        return settings;
      }
    }
    return PoolConfig.unlisted(pool.pool());
  }

  static boolean growing(PoolReport pool) {
    return pool.size() != null
        && pool.recommendedSize() != null
        && pool.recommendedSize() > pool.size();
  }

  /** Recommends another size. The reason of advice that is not safe is kept, since it says why. */
  static PoolReport resized(PoolReport pool, int size, @Nullable String boundBy, String reason) {
    Advice old = Objects.requireNonNull(pool.advice());
    String setting = old.setting();
    if (setting != null) {
      setting = setting.substring(0, setting.lastIndexOf('=') + 1) + size;
    }
    return pool.withAdvice(
        size,
        new Advice(
            old.low(),
            old.high(),
            old.neededSize(),
            old.floor(),
            old.predictedGainRatio(),
            boundBy == null ? old.boundBy() : boundBy,
            setting,
            old.safeToApply(),
            old.safeToApply() ? reason : old.reason()));
  }

  /** Marks advice as not safe, unless it already is not, for an earlier reason. */
  static PoolReport held(PoolReport pool, String why) {
    return pool.advice() != null && pool.advice().safeToApply() ? pool.notSafe(why) : pool;
  }

  /** Moves the floor up, and the range with it. */
  static PoolReport withFloor(PoolReport pool, int floor) {
    Advice old = Objects.requireNonNull(pool.advice());
    return pool.withAdvice(
        pool.recommendedSize(),
        new Advice(
            Math.max(floor, old.low()),
            Math.max(floor, old.high()),
            old.neededSize(),
            floor,
            old.predictedGainRatio(),
            old.boundBy(),
            old.setting(),
            old.safeToApply(),
            old.reason()));
  }

  /**
   * Cuts the predicted gain to the part of the way that the limiting pool's advice goes. Throughput
   * is concave in size, so the straight line errs low.
   */
  static List<PoolReport> withGainsScaled(ServiceReport undamped, List<PoolReport> pools) {
    double share = shareOfTheWay(undamped, pools);
    return pools.stream().map(pool -> withGainTimes(pool, share)).toList();
  }

  private static double shareOfTheWay(ServiceReport undamped, List<PoolReport> pools) {
    PoolReport limit = undamped.limit() == null ? null : find(pools, undamped.limit().pool());
    if (limit != null
        && limit.advice() != null
        && limit.size() != null
        && limit.recommendedSize() != null
        && limit.advice().neededSize() != limit.size()) {
      double whole = limit.advice().neededSize() - limit.size();
      return Math.max(0, Math.min(1, (limit.recommendedSize() - limit.size()) / whole));
    }
    boolean changes =
        pools.stream()
            .anyMatch(p -> p.recommendedSize() != null && !p.recommendedSize().equals(p.size()));
    return changes ? 1 : 0;
  }

  private static PoolReport withGainTimes(PoolReport pool, double share) {
    Advice old = pool.advice();
    if (old == null || old.predictedGainRatio() == null) {
      return pool;
    }
    return pool.withAdvice(
        pool.recommendedSize(),
        new Advice(
            old.low(),
            old.high(),
            old.neededSize(),
            old.floor(),
            share == 0 ? 0 : old.predictedGainRatio() * share,
            old.boundBy(),
            old.setting(),
            old.safeToApply(),
            old.reason()));
  }
}

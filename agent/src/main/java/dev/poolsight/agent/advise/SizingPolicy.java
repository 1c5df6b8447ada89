package dev.poolsight.agent.advise;

import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.assess.Gain;
import dev.poolsight.agent.assess.Solution;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import dev.poolsight.analyzer.nested.NestedPools;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Turns the least size that would do into the size to advise. A pool grows to its need, and is cut
 * only for a {@link Benefit}: spare slots cost almost nothing, and they absorb a slowdown.
 */
final class SizingPolicy {
  /** Whatever is taken away, what is left carries the peak when work takes this much longer. */
  private static final double SLOWDOWN_FACTOR = 5;

  /** Square-root staffing: with two standard deviations spare, about 3% of callers wait. */
  private static final double SPARE_DEVIATIONS = 2;

  private SizingPolicy() {}

  static Recommendation recommend(Assessment service, AssessedPool pool, Sizes.Size need) {
    int present = pool.boundedSize();
    double peak = pool.tree().goal().demandPerSecond();
    Recommendation advised =
        new Recommendation(
            need.needed(),
            need,
            Gain.NONE,
            Formats.fill("Sized for %s a second.", peak),
            null,
            Hold.of(service, pool, need));
    if (need.needed() >= present) {
      return advised;
    }
    Integer maximum = pool.config().maxSize();
    Benefit relief = relief(service, pool, need);
    if (relief != null) {
      Recommendation cut = advised.cut(need.needed(), relief);
      boolean rough = pool.tree().fit().support().excessError() > Hold.MAX_ERROR_RATIO;
      return rough ? cut.held(Hold.Cause.MODEL_ERROR.hold()) : cut;
    } else if (maximum != null && present > maximum) {
      return advised.cut(maximum, Benefit.MAXIMUM);
    }
    return advised.resized(
        present,
        Formats.fill(
            "%s would carry %s a second. The rest stay, since they absorb a slowdown.",
            need.needed(), peak));
  }

  /**
   * The fewest slots that may be left once the rest have stood unused. Only connections cost enough
   * to be worth taking away, so for any other pool there is no such size.
   */
  static int reserveSize(AssessedPool pool) {
    Solution solution = pool.tree().solution();
    if (solution == null || pool.need() == null || !pool.holdsConnections()) {
      return NestedPools.MAX_SIZE;
    }
    double size = pool.need().needed();
    for (Explanation explanation : solution.explanations()) {
      Network network = explanation.network();
      Station station = network.findPool(pool.name());
      if (station == null) {
        return NestedPools.MAX_SIZE; // A rival explanation rests on intervals that never used it.
      }
      double seen = pool.fit().holdSeconds();
      double hold = Math.max(network.holdSeconds(station), Double.isFinite(seen) ? seen : 0);
      double borrows =
          pool.tree().goal().demandPerSecond()
              * network.visitsPerRequest(station)
              / network.replicas();
      double busy = SLOWDOWN_FACTOR * (borrows * hold + station.backgroundBusy());
      size = Math.max(size, busy + SPARE_DEVIATIONS * Math.sqrt(busy));
    }
    return (int) Math.min(NestedPools.MAX_SIZE, Math.ceil(size));
  }

  /** The fewest replicas that may be left once the rest have stood unused. */
  static int reserveReplicas(Assessment service) {
    Solution solution = service.solution();
    if (solution == null) {
      return NestedPools.MAX_SIZE;
    }
    double size = Objects.requireNonNullElse(service.neededReplicas(), 1);
    for (Explanation explanation : solution.explanations()) {
      double each = explanation.network().withoutShared().capacityPerSecond() / service.replicas();
      size = Math.max(size, SLOWDOWN_FACTOR * service.main().goal().demandPerSecond() / each);
    }
    return (int) Math.min(NestedPools.MAX_SIZE, Math.ceil(size));
  }

  /** What the spare slots are spoiling, if anything. */
  private static @Nullable Benefit relief(Assessment service, AssessedPool pool, Sizes.Size need) {
    Solution solution = pool.tree().solution();
    if (solution == null || pool.size() <= need.high()) {
      return null;
    } else if (need.reason() == Sizes.Reason.PIPELINE) {
      return (service.collapses() && solution.network().top().name().equals(pool.name()))
          ? Benefit.PIPELINE
          : null;
    } else if (!pool.contended()) {
      return null;
    }
    Gain gain = service.gain(pool.name(), Map.of(pool.name(), need.needed()));
    return (gain.worthwhile() && !gain.mayHarm()) ? Benefit.CONTENTION : null;
  }
}

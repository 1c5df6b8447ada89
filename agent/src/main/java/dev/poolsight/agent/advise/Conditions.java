package dev.poolsight.agent.advise;

import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.Gain;
import dev.poolsight.agent.assess.Solution;
import dev.poolsight.agent.assess.Verdict;
import dev.poolsight.agent.config.PoolLookup;
import dev.poolsight.agent.report.State;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What damping and budgets need to know of an assessment.
 *
 * @param missing while the service is learning, what its data lack; otherwise null
 * @param fittedSinceEpochSeconds the start of the data in the fit; 0 without one
 * @param highestLoadRatio the highest throughput seen, over capacity
 * @param capacityPerSecond measured, if the service is saturated; 0 if unknown
 * @param demandHidden whether overload hides how many requests really come
 * @param troubled whether it is in trouble of any kind, so that nothing may be cut
 * @param faulted whether that is of a kind that no size would mend
 * @param reserveReplicas the fewest replicas that may be left once the rest have stood unused
 * @param pools every parent before its children
 */
public record Conditions(
    String service,
    long observedAtEpochSeconds,
    int replicas,
    @Nullable String missing,
    long fittedSinceEpochSeconds,
    double highestLoadRatio,
    double capacityPerSecond,
    boolean demandHidden,
    boolean troubled,
    boolean faulted,
    int reserveReplicas,
    List<Pool> pools,
    Solver solver) {

  /**
   * A pool as it stands.
   *
   * @param size 0 if it has none, or none that we know
   * @param reserveSize the fewest slots that may be left once the rest have stood unused
   */
  public record Pool(PoolInfo info, @Nullable String parent, int size, int reserveSize) {
    public String name() {
      return info.name();
    }
  }

  /** Solves the service again for other sizes. */
  public interface Solver {
    /** What these sizes would add to the capacity of this pool's tree. */
    Gain gain(String pool, Map<String, Integer> sizes);
  }

  static Conditions of(Assessment service) {

    Solution solution = service.solution();
    Verdict verdict = service.verdict();
    boolean measured =
        verdict.state() == State.SATURATED && Double.isFinite(service.throughputPerSecond());
    return new Conditions(
        service.name(),
        Math.floorDiv(service.fit().observedAtMillis(), 1000),
        service.replicas(),
        verdict.state() == State.LEARNING ? verdict.reason() : null,
        solution == null ? 0 : Math.floorDiv(service.fit().sinceMillis(), 1000),
        solution == null ? 0 : service.main().reachedRatio(),
        measured ? service.throughputPerSecond() : solution == null ? 0 : solution.perSecond(),
        solution != null && service.main().demandHidden(),
        service.troubled(),
        Hold.isFaulted(service),
        SizingPolicy.reserveReplicas(service),
        service.pools().stream()
            .map(
                pool ->
                    new Pool(
                        pool.info(),
                        pool.parent(),
                        pool.boundedSize(),
                        SizingPolicy.reserveSize(pool)))
            .toList(),
        service::gain);
  }

  boolean fitted() {
    return missing == null;
  }

  PoolLookup lookup() {
    return PoolLookup.of(pools, Pool::name, pool -> pool.info().kind());
  }

  /** The pool's present size; 0 if there is none. */
  int size(@Nullable String pool) {
    return pools.stream().filter(each -> each.name().equals(pool)).mapToInt(Pool::size).sum();
  }

  Conditions withPools(List<Pool> others) {
    return new Conditions(
        service,
        observedAtEpochSeconds,
        replicas,
        missing,
        fittedSinceEpochSeconds,
        highestLoadRatio,
        capacityPerSecond,
        demandHidden,
        troubled,
        faulted,
        reserveReplicas,
        others,
        solver);
  }
}

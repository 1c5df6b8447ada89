package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.math.WeightedRegression;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Tells a busy neighbour from a hidden station. A queue beneath a pool lengthens that pool's time
 * alone. A neighbour that takes cores and caches also lengthens the requests' own time, or the
 * processor time that they need.
 */
record BusyHost(TimeAttribution times, List<ServiceInterval> intervals, @Nullable Station cpu) {
  /** The other time must move by this power of the pool's, and by this many standard errors. */
  private static final double LEAST_ELASTICITY = 0.5;

  private static final double SIGMAS = 3;

  /** Whether a time that no queue beneath this pool could touch has moved with the pool's. */
  boolean couldExplain(PoolInfo pool) {
    PoolInfo top = times.topology().top();
    return (cpu != null
            && follows(
                pool, one -> (one.cpu().busy() - cpu.backgroundBusy()) / times.workPerSecond(one)))
        || (!pool.equals(top)
            && times.timed(top)
            && follows(pool, one -> NetworkFit.ownSeconds(times, one, top, cpu)));
  }

  private boolean follows(PoolInfo pool, ToDoubleFunction<ServiceInterval> other) {
    WeightedRegression line = new WeightedRegression();
    for (ServiceInterval interval : intervals) {
      // Long waits for a full pool leave their errors in every other time.
      line.add(
          Math.log(NetworkFit.ownSeconds(times, interval, pool, cpu)),
          Math.log(other.applyAsDouble(interval)),
          times.full(interval) ? 0 : times.workPerSecond(interval) * interval.replicaSeconds());
    }
    return line.slope() >= LEAST_ELASTICITY && line.slopeScore() >= SIGMAS;
  }
}

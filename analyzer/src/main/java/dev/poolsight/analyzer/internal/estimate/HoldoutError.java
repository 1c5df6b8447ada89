package dev.poolsight.analyzer.internal.estimate;

import dev.poolsight.analyzer.internal.attribution.PoolTopology;
import dev.poolsight.analyzer.internal.attribution.TimeAttribution;
import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.health.PoolStatus;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.model.Waits;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.ServiceInterval;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.List;

/**
 * How far off a model fitted without the newest half minute is in predicting it. Both errors are
 * shares of what was seen, and NaN where that half minute is no fair test.
 */
record HoldoutError(double waitError, double latencyError) {
  static final HoldoutError UNKNOWN = new HoldoutError(Double.NaN, Double.NaN);

  /** The mean of this many exponential times is good to a tenth. */
  private static final double LEAST_REQUESTS = 100;

  /** A wait under this share of the latency may be far off in ratio and still matter to no one. */
  private static final double LEAST_WAIT_SHARE = 0.1;

  static HoldoutError of(
      PoolTopology topology,
      List<ServiceInterval> intervals,
      NetworkFit.Shape shape,
      TopologyHints hints,
      boolean seekHidden) {
    List<ServiceInterval> newest = ServiceInterval.last(intervals, PoolStatus.LATELY_SECONDS);
    List<ServiceInterval> earlier = intervals.subList(0, intervals.size() - newest.size());
    TimeAttribution times = new TimeAttribution(topology, earlier, hints);
    ServiceInterval then = ServiceInterval.sum(newest);
    double load = times.workPerSecond(then) * shape.replicas();
    boolean fair =
        TreeFit.enough(times)
            && load * then.seconds() >= LEAST_REQUESTS
            && times.usage(then, topology.top()).timed()
            && newest.stream().noneMatch(times::full);
    List<Explanation> fits =
        fair ? new NetworkFit(times, earlier, shape).explanations(seekHidden) : List.of();
    return fits.isEmpty() ? UNKNOWN : compare(fits.get(0).network(), times, then, load);
  }

  private static HoldoutError compare(
      Network model, TimeAttribution times, ServiceInterval then, double loadPerSecond) {
    double capacity = model.capacityPerSecond();
    // Close to saturation, half a minute's latency is luck, and at saturation it has no mean.
    if (loadPerSecond > Usage.FULL_RATIO * capacity) {
      return UNKNOWN;
    }
    Waits waits = new Waits(model, loadPerSecond);
    double seenWait = 0;
    double predictedWait = 0;
    boolean waitsSeen = false;
    for (PoolInfo pool : times.topology().pools()) {
      Station station = model.findPool(pool.name());
      if (station == null) {
        continue;
      }
      if (station.bounded() && ServiceInterval.differ(times.slots(then, pool), station.size())) {
        return UNKNOWN; // It was resized meanwhile.
      }
      if (!Double.isNaN(then.pool(pool.name()).waitSeconds())) {
        waitsSeen = true;
        seenWait += times.servedWaiting(then, pool) / times.workPerSecond(then);
        predictedWait += model.visitsPerRequest(station) * waits.waitSeconds(station, capacity);
      }
    }
    double latency = times.holdSeconds(then, times.topology().top());

    double waitError =
        Math.abs(predictedWait - seenWait) / Math.max(seenWait, LEAST_WAIT_SHARE * latency);
    return new HoldoutError(
        waitsSeen ? waitError : Double.NaN, Math.abs(waits.holdSeconds(model.top()) / latency - 1));
  }
}

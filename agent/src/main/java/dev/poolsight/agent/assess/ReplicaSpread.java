package dev.poolsight.agent.assess;

import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Skew;
import dev.poolsight.analyzer.unequal.UnequalServers;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How unequal the replicas are.
 *
 * @param waitLowerSeconds with the upper, bounds on the mean wait where they drain one queue
 */
public record ReplicaSpread(
    double gini, String firstToSaturate, double waitLowerSeconds, double waitUpperSeconds) {

  /** With more servers than this, the bounds barely move, and only take longer to solve. */
  private static final int MAX_SERVERS = 4096;

  /** A replica that has stopped still needs a rate that the solver accepts. */
  private static final double LEAST_RATE_PER_SECOND = 1e-9;

  /** Returns null if the replicas do not differ. */
  public static @Nullable ReplicaSpread of(Solution solution, double loadPerSecond) {
    Network network = solution.network();
    Skew skew = network.skew();
    if (skew == null) {
      return null;
    }
    // Behind one queue, each slot of the top pool that can be used is a server of its own speed.
    double busy = solution.perSecond() * network.holdSeconds(network.top()) / network.replicas();
    long slots = Math.max(1, Math.round(Math.min(network.top().usableServers(), busy)));
    List<Double> speeds = skew.speedRatios();
    int servers =
        skew.sharedQueue()
            ? (int) Math.min(MAX_SERVERS, network.replicas() * slots)
            : speeds.size();
    double[] rates =
        IntStream.range(0, servers).mapToDouble(i -> speeds.get(i % speeds.size())).toArray();
    double scale = solution.perSecond() / Arrays.stream(rates).sum();
    UnequalServers replicas =
        UnequalServers.of(
            loadPerSecond,
            Arrays.stream(rates)
                .map(rate -> Math.max(LEAST_RATE_PER_SECOND, rate * scale))
                .toArray());
    UnequalServers.Bounds bounds = skew.sharedQueue() ? replicas.solve() : null;
    return new ReplicaSpread(
        replicas.gini(),
        skew.replica(),
        bounds == null ? Double.NaN : bounds.lower().meanWaitSeconds(),
        bounds == null ? Double.NaN : bounds.upper().meanWaitSeconds());
  }
}

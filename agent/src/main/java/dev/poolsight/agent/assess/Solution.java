package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.analyzer.internal.model.CapacityInterval;
import dev.poolsight.analyzer.internal.model.CapacityModel;
import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.ObservedRange;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.model.TandemModel;
import dev.poolsight.analyzer.internal.model.Waits;
import dev.poolsight.analyzer.internal.sizing.Goal;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A network, solved and sized.
 *
 * @param explanations those that fit, the most probable first; the other figures are for that one
 * @param sizes absent when there is no demand to size for
 */
public record Solution(
    List<Explanation> explanations,
    CapacityModel model,
    CapacityInterval capacity,
    Station.Id limit,
    Map<Station.Id, Double> elasticities,
    @Nullable Sizes sizes) {

  /** Returns null if nothing in the network is bounded. */
  static @Nullable Solution of(
      List<Explanation> explanations, ObservedRange seen, Goal goal, boolean cpuFull) {
    if (explanations.isEmpty()
        || Double.isInfinite(explanations.get(0).network().boundPerSecond())) {
      return null;
    }
    Network network = explanations.get(0).network();
    CapacityModel model = network.solved();
    return new Solution(
        explanations,
        model,
        CapacityInterval.of(explanations, seen),
        model.limit(),
        model.elasticities(),
        goal.demandPerSecond() > 0 ? Sizes.of(network, goal, cpuFull) : null);
  }

  public Network network() {
    return explanations.get(0).network();
  }

  /**
   * For cores that are seen full. Waiting for them stretches every hold, so a pool can look as
   * tight as they are, yet no larger one would get more done.
   */
  Solution limitedByCores() {
    return nested() && model.cpu() != null
        ? new Solution(explanations, model, capacity, Station.Id.CPU, elasticities, sizes)
        : this;
  }

  /** The service at the best that warm-up can do; null unless it was fitted cold. */
  public @Nullable Network warmed() {
    return explanations.stream()
        .filter(each -> each.kind() == Explanation.Kind.WARMED_UP)
        .map(Explanation::network)
        .findFirst()
        .orElse(null);
  }

  /** Solves every explanation again for other sizes. */
  Gain gain(Map<String, Integer> otherSizes) {
    if (network().withSizes(otherSizes).equals(network())) {
      return Gain.NONE;
    }
    double[] ratios =
        explanations.stream()
            .map(Explanation::network)
            .mapToDouble(
                each ->
                    each.withSizes(otherSizes).capacityPerSecond() / each.capacityPerSecond() - 1)
            .toArray();
    // An explanation with no bound at all gains nothing from any size.
    return new Gain(
        ratios[0],
        Arrays.stream(ratios).map(ratio -> Double.isNaN(ratio) ? 0 : ratio).min().orElseThrow());
  }

  /** Whether the estimate alone would mislead. */
  public boolean wide() {
    return new ServiceReport.Estimate(capacity.estimate(), capacity.low(), capacity.high()).wide();
  }

  public double perSecond() {
    return capacity.estimate();
  }

  /** The station that is best made faster. */
  public Station.Id bottleneck() {
    return Collections.max(elasticities.entrySet(), Map.Entry.comparingByValue()).getKey();
  }

  /** A station with no time of its own to speed up has all of the effect if it is the limit. */
  public double elasticity(Station.Id station) {
    return elasticities.getOrDefault(station, station.equals(limit) ? 1.0 : 0);
  }

  /** Whether a station is what keeps the goal out of reach, however large the pools. */
  public boolean isCeiling(Station.Id station) {
    return sizes != null && station.equals(sizes.ceiling());
  }

  /** Whether a request keeps its thread throughout. If not, it has no one latency. */
  public boolean nested() {
    return network().routing() == Network.Routing.NESTED;
  }

  /** How long a request holds its thread at a load; NaN if requests do not keep one. */
  public double holdSeconds(double loadPerSecond) {
    return nested() ? new Waits(network(), loadPerSecond).holdSeconds(network().top()) : Double.NaN;
  }

  /** The same with the wait for the thread, which is infinite from capacity on. */
  public double latencySeconds(double loadPerSecond) {
    return nested()
        ? holdSeconds(loadPerSecond)
            + new Waits(network(), loadPerSecond).waitSeconds(network().top(), perSecond())
        : Double.NaN;
  }

  /** What is left of the throughput when the load is far beyond capacity. */
  public double overloadPerSecond() {
    return model instanceof TandemModel stages ? stages.overloadPerSecond() : perSecond();
  }
}

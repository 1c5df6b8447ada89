package dev.poolsight.analyzer.internal.model;

import dev.poolsight.analyzer.nested.Layer;
import dev.poolsight.analyzer.nested.NestedPools;
import dev.poolsight.analyzer.nested.NestedResult;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Solves a nested network by the nested-pools recursion. */
public final class NestedModel implements CapacityModel {
  /** Beyond this many replicas, pooling more of them changes a shared queue by very little. */
  private static final int MAX_POOLED = 6;

  /** What a good model still misses: hand-over times, and time outside the timers. */
  private static final double ERROR = 0.018;

  /** Where stations run out together, this share of the loss is in doubt, up to the cap. */
  private static final double COUPLING_ERROR = 0.25;

  private static final double MAX_COUPLING_ERROR = 0.06;

  /**
   * When stations run out together and none gains alone, this names the one with least to spare.
   */
  private static final double TIE_BREAK = 0.02;

  /** A station this many times as tight as the next, under spare threads, is the whole answer. */
  private static final double DOMINANT_RATIO = 1.5;

  /** Against simulation, the loss to coupling grows as this power of variability, up to the cap. */
  private static final double VARIABILITY_EXPONENT = 0.7;

  private static final double MAX_LOSS_RATIO = 1.5;

  /** Even the most variable times leave this share of the throughput of exponential ones. */
  private static final double LEAST_OF_EXPONENTIAL = 0.8;

  private final Network network;
  private final double capacityPerSecond;

  NestedModel(Network network) {
    this.network = network;
    capacityPerSecond =
        network.assignments().isEmpty() && network.otherEntrances().isEmpty()
            ? solve(network)
            : Entrances.capacityPerSecond(network);
  }

  private static double solve(Network network) {
    Skew skew = network.skew();
    Network own = network.withoutShared();
    boolean shares = own.stations().size() < network.stations().size();
    double perSecond;
    if (skew != null && skew.saturatesAlone()) {
      perSecond = pooled(own.map(skew::applyTo), 1) / skew.shareRatio();
    } else {
      perSecond = shares && network.replicas() == 1 ? Double.POSITIVE_INFINITY : pooled(own, 1);
    }
    if (skew != null && skew.sharedQueue()) {
      // Once the queue is long, every replica works flat out at its own speed.
      perSecond *= skew.speedRatios().stream().mapToDouble(Double::doubleValue).average().orElse(1);
    }
    if (shares) {
      // Pooling replicas overstates what each can do alone; ignoring the shared station overstates
      // what they can do together. Each is right where the other is wrong.
      perSecond = Math.min(perSecond, pooled(network, Math.min(network.replicas(), MAX_POOLED)));
    }
    return CoreWaits.carriedPerSecond(network, perSecond) * network.calibration();
  }

  /** The published scores of one replica's pools, from their sizes and service times alone. */
  public static @Nullable NestedResult scores(Network network) {
    Network pools = network.withoutListeners().keeping(kind -> kind == Station.Kind.POOL);
    Layer top = new NestedLayers(pools, 1).top();
    return Double.isFinite(pools.boundPerSecond()) && takesTime(top)
        ? NestedPools.solve(top, NestedPools.Method.RECURSION)
        : null;
  }

  @Override
  public double capacityPerSecond() {
    return capacityPerSecond;
  }

  @Override
  public double throughputPerSecond(double loadPerSecond) {
    return Math.min(loadPerSecond, capacityPerSecond);
  }

  /** The station that gains most from being twice as big. */
  @Override
  public Station.Id limit() {
    Station.Id limit = network.limits().get(0).id();
    double best = Double.NEGATIVE_INFINITY;
    for (Station station : network.limits()) {
      double doubled =
          station.bounded() ? network.doubled(station).capacityPerSecond() : capacityPerSecond;
      double score =
          doubled / capacityPerSecond
              + TIE_BREAK * capacityPerSecond / network.boundPerSecond(station);
      if (score > best) {
        best = score;
        limit = station.id();
      }
    }
    return limit;
  }

  @Override
  public Map<Station.Id, Double> elasticities() {
    Map<Station.Id, Double> elasticities = new LinkedHashMap<>();
    for (Station station : network.limits()) {
      double nudged = network.slowed(station.id(), 1 / NUDGE).capacityPerSecond();
      elasticities.put(station.id(), CapacityModel.elasticity(capacityPerSecond, nudged));
    }
    return elasticities;
  }

  @Override
  public @Nullable Station cpu() {
    return network.first(Station.Kind.CPU);
  }

  @Override
  public double relativeError() {
    double loss = 1 - capacityPerSecond / (network.calibration() * network.boundPerSecond());
    return Math.hypot(ERROR, Math.min(MAX_COUPLING_ERROR, COUPLING_ERROR * Math.max(0, loss)));
  }

  private static boolean takesTime(Layer layer) {
    return layer.serviceTimeSeconds() > 0
        || layer.children().stream().anyMatch(NestedModel::takesTime);
  }

  /** The service's throughput if groups of this many replicas pooled their slots. */
  private static double pooled(Network network, int together) {
    for (Station station : network.stations()) {
      if (station.heldRatio() != 1) {
        Branches branches = Branches.of(network, branch -> pooled(branch, together));
        return Math.min(branches.perSecond(), pooled(branches.trunk(), together));
      }
    }
    Station top = network.top();
    double bound = Double.POSITIVE_INFINITY;
    double nextBound = Double.POSITIVE_INFINITY;
    boolean flat = true;
    boolean contended = false;
    for (Station station : network.limits()) {
      double own = network.boundPerSecond(station);
      nextBound = Math.min(nextBound, Math.max(bound, own));
      bound = Math.min(bound, own);
      flat &=
          station.kind().shared()
              ? isCallee(network, station)
              : (station.parent() == null || top.name().equals(station.parent()));
      contended |= station.contention() > 0;
    }
    // The usual case needs no solving: threads to spare, and one station far tighter than the rest.
    double spareThreads =
        top.usableServers() - 2 * bound / network.replicas() * network.holdSeconds(top);
    if (Double.isInfinite(bound)
        || (spareThreads > NestedLayers.CROWD && nextBound > DOMINANT_RATIO * bound && flat)) {
      return bound;
    }
    NestedLayers layers = new NestedLayers(network, together);
    Layer nested = layers.top();
    if (!takesTime(nested)) {
      return bound;
    }
    double exponential =
        NestedPools.throughput(nested, NestedPools.Method.RECURSION)
            * network.replicas()
            / layers.share();
    if (exponential >= bound || contended) {
      return Math.min(bound, exponential);
    }
    // With constant times nothing would wait until a station was full, so the gap to the bound is
    // the work of variability, and scales with it.
    return Math.max(
        LEAST_OF_EXPONENTIAL * exponential, bound - (bound - exponential) * lossRatio(network));
  }

  /** Only the top's own slots stand between a request and a service that it calls. */
  private static boolean isCallee(Network network, Station station) {
    return station.kind() == Station.Kind.DEPENDENCY && !network.pool(station.name()).bounded();
  }

  private static double lossRatio(Network network) {
    Station tightest =
        network.stations().stream()
            .skip(1)
            .min(Comparator.comparingDouble(network::boundPerSecond))
            .orElse(null);
    if (tightest == null || !tightest.kind().timedApart()) {
      return 1; // Processor sharing is insensitive to it, and a hidden station's is barely known.
    }
    double variability = (tightest.variability() + Math.min(1, network.top().variability())) / 2;
    return Math.min(MAX_LOSS_RATIO, Math.pow(variability, VARIABILITY_EXPONENT));
  }
}

package dev.poolsight.analyzer.internal.model;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.nested.Layer;
import dev.poolsight.analyzer.nested.NestedPools;
import java.util.ArrayList;
import java.util.List;

/** A network as the whole-numbered layers that the nested-pools solver takes. */
final class NestedLayers {
  /** This many callers to spare keep whatever is beneath them always full. */
  static final int CROWD = 40;

  /** An unbounded top stands in with the crowd, and this many callers for each server beneath. */
  private static final int CALLERS_PER_SERVER = 4;

  /** Pools this large are nearly fluid, so a smaller copy has the same throughput for each slot. */
  private static final int MAX_TOP = 2000;

  private final Network network;
  private final double share;
  private final double topSlots;

  /** The layers of this many replicas with their slots pooled. */
  NestedLayers(Network network, int together) {
    this.network = network;
    double slots =
        network.top().bounded()
            ? network.top().usableServers()
            : CROWD
                + CALLERS_PER_SERVER * network.stations().stream().mapToDouble(Station::size).sum();
    share = Math.min(together, MAX_TOP / slots);
    topSlots = slots * share;
  }

  /** How many replicas the layers stand for. */
  double share() {
    return share;
  }

  Layer top() {
    return build(network.top());
  }

  private Layer build(Station pool) {
    boolean top = pool.parent() == null;
    // Time spent in an unbounded top delays requests but holds none up.
    boolean holds = pool.bounded() || !top;
    double delay = holds ? network.delaySeconds(pool) : 0;
    List<Layer> children = new ArrayList<>();
    for (Station child : network.children(pool)) {
      if (child.kind().timedApart()) {
        Layer layer = build(child);
        if (PoolInfo.isCall(child.name()) && !child.bounded()) {
          // Nothing queues to make a call, so its layer would only cost a convolution.
          delay += holds ? layer.visits() * layer.serviceTimeSeconds() : 0;
          layer.children().forEach(in -> children.add(in.withVisits(in.visits() * layer.visits())));
        } else {
          children.add(layer);
        }
        continue;
      }
      double inside = Math.min(network.reach(pool), NestedPools.MAX_SIZE) * network.replicas();
      double queued = Math.max(0, inside - child.capacityPerSecond() * network.holdSeconds(pool));
      double seconds =
          (holds ? network.heldSeconds(child) : child.ownSeconds())
              * (1 + child.contention() * queued);
      // A fractional number of servers becomes the next whole number, working that much slower.
      double count = child.usableServers() * share * network.copies(child) / network.replicas();
      int whole = (int) Math.max(1, Math.ceil(count - 1e-9));
      double slower = Math.min(1e12, seconds * whole / count);
      delay -= slower - seconds;
      children.add(
          Layer.of("\0" + child.kind() + child.name(), whole, slower).withVisits(child.visits()));
    }
    double slots = top ? topSlots : pool.usableServers() * share;
    int size = Double.isInfinite(slots) ? Layer.UNBOUNDED : (int) Math.max(1, Math.round(slots));
    // A fraction of a slot becomes a whole one that is used that much more often.
    double visits = pool.visits() * (top || Double.isInfinite(slots) ? 1 : size / slots);
    return Layer.of(
            pool.name().equals(PoolInfo.UNSEEN) ? "\0top" : pool.name(),
            size,
            Math.max(0, Math.min(1e12, delay)))
        .withVisits(visits)
        .withChildren(children);
  }
}

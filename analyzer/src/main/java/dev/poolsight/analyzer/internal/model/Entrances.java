package dev.poolsight.analyzer.internal.model;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.List;
import java.util.Map;

/**
 * The capacity of a network that has listeners: threads that partitions leave unevenly loaded, and
 * perhaps several pools by which work enters.
 *
 * <p>The top stands for the mean unit of work, request or record. Each further entrance is a pool
 * with no parent, whose visits are its share of the work and whose own time is its whole hold.
 * Waits beneath the top stretch every hold alike, and the first entrance to fill sets the capacity.
 */
final class Entrances {
  /** Each halves the range, so these leave a part in a thousand at most. */
  private static final int BISECTIONS = 10;

  private Entrances() {}

  static double capacityPerSecond(Network network) {
    Station top = network.top();
    List<Station> entrances = network.otherEntrances();
    Network trunk = network.withoutListeners();
    double callers = network.usableServers(top);
    Assignment own = network.assignments().get(top.name());
    if (own != null) {
      double ratio = own.replicaRatio(network.replicas(), top.servers());
      callers *= ratio;
      trunk =
          ratio > 1 ? trunk.withSkew(new Skew("", ratio, Map.of(), 1, List.of(), false)) : trunk;
    } else if (top.name().equals(PoolInfo.UNSEEN)
        && entrances.stream().mapToDouble(Station::visits).sum() > 1 - 1e-6) {
      // The replica that gets most of the work does so because it has most of the partitions.
      Skew skew = network.skew();
      callers =
          entrances.stream().mapToDouble(network::usableServers).sum()
              * (skew != null && skew.saturatesAlone() ? skew.shareRatio() : 1);
    }
    double capacity = withCallers(trunk, callers);
    Network open = trunk.with(top.withServers(Math.ceil(callers)));
    for (Station entrance : entrances) {
      capacity = untilFull(network, open, entrance, capacity);
    }
    return capacity;
  }

  /** The solver takes whole threads, so a fraction lies between two solutions. */
  private static double withCallers(Network trunk, double callers) {
    double whole = Math.max(1, Math.floor(callers + 1e-9));
    double below = trunk.with(trunk.top().withServers(whole)).capacityPerSecond();
    if (!(callers - whole > 1e-9) || Double.isInfinite(below)) {
      return below;
    }
    double above = trunk.with(trunk.top().withServers(whole + 1)).capacityPerSecond();
    return below + (callers - whole) * (above - below);
  }

  /** The load, up to a most, at which an entrance's busiest thread has no time left. */
  private static double untilFull(Network network, Network trunk, Station entrance, double most) {
    double unhindered = network.boundPerSecond(entrance);
    double high = Math.min(most, unhindered);
    double hold = trunk.holdSeconds(trunk.top());
    if (Double.isInfinite(high) || !(hold > 0)) {
      return high;
    }
    // A thread meets the others' load, not its own (the arrival theorem).
    double others =
        1
            - Math.min(1, entrance.visits() * entrance.ownSeconds() / hold)
                / Math.max(1, network.usableServers(entrance));
    double low = 0;
    double allowed = allowed(trunk, unhindered, others * high);
    for (int i = 0; i < BISECTIONS && allowed < high; i++) {
      double middle = (Math.max(low, allowed) + high) / 2;
      double there = allowed(trunk, unhindered, others * middle);
      if (there < middle) {
        high = middle;
        allowed = there;
      } else {
        low = middle;
      }
    }
    return Math.min(high, Math.max(low, allowed));
  }

  private static double allowed(Network trunk, double unhindered, double loadPerSecond) {
    return unhindered
        * trunk.holdSeconds(trunk.top())
        / new Waits(trunk, loadPerSecond).holdSeconds(trunk.top());
  }
}

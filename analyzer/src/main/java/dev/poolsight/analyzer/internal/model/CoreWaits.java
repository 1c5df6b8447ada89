package dev.poolsight.analyzer.internal.model;

import java.util.function.DoubleUnaryOperator;

/**
 * Waits for a core that lengthen a pool's hold, and so lower what its slots carry.
 *
 * <p>The cores lie beneath the top pool, and the solver counts only as much of their time as the
 * top's own time has room for. A real application does the rest while it holds a connection.
 */
public final class CoreWaits {
  /** Halvings that find a throughput to about a millionth, finer than an elasticity's nudge. */
  private static final int HALVINGS = 20;

  private CoreWaits() {}

  /** The processor time in one visit to a pool directly beneath the top; 0 for any other. */
  public static double insideSeconds(Network network, Station pool) {
    Station cpu = holdsWork(network, pool) ? network.first(Station.Kind.CPU) : null;
    // An own time that is what gauges left over may be far longer than it reads.
    double outside = network.top().ownSeconds() * (1 + network.top().slowError());
    double left = cpu == null ? 0 : cpu.visits() * cpu.ownSeconds() - outside;
    if (!(left > 0)) {
      return 0;
    }
    double held = 0;
    for (Station other : network.stations()) {
      held += holdsWork(network, other) ? other.visits() * other.ownSeconds() : 0;
    }
    return held > 0 ? pool.ownSeconds() * Math.min(1, left / held) : 0;
  }

  /**
   * The wait for a core in one such visit, when the service completes so many requests a second.
   */
  public static double waitSeconds(Network network, Station pool, double perSecond) {
    double inside = insideSeconds(network, pool);
    if (inside == 0) {
      return 0;
    }
    Station cpu = network.station(Station.Id.CPU);
    // A caller does not queue behind its own share of the work.
    double own = inside * pool.visits() / (cpu.visits() * cpu.ownSeconds()) / network.reach(pool);
    return inside * (stretch(network, cpu, perSecond, Math.max(0, 1 - own)) - 1);
  }

  /** As much of a throughput as the inner pools carry once those waits are added. */
  static double carriedPerSecond(Network network, double perSecond) {
    double carried = perSecond;
    for (Station pool : network.stations()) {
      if (insideSeconds(network, pool) > 0) {
        carried = within(network, pool, carried, at -> waitSeconds(network, pool, at));
      }
    }
    return carried;
  }

  /**
   * As much of a throughput as the top's threads carry if each waits for a core as long as in an
   * open queue. Few threads on busy cores do worse than a closed queue says, since handing work
   * over takes time that no timer shows, so this is the low end of what they may carry.
   */
  static double leastPerSecond(Network network, double perSecond) {
    Station cpu = network.first(Station.Kind.CPU);
    return cpu == null || network.routing() != Network.Routing.NESTED
        ? perSecond
        : within(
            network,
            network.top(),
            perSecond,
            at -> cpu.visits() * cpu.ownSeconds() * (stretch(network, cpu, at, 1) - 1));
  }

  private static boolean holdsWork(Network network, Station pool) {
    return pool.kind() == Station.Kind.POOL
        && pool.bounded()
        && pool.heldRatio() == 1
        && network.top().name().equals(pool.parent());
  }

  private static double stretch(Network network, Station cpu, double perSecond, double others) {
    return Queues.stretch(
        cpu, others * cpu.utilisation(cpu.visits() * perSecond / network.replicas()));
  }

  /**
   * The highest throughput, up to a given one, at which the pool has slots for the longer holds.
   */
  private static double within(
      Network network, Station pool, double mostPerSecond, DoubleUnaryOperator waitSeconds) {
    if (!pool.bounded() || !Double.isFinite(mostPerSecond)) {
      return mostPerSecond;
    }
    double hold = network.holdSeconds(pool);
    double slots = network.replicas() * pool.usableServers() / network.visitsPerRequest(pool);
    if (mostPerSecond * (hold + waitSeconds.applyAsDouble(mostPerSecond)) <= slots) {
      return mostPerSecond;
    }
    double low = 0;
    double high = mostPerSecond;
    for (int i = 0; i < HALVINGS; i++) {
      double middle = (low + high) / 2;
      if (middle * (hold + waitSeconds.applyAsDouble(middle)) <= slots) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return high;
  }
}

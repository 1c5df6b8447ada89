package dev.poolsight.analyzer.internal.model;

import dev.poolsight.analyzer.internal.math.Require;
import dev.poolsight.analyzer.queue.MultiServerQueue;

/**
 * Mean waits and times of a replica under open load. Each pool is an Erlang C queue, scaled for
 * variability; what the pool above has no room for waits in front of that pool instead.
 */
public final class Waits {
  /** Keeps rates and times above 0, and utilisations below 1, where the formulas have poles. */
  private static final double TINY = 1e-9;

  /** Stands in for the callers of an unbounded pool. */
  private static final double MAX_CALLERS = 1e6;

  private final Network model;
  private final double perSecond;

  /** The waits when the whole service completes this many requests a second. */
  public Waits(Network model, double requestsPerSecond) {
    this.model = model;
    this.perSecond = Math.max(TINY, requestsPerSecond) / model.replicas();
  }

  public double borrowsPerSecond(Station layer) {
    return perSecond * model.visitsPerRequest(layer);
  }

  /** One borrow, with the waits beneath it. */
  public double holdSeconds(Station layer) {
    double seconds = layer.ownSeconds();
    for (Station child : model.children(layer)) {
      seconds +=
          child.visits()
              * (child.kind().timedApart()
                  ? innerWaitSeconds(child, layer) + holdSeconds(child)
                  : untimedWaitSeconds(child, layer));
    }
    return seconds;
  }

  public double utilisation(Station layer) {
    return layer.bounded()
        ? (borrowsPerSecond(layer) * holdSeconds(layer) + layer.backgroundBusy()) / layer.size()
        : 0;
  }

  /** The pool as a queue with exponential holds and no limit on who may wait. */
  public MultiServerQueue queue(Station layer) {
    int slots = (int) Math.max(1, Math.round(layer.usableServers()));
    return MultiServerQueue.of(
        Math.min(Require.LARGEST, borrowsPerSecond(layer)),
        slots,
        Math.max(TINY, holdSeconds(layer) * slots / layer.usableServers()));
  }

  /** The mean wait for one slot; infinite at the top once the service is past its capacity. */
  public double waitSeconds(Station layer, double capacityPerSecond) {
    Station parent = model.findPool(layer.parent());
    if (parent != null) {
      return innerWaitSeconds(layer, parent);
    }
    if (perSecond * model.replicas() >= capacityPerSecond) {
      return Double.POSITIVE_INFINITY;
    }
    if (!layer.bounded()) {
      return 0;
    }
    // Scaled so that the top is full exactly at the service's capacity, wherever the limit lies.
    Waits saturated = new Waits(model, capacityPerSecond);
    double full =
        Math.min(
            1 - TINY,
            perSecond * holdSeconds(layer) / (saturated.perSecond * saturated.holdSeconds(layer)));
    if (!(full > 0)) {
      return 0;
    }
    return MultiServerQueue.of(perSecond, layer.size(), full * layer.size() / perSecond)
            .solve()
            .meanWaitSeconds()
        * layer.waitRatio();
  }

  /** Requests bear their share of the queue, and only for the time that they hold the parent. */
  private double untimedWaitSeconds(Station station, Station parent) {
    double replicas = model.replicas() / (double) model.copies(station);
    double utilisation = station.utilisation(borrowsPerSecond(station) * replicas);
    double queued =
        Queues.length(station.size(), utilisation, station.waitRatio(), room(parent) * replicas);
    return queued * model.heldSeconds(station) / (utilisation * station.servers());
  }

  private double innerWaitSeconds(Station layer, Station parent) {
    if (!layer.bounded() || layer.visits() == 0) {
      return 0;
    }
    MultiServerQueue queue = queue(layer);
    double borrows = borrowsPerSecond(layer);
    double utilisation = borrows * queue.serviceTimeSeconds() / queue.servers();
    double room = room(parent) - (layer.usableServers() - borrows * model.holdSeconds(layer));
    if (room <= 0 || utilisation >= 1 - TINY) {
      return Math.max(0, room) / borrows;
    }
    double ratio = layer.waitRatio();
    return queue.solve().meanWaitSeconds()
        * ratio
        * -Math.expm1(Math.log(utilisation) * room / ratio);
  }

  /** Slots of a layer that are free to hold callers who wait beneath it. */
  private double room(Station layer) {
    return Math.min(model.reach(layer), MAX_CALLERS)
        - borrowsPerSecond(layer) * model.holdSeconds(layer);
  }
}

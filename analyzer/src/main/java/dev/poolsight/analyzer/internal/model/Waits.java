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

  public double borrowsPerSecond(Station station) {
    return perSecond * model.visitsPerRequest(station);
  }

  /** One borrow, with the waits beneath it. */
  public double holdSeconds(Station station) {
    double seconds =
        station.ownSeconds() + CoreWaits.waitSeconds(model, station, perSecond * model.replicas());
    for (Station child : model.children(station)) {
      if (child.heldRatio() == 0) {
        continue;
      }
      seconds +=
          child.visits()
              * child.heldRatio()
              * (child.kind().timedApart()
                  ? innerWaitSeconds(child, station) + holdSeconds(child)
                  : untimedWaitSeconds(child, station));
    }
    return seconds;
  }

  public double utilisation(Station station) {
    return station.bounded()
        ? (borrowsPerSecond(station) * holdSeconds(station) + station.backgroundBusy())
            / station.size()
        : 0;
  }

  /** The pool as a queue with exponential holds and no limit on who may wait. */
  public MultiServerQueue queue(Station station) {
    int slots = (int) Math.max(1, Math.round(station.usableServers()));
    return MultiServerQueue.of(
        Math.min(Require.LARGEST, borrowsPerSecond(station)),
        slots,
        Math.max(TINY, holdSeconds(station) * slots / station.usableServers()));
  }

  /** The mean wait for one slot; infinite at the top once the service is past its capacity. */
  public double waitSeconds(Station station, double capacityPerSecond) {
    Station parent = model.findPool(station.parent());
    if (parent != null) {
      return innerWaitSeconds(station, parent);
    }
    // Tasks that nobody waits for can fall behind with no queue forming at the top.
    Network awaited = model.awaited();
    return topWaitSeconds(
        station,
        awaited.stations().size() == model.stations().size()
            ? capacityPerSecond
            : Math.max(capacityPerSecond, awaited.capacityPerSecond()));
  }

  private double topWaitSeconds(Station station, double capacityPerSecond) {
    if (perSecond * model.replicas() >= capacityPerSecond) {
      return Double.POSITIVE_INFINITY;
    }
    if (!station.bounded()) {
      return 0;
    }
    // Scaled so that the top is full exactly at the service's capacity, wherever the limit lies.
    Waits saturated = new Waits(model, capacityPerSecond);
    double full =
        Math.min(
            1 - TINY,
            perSecond
                * holdSeconds(station)
                / (saturated.perSecond * saturated.holdSeconds(station)));
    if (!(full > 0)) {
      return 0;
    }
    // A record waits for the one thread that reads its partition.
    int servers = model.assignments().containsKey(station.name()) ? 1 : station.size();
    double arrivals =
        servers == station.size() ? borrowsPerSecond(station) : full / holdSeconds(station);
    double seconds = full * servers / arrivals;
    return seconds < TINY
        ? 0
        : MultiServerQueue.of(arrivals, servers, seconds).solve().meanWaitSeconds()
            * station.waitRatio();
  }

  /** Requests bear their share of the queue, and only for the time that they hold the parent. */
  private double untimedWaitSeconds(Station station, Station parent) {
    double replicas = model.replicas() / (double) model.copies(station);
    double utilisation = station.utilisation(borrowsPerSecond(station) * replicas);
    double queued =
        Queues.length(station.size(), utilisation, station.waitRatio(), room(parent) * replicas);
    return queued * model.heldSeconds(station) / (utilisation * station.servers());
  }

  private double innerWaitSeconds(Station station, Station parent) {
    if (!station.bounded() || station.visits() == 0) {
      return 0;
    }
    MultiServerQueue queue = queue(station);
    double borrows = borrowsPerSecond(station);
    double utilisation = borrows * queue.serviceTimeSeconds() / queue.servers();
    double callers = station.heldRatio() == 0 ? MAX_CALLERS : room(parent) / station.heldRatio();
    double room = callers - (station.usableServers() - borrows * model.holdSeconds(station));
    if (room <= 0 || utilisation >= 1 - TINY) {
      return Math.max(0, room) / borrows;
    }
    double ratio = station.waitRatio();
    return queue.solve().meanWaitSeconds()
        * ratio
        * -Math.expm1(Math.log(utilisation) * room / ratio);
  }

  /** Slots of a station that are free to hold callers who wait beneath it. */
  private double room(Station station) {
    return Math.min(model.reach(station), MAX_CALLERS)
        - borrowsPerSecond(station) * model.holdSeconds(station);
  }
}

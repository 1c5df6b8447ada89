package dev.poolsight.analyzer.internal.model;

import dev.poolsight.analyzer.internal.math.Require;
import dev.poolsight.analyzer.queue.MultiServerQueue;

/**
 * Mean waits and times of a replica under open load. Each pool is an Erlang C queue, scaled for
 * variability; what the pool above has no room for waits in front of that pool instead.
 */
public final class Waits {
  private final ServiceModel model;
  private final double perSecond;

  /** The waits when the whole service completes this many requests a second. */
  public Waits(ServiceModel model, double requestsPerSecond) {
    this.model = model;
    this.perSecond = Math.max(1e-9, requestsPerSecond) / model.replicas();
  }

  public double borrowsPerSecond(PoolLayer layer) {
    return perSecond * model.visitsPerRequest(layer);
  }

  /** One borrow, with the waits beneath it. */
  public double holdSeconds(PoolLayer layer) {
    double seconds = layer.ownSeconds();
    double borrows = borrowsPerSecond(layer);
    Processor cpu = model.cpu();
    if (layer.parent() == null && cpu != null) {
      double queued =
          Queues.length((int) Math.ceil(cpu.cores()), cpu.utilisation(perSecond), 1, room(layer));
      seconds +=
          queued
              / perSecond
              * model.heldCpuSeconds()
              / cpu.secondsPerRequest()
              * Math.min(
                  1,
                  perSecond * cpu.secondsPerRequest() / (cpu.utilisation(perSecond) * cpu.cores()));
    }
    HiddenLayer hidden = model.beneath(layer);
    if (hidden != null) {
      seconds +=
          hidden.queued(borrows * model.replicas(), room(layer) * model.replicas())
              / (borrows * model.replicas());
    }
    for (PoolLayer child : model.children(layer)) {
      seconds += child.visits() * (innerWaitSeconds(child, layer) + holdSeconds(child));
    }
    return seconds;
  }

  public double utilisation(PoolLayer layer) {
    return layer.bounded()
        ? (borrowsPerSecond(layer) * holdSeconds(layer) + layer.unusableSlots()) / layer.size()
        : 0;
  }

  /** The pool as a queue with exponential holds and no limit on who may wait. */
  public MultiServerQueue queue(PoolLayer layer) {
    int slots = (int) Math.max(1, Math.round(layer.usableSlots()));
    return MultiServerQueue.of(
        Math.min(Require.LARGEST, borrowsPerSecond(layer)),
        slots,
        Math.max(1e-12, holdSeconds(layer) * slots / layer.usableSlots()));
  }

  /** The mean wait for one slot; infinite at the top once the service is past its capacity. */
  public double waitSeconds(PoolLayer layer, double capacityPerSecond) {
    PoolLayer parent = model.find(layer.parent());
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
            1 - 1e-9,
            perSecond * holdSeconds(layer) / (saturated.perSecond * saturated.holdSeconds(layer)));
    if (!(full > 0)) {
      return 0;
    }
    return MultiServerQueue.of(perSecond, layer.size(), full * layer.size() / perSecond)
            .solve()
            .meanWaitSeconds()
        * waitRatio(layer);
  }

  private double innerWaitSeconds(PoolLayer layer, PoolLayer parent) {
    if (!layer.bounded() || layer.visits() == 0) {
      return 0;
    }
    MultiServerQueue queue = queue(layer);
    double borrows = borrowsPerSecond(layer);
    double utilisation = borrows * queue.serviceTimeSeconds() / queue.servers();
    double room = room(parent) - (layer.usableSlots() - borrows * model.holdSeconds(layer));
    if (room <= 0 || utilisation >= 1 - 1e-9) {
      return Math.max(0, room) / borrows;
    }
    double ratio = waitRatio(layer);
    return queue.solve().meanWaitSeconds()
        * ratio
        * -Math.expm1(Math.log(utilisation) * room / ratio);
  }

  /** Slots of a layer that are free to hold callers who wait beneath it. */
  private double room(PoolLayer layer) {
    return Math.min(model.reach(layer), 1e6) - borrowsPerSecond(layer) * model.holdSeconds(layer);
  }

  private static double waitRatio(PoolLayer layer) {
    return (1 + layer.variability()) / 2;
  }
}

package dev.poolsight.analyzer.internal.model;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.nested.Layer;
import java.util.ArrayList;
import java.util.List;

/** A fitted model as nested pools, with the cores and any hidden layer as layers of their own. */
final class PoolTree {
  /** Pools this large are nearly fluid, so a smaller copy has the same throughput for each slot. */
  private static final int MAX_TOP = 2000;

  private final ServiceModel model;
  private final double share;
  private final double topSlots;

  /** The tree of this many replicas with their slots pooled. */
  PoolTree(ServiceModel model, int together) {
    this.model = model;
    double slots = model.top().bounded() ? model.top().usableSlots() : crowd();
    share = Math.min(together, MAX_TOP / slots);
    topSlots = slots * share;
  }

  /** How many replicas the tree stands for. */
  double share() {
    return share;
  }

  Layer top() {
    return build(model.top());
  }

  /** Enough callers to keep the tightest layer beneath an unbounded top always full. */
  private double crowd() {
    double slots = model.cpu() == null ? 0 : Math.ceil(model.cpu().cores());
    slots += model.hidden() == null ? 0 : model.hidden().servers();
    for (PoolLayer layer : model.layers()) {
      slots += layer.size();
    }
    return 4 * slots + 40;
  }

  private Layer build(PoolLayer layer) {
    boolean top = layer.parent() == null;
    // Time spent in an unbounded pool delays requests but holds none up.
    double delay = layer.bounded() || !top ? model.delaySeconds(layer) : 0;
    List<Layer> children = new ArrayList<>();
    model.children(layer).forEach(child -> children.add(build(child)));
    Processor cpu = model.cpu();
    if (top && cpu != null) {
      double work = layer.bounded() ? model.heldCpuSeconds() : cpu.secondsPerRequest();
      Layer cores = servers("\0cpu", cpu.usableCores() * share, work);
      delay -= cores.serviceTimeSeconds() - work;
      children.add(cores);
    }
    HiddenLayer hidden = model.beneath(layer);
    if (hidden != null) {
      double inside = Math.min(model.reach(layer), 1e5) * model.replicas();
      double queued = Math.max(0, inside - hidden.capacityPerSecond() * model.holdSeconds(layer));
      double slowed = hidden.serviceSeconds() * (1 + hidden.contention() * queued);
      Layer servers = servers("\0hidden", hidden.servers() * share / model.replicas(), slowed);
      delay -= servers.serviceTimeSeconds() - slowed;
      children.add(servers);
    }
    double slots = top ? topSlots : layer.usableSlots() * share;
    int size = Double.isInfinite(slots) ? Layer.UNBOUNDED : (int) Math.max(1, Math.round(slots));
    // A fraction of a slot becomes a whole one that is used that much more often.
    double visits = top ? 1 : layer.visits() * (Double.isInfinite(slots) ? 1 : size / slots);
    return Layer.of(
            layer.name().equals(PoolInfo.UNSEEN) ? "\0top" : layer.name(), size, Math.max(0, delay))
        .withVisits(visits)
        .withChildren(children);
  }

  /** A fractional number of servers, as the next whole number working that much slower. */
  private static Layer servers(String name, double count, double seconds) {
    int whole = (int) Math.max(1, Math.ceil(count - 1e-9));
    return Layer.of(name, whole, Math.min(1e12, seconds * whole / count));
  }
}

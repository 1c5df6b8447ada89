package dev.poolsight.analyzer.internal.model;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * A network without the pools whose callers do not each hold a slot of the parent throughout: tasks
 * that run side by side, or that nobody waits for. The nested solver cannot express those.
 *
 * <p>Each such branch is solved alone, with work always waiting, which bounds the whole. In the
 * trunk it becomes a flow-equivalent server (Chandy, Herzog and Woo): one that holds the parent for
 * as long as the branch does, and completes at most what the branch can.
 *
 * @param perSecond the requests a second that the tightest branch allows
 */
record Branches(Network trunk, double perSecond) {

  /**
   * Cuts the branches off. The solver gives the requests a second of a network over its replicas.
   */
  static Branches of(Network network, ToDoubleFunction<Network> solver) {
    Network trunk = network;
    double least = Double.POSITIVE_INFINITY;
    for (Station station : network.stations()) {
      // One that lay within an earlier branch has gone with it.
      if (station.heldRatio() == 1 || !trunk.stations().contains(station)) {
        continue;
      }
      List<Station> branch = branch(network, station);
      List<Station> rest = new ArrayList<>(trunk.stations());
      rest.removeAll(branch);
      branch.set(0, station.asEntrance());
      double visitsPerSecond =
          solver.applyAsDouble(Network.of(Network.Routing.NESTED, network.replicas(), branch));
      least = Math.min(least, visitsPerSecond / network.visitsPerRequest(station));
      trunk =
          withEquivalent(
              Network.of(Network.Routing.NESTED, network.replicas(), rest),
              station,
              network.holdSeconds(station),
              visitsPerSecond / network.replicas());
    }
    return new Branches(trunk, least);
  }

  private static List<Station> branch(Network network, Station root) {
    List<Station> stations = new ArrayList<>(List.of(root));
    for (int i = 0; i < stations.size(); i++) {
      stations.addAll(network.children(stations.get(i)));
    }
    return stations;
  }

  private static Network withEquivalent(
      Network trunk, Station root, double holdSeconds, double visitsPerSecond) {
    Station parent = trunk.findPool(root.parent());
    double heldSeconds = root.visits() * root.heldRatio() * holdSeconds;
    if (parent == null || heldSeconds == 0) {
      return trunk;
    }
    // A fraction of a server becomes a whole one, and the time that this adds leaves the parent's.
    double servers = visitsPerSecond * holdSeconds * root.heldRatio();
    double whole = Math.ceil(servers - 1e-9);
    double seconds = Double.isFinite(servers) ? heldSeconds * whole / servers : heldSeconds;
    if (whole < 1 || seconds - heldSeconds > parent.ownSeconds()) {
      whole = Math.floor(servers);
      seconds = heldSeconds * whole / servers;
    }
    Network adjusted =
        trunk.with(parent.withOwnSeconds(parent.ownSeconds() + heldSeconds - seconds));
    return whole < 1
        ? adjusted
        : adjusted.with(
            Station.of(root.id(), parent.name(), whole, 0, seconds, 0)
                .withVariability(root.variability()));
  }
}

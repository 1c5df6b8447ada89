package dev.poolsight.analyzer.internal.graph;

import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Puts what a service calls into its network. Each callee becomes a flow-equivalent station beneath
 * the pool that leads to it, so the nested solver finds how its queue holds the caller's threads.
 */
public final class DependencyStations {
  /** Each station costs solving time, and those after the tightest few change next to nothing. */
  private static final int MAX_STATIONS = 4;

  /** A callee with this many times the caller's own capacity is out of reach of any advice. */
  private static final double OUT_OF_REACH_FACTOR = 10;

  /** Beside the tightest limit, one this many times as loose has no queue to speak of. */
  private static final double LOOSE_FACTOR = 2.5;

  /**
   * A hidden station is the callee's own queue, seen from outside, unless it is this many times as
   * busy as anything there, plus the margin. It is then on the way: a client's connection limit,
   * say.
   */
  private static final double UNEXPLAINED_FACTOR = 2;

  private static final double UNEXPLAINED_MARGIN = 0.15;

  /** The modelled wait is rough, so it takes no more than this share off a measured time. */
  private static final double MAX_WAIT_RATIO = 0.5;

  private record Candidate(Station pool, Dependency.Supply supply, double requestsPerSecond) {}

  private DependencyStations() {}

  /** The explanations, with their callees as stations. The load is the one that was measured. */
  public static List<Explanation> of(
      List<Explanation> explanations, List<Dependency> links, double perSecond) {
    return links.isEmpty()
        ? explanations
        : explanations.stream().map(each -> linked(each, links, perSecond)).toList();
  }

  /** The same without those stations: the service as it would be if no callee ever queued. */
  static List<Explanation> own(
      List<Explanation> explanations, List<Dependency> links, double perSecond) {
    return of(explanations, links, perSecond).stream()
        .map(
            each ->
                new Explanation(
                    each.kind(),
                    each.probability(),
                    each.network().keeping(kind -> kind != Station.Kind.DEPENDENCY)))
        .toList();
  }

  private static Explanation linked(
      Explanation explanation, List<Dependency> links, double perSecond) {
    Network network = explanation.network();
    if (network.routing() != Network.Routing.NESTED) {
      return explanation;
    }
    List<Candidate> candidates = new ArrayList<>();
    for (Dependency link : links) {
      Station pool = network.findPool(link.pool());
      Dependency.Supply supply = link.supply();
      if (pool != null && supply != null) {
        double visits = network.visitsPerRequest(pool);
        network = withoutQueueing(network, pool, supply.seen(), perSecond * visits);
        candidates.add(
            new Candidate(network.pool(link.pool()), supply, supply.perSecond() / visits));
      }
    }
    boolean explained =
        explanation.kind() != Explanation.Kind.SLOWDOWN
            && explanation.network().first(Station.Kind.HIDDEN) != null
            && network.first(Station.Kind.HIDDEN) == null;
    return new Explanation(
        explained ? Explanation.Kind.NOTHING_UNUSUAL : explanation.kind(),
        explanation.probability(),
        withTightest(network, candidates));
  }

  /** Takes the callee's queue out of what was fitted, since its station will bring it back. */
  private static Network withoutQueueing(
      Network network, Station pool, Dependency.Queueing seen, double visitsPerSecond) {
    Station hidden = network.hiddenBeneath(pool);
    if (hidden != null
        && hidden.utilisation(visitsPerSecond)
            > UNEXPLAINED_FACTOR * seen.utilisation() + UNEXPLAINED_MARGIN) {
      return network;
    }
    Network rest = hidden == null ? network : network.without(hidden.id()).withCalibration(1);
    double seconds = pool.ownSeconds();
    // A fit that takes a full callee's queue for a slowdown has it in the time, hidden station or
    // no.
    if (seen.utilisation() >= Usage.FULL_RATIO && seen.quietSeconds() > 0) {
      return rest.with(pool.withOwnSeconds(Math.min(seconds, seen.quietSeconds())));
    }
    double wait = hidden == null ? Math.min(seen.waitSeconds(), MAX_WAIT_RATIO * seconds) : 0;
    return rest.with(pool.withOwnSeconds(seconds - wait));
  }

  private static Network withTightest(Network own, List<Candidate> candidates) {
    // Routes that meet again further down share one station, beneath the heaviest of them.
    candidates.sort(Comparator.comparingDouble(each -> -each.supply.routeRatio()));
    Set<List<?>> limits = new HashSet<>();
    candidates.removeIf(
        each ->
            !limits.add(Arrays.asList(each.supply.limit().node(), each.supply.limit().station())));
    candidates.sort(Comparator.comparingDouble(Candidate::requestsPerSecond));
    Network network = own;
    double bound = own.boundPerSecond();
    double matters = OUT_OF_REACH_FACTOR * bound;
    for (Candidate next : candidates.subList(0, Math.min(MAX_STATIONS, candidates.size()))) {
      if (next.requestsPerSecond < matters) {
        network = network.with(station(next.pool, next.supply, own.calibration()));
        bound = Math.min(bound, next.requestsPerSecond);
        matters = LOOSE_FACTOR * bound;
      }
    }
    return network;
  }

  /** The caller's calibration scales its whole network, and says nothing of the callee. */
  private static Station station(Station pool, Dependency.Supply supply, double calibration) {
    double all = supply.perSecond() + supply.othersPerSecond();
    double free = supply.perSecond() / all;
    // No more can be served at once than fit in a visit's time, and the caller needs one server.
    double servers = Math.max(1 / free, Math.min(supply.servers(), all * pool.ownSeconds()));
    return new Station(
        Station.Id.dependency(pool.name()),
        pool.name(),
        servers,
        servers * (1 - free),
        1,
        calibration * servers / all,
        1,
        0,
        supply.slowError(),
        supply.fastError());
  }
}

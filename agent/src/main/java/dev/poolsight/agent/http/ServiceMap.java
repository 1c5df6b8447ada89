package dev.poolsight.agent.http;

import dev.poolsight.agent.report.State;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One service's neighbourhood, small enough to draw whatever the size of the fleet.
 *
 * @param nodes the service itself comes first
 */
record ServiceMap(
    List<MapNode> nodes, List<MapEdge> edges, int callersLeftOut, int calleesLeftOut) {

  /** A target is an address that no service was matched to. */
  enum MapNodeKind {
    SERVICE,
    DATABASE,
    TARGET
  }

  /**
   * A service, a database or a target.
   *
   * @param state absent unless it is a service that has a report
   * @param utilisation a service's load over its capacity, or a database's busy share of its cores
   * @param utilisationIsBound the interval is too wide for one figure, so this is the most it can
   *     be
   */
  record MapNode(
      String name,
      MapNodeKind kind,
      @Nullable State state,
      @Nullable Double utilisation,
      boolean utilisationIsBound,
      boolean limit,
      boolean origin) {}

  /**
   * Calls, or borrowed connections.
   *
   * @param from an index into the nodes
   * @param onPath it leads to the limit, or to the origin of a trouble
   */
  record MapEdge(
      int from, int to, @Nullable Double perSecond, @Nullable Double seconds, boolean onPath) {}
}

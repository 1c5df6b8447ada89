package dev.poolsight.analyzer.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.analyzer.internal.model.Explanation;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Graphs whose answers follow from the traffic equations. */
class GraphSolverTest {
  @Test
  void loadThatGoesRoundACycleIsCountedEachTime() {
    // Half of b's requests call a back, so each request of the entry makes two in a and two in b.
    Graph graph =
        Graph.of(
            List.of(
                service("entry", 10, 1000, Map.of("a", 1.0)),
                service("a", 20, 1000, Map.of("b", 1.0)),
                service("b", 20, 100, Map.of("a", 0.5))));

    assertThat(graph.visits("entry").get("b")).isCloseTo(2, withinPercentage(0.1));
    assertThat(graph.capacityPerSecond("entry")).isCloseTo(50, withinPercentage(1));
    assertThat(graph.limit("entry").path()).containsExactly("entry", "a", "b");
    assertThat(graph.capacityPerSecond("a")).isCloseTo(100, withinPercentage(1));
    assertThat(graph.limit("b").path()).containsExactly("b");
  }

  @Test
  void countsThatWouldMakeACycleFeedItselfStillGiveAnAnswer() {
    Graph graph =
        Graph.of(
            List.of(
                service("entry", 10, 1000, Map.of("a", 1.0)),
                service("a", 20, 1000, Map.of("a", 1.5))));

    assertThat(graph.capacityPerSecond("entry")).isBetween(200.0, 1000.0);
  }

  @Test
  void moreLoadAtOneEntryLeavesLessForTheOtherButNotForItself() {
    Graph graph =
        Graph.of(
                List.of(
                    service("web", 10, 1000, Map.of("stock", 2.0)),
                    service("admin", 5, 1000, Map.of("stock", 1.0)),
                    service("stock", 25, 100, Map.of())))
            .withLoad("web", 30);

    assertThat(graph.loadPerSecond("stock")).isCloseTo(65, withinPercentage(0.1));
    assertThat(graph.capacityPerSecond("admin")).isCloseTo(100 - 60, withinPercentage(1));
    assertThat(graph.capacityPerSecond("web")).isCloseTo(95 / 2.0, withinPercentage(1));
  }

  @Test
  void aLimitAtTheEndOfAVeryLongChainReachesItsStart() {
    List<Node> chain = new ArrayList<>(List.of(service("s400", 10, 50, Map.of())));
    for (int i = 0; i < 400; i++) {
      chain.add(service("s" + i, 10, 400, Map.of("s" + (i + 1), 1.0)));
    }
    Graph graph = Graph.of(chain);

    assertThat(graph.capacityPerSecond("s0")).isCloseTo(50, withinPercentage(1));
    assertThat(graph.limit("s0").path()).hasSize(64).startsWith("s0", "s1").endsWith("s400");
  }

  /** One core, behind threads with no bound. */
  private static Node service(
      String name, double perSecond, double capacity, Map<String, Double> visits) {
    double none = Double.POSITIVE_INFINITY;
    List<Station> stations = new ArrayList<>();
    stations.add(Station.of(Station.Id.pool("threads"), null, none, 0, 1 / capacity, 0));
    stations.add(Station.of(Station.Id.CPU, "threads", 1, 0, 1 / capacity, 0));
    List<Edge> edges = new ArrayList<>();
    visits.forEach(
        (callee, count) -> {
          String pool = PoolInfo.callsTo(callee).name();
          stations.add(
              new Station(Station.Id.pool(pool), "threads", none, 0, count, 0.03, 1, 0, 0, 0));
          edges.add(new Edge(pool, callee, 1, perSecond * count));
        });
    Explanation fit = Explanation.certain(Network.of(Network.Routing.NESTED, 1, stations));
    return new Node(
        name, Node.Kind.SERVICE, List.of(fit), List.of(), perSecond, edges, Condition.CALM);
  }
}

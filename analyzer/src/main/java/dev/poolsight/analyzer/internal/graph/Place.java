package dev.poolsight.analyzer.internal.graph;

import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A station somewhere in the graph.
 *
 * @param path the nodes on the way, ending with the one that has the station
 * @param kind that of the last node
 * @param station null for the node as a whole
 * @param pool the pool that the station is, or lies beneath
 * @param size that pool's size; 0 if it has none
 */
public record Place(
    List<String> path,
    Node.Kind kind,
    Station.@Nullable Id station,
    @Nullable PoolInfo pool,
    int size) {

  /** A path travels with each result, so a longer one loses its middle. */
  private static final int MAX_PATH = 64;

  public String node() {
    return path.get(path.size() - 1);
  }

  /** The same place, reached by way of these nodes. */
  public Place via(List<String> nodes) {
    List<String> longer = new ArrayList<>(nodes);
    longer.addAll(path);
    if (longer.size() > MAX_PATH) {
      longer.subList(MAX_PATH / 2, longer.size() - MAX_PATH / 2).clear();
    }
    return new Place(List.copyOf(longer), kind, station, pool, size);
  }
}

package dev.poolsight.analyzer.internal.attribution;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said about a service, by pool name.
 *
 * @param parents {@link #NO_PARENT} makes a pool stand alone
 */
public record TopologyHints(
    Map<String, String> parents,
    Map<String, Integer> sizes,
    Map<String, Integer> heldAtOnce,
    List<String> pipeline,
    @Nullable Double cores,
    boolean sharedQueue) {

  public static final String NO_PARENT = "none";

  /** As if the user had given this size too. */
  public TopologyHints withSize(String pool, int size) {
    Map<String, Integer> more = new HashMap<>(sizes);
    more.put(pool, size);
    return new TopologyHints(parents, more, heldAtOnce, pipeline, cores, sharedQueue);
  }
}

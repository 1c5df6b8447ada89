package dev.poolsight.analyzer.internal.model;

import java.util.List;
import java.util.Map;

/**
 * A kind of request. For a given mix the classes collapse into one, which is what stations hold.
 *
 * @param share of all requests
 * @param demandRatios its visits to each station over the mean request's; 1 where absent
 */
public record RequestClass(String name, double share, Map<Station.Id, Double> demandRatios) {
  /** The classes of a service whose requests are not told apart. */
  public static final List<RequestClass> ONE = List.of(new RequestClass("", 1, Map.of()));

  double demandRatio(Station.Id station) {
    return demandRatios.getOrDefault(station, 1.0);
  }
}

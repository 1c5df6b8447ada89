package dev.poolsight.analyzer.internal.model;

import java.util.Map;

/**
 * A kind of request: an endpoint, a listener, or the pooled rest.
 *
 * @param share of all requests
 * @param demands by station; one that is absent is used as its parent is
 */
public record RequestClass(String name, double share, Map<Station.Id, Demand> demands) {
  /**
   * What one request asks of a station, over what the mean request does.
   *
   * @param timeRatio of the station's own time, over all the visits
   * @param error the standard error of that ratio
   */
  public record Demand(double visitsRatio, double timeRatio, double error) {
    static final Demand MEAN = new Demand(1, 1, 0);

    /** What broken counters leave unknown is the mean request's, and wholly in doubt. */
    public Demand {
      error = Double.isFinite(visitsRatio + timeRatio + error) ? error : 1;
      visitsRatio = Double.isFinite(visitsRatio) ? visitsRatio : 1;
      timeRatio = Double.isFinite(timeRatio) ? timeRatio : 1;
    }
  }

  public RequestClass {
    demands = Map.copyOf(demands);
  }

  public Demand at(Station.Id station) {
    return demands.getOrDefault(station, Demand.MEAN);
  }
}

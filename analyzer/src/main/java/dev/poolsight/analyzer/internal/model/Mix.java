package dev.poolsight.analyzer.internal.model;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The classes of a service's requests. For a given mix they collapse into one mean request, which
 * is what the stations of a {@link Network} hold.
 *
 * @param errors by station, the standard error that the mix adds to the log of its demand
 */
public record Mix(List<RequestClass> classes, Map<Station.Id, Double> errors) {
  /** Keeps a station that a mix does not use in the network, with next to no work. */
  private static final double LEAST_RATIO = 1e-4;

  /**
   * A station with no timer is taken to be used as its pool is. This share of the change, in logs,
   * is in doubt, since one class may cause all of its work or none.
   */
  private static final double DOUBT_OF_UNTIMED = 0.4;

  public Mix {
    classes = List.copyOf(classes);
    errors = Map.copyOf(errors);
  }

  /** The same network, as unsure as this mix makes it. */
  public Network widen(Network network) {
    return errors.isEmpty() ? network : network.map(station -> station.withError(error(station)));
  }

  /** The standard error that the mix adds to the log of a station's demand. */
  public double error(Station station) {
    return errors.getOrDefault(measured(station), 0.0);
  }

  /** The same classes with other shares, given in their order. */
  public Mix withShares(List<Double> shares) {
    List<RequestClass> asked = new ArrayList<>();
    Map<Station.Id, Double> newErrors = new HashMap<>();
    Map<Station.Id, RequestClass.Demand> means = new HashMap<>();
    for (Station.Id id : classes.get(0).demands().keySet()) {
      RequestClass.Demand mean = mean(id, shares);
      means.put(id, mean);
      newErrors.put(id, Math.hypot(errors.getOrDefault(id, 0.0), mean.error() / mean.timeRatio()));
    }
    for (int c = 0; c < classes.size(); c++) {
      RequestClass of = classes.get(c);
      Map<Station.Id, RequestClass.Demand> demands = new HashMap<>();
      means.forEach(
          (id, mean) ->
              demands.put(
                  id,
                  new RequestClass.Demand(
                      of.at(id).visitsRatio() / mean.visitsRatio(),
                      of.at(id).timeRatio() / mean.timeRatio(),
                      of.at(id).error() / mean.timeRatio())));
      asked.add(new RequestClass(of.name(), shares.get(c), demands));
    }
    return new Mix(asked, newErrors);
  }

  /** A network of this mix's mean request, for that of other shares. */
  public Network apply(Network network, List<Double> shares) {
    return network.map(
        station -> {
          RequestClass.Demand mean = mean(measured(station), shares);
          Station changed =
              station
                  .withOwnSeconds(station.ownSeconds() * mean.timeRatio() / mean.visitsRatio())
                  .withError(mean.error() / mean.timeRatio());
          if (!station.id().equals(measured(station))) {
            return changed.withError(DOUBT_OF_UNTIMED * Math.log(mean.timeRatio()));
          }
          String parent = station.parent();
          double above = parent == null ? 1 : mean(Station.Id.pool(parent), shares).visitsRatio();
          return changed.withVisits(station.visits() * mean.visitsRatio() / above);
        });
  }

  /** How far the loads that were seen reach, as requests of other shares, at the least. */
  public ObservedRange apply(ObservedRange seen, List<Double> shares) {
    double costlier =
        classes.get(0).demands().keySet().stream()
            .mapToDouble(id -> mean(id, shares).timeRatio())
            .max()
            .orElse(1);
    return seen.scaled(1 / costlier);
  }

  /** A network of this mix's mean request, for one class alone. */
  public Network alone(Network network, RequestClass of) {
    return apply(network, classes.stream().map(each -> each.equals(of) ? 1.0 : 0.0).toList());
  }

  /** The standard error of a class's share of a station's own time. */
  public double shareError(RequestClass of, Station station) {
    return of.share() * of.at(measured(station)).error();
  }

  /** The station whose demands stand for this one's. */
  private Station.Id measured(Station station) {
    return station.kind().shared() && station.parent() != null
        ? Station.Id.pool(station.parent())
        : station.id();
  }

  private RequestClass.Demand mean(Station.Id id, List<Double> shares) {
    // The present mix is known, so only what is asked beyond a multiple of it adds error.
    double common = Double.POSITIVE_INFINITY;
    for (int c = 0; c < classes.size(); c++) {
      common =
          classes.get(c).share() > 0
              ? Math.min(common, shares.get(c) / classes.get(c).share())
              : common;
    }
    double visits = 0;
    double time = 0;
    double variance = 0;
    for (int c = 0; c < classes.size(); c++) {
      RequestClass of = classes.get(c);
      visits += shares.get(c) * of.at(id).visitsRatio();
      time += shares.get(c) * of.at(id).timeRatio();
      variance += Math.pow((shares.get(c) - common * of.share()) * of.at(id).error(), 2);
    }
    return new RequestClass.Demand(
        Math.max(LEAST_RATIO, visits), Math.max(LEAST_RATIO, time), Math.sqrt(variance));
  }
}

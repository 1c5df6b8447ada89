package dev.poolsight.agent.store;

import static dev.poolsight.agent.store.StoredJson.each;

import dev.poolsight.analyzer.internal.model.Mix;
import dev.poolsight.analyzer.internal.model.RequestClass;
import dev.poolsight.analyzer.internal.model.Station;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The classes of a service's requests, in a result.
 *
 * @param stations the pools; with no name, the cores
 */
record MixV1(List<String> names, List<Double> shares, List<Demands> stations) {
  /** Each list is in the order of the classes. */
  record Demands(
      @Nullable String pool,
      double mixError,
      List<Double> visitsRatios,
      List<Double> timeRatios,
      List<Double> errors) {
    static Demands of(Mix mix, Station.Id id) {
      List<RequestClass.Demand> demands = each(mix.classes(), one -> one.at(id));
      return new Demands(
          id.equals(Station.Id.CPU) ? null : id.name(),
          mix.errors().getOrDefault(id, 0.0),
          each(demands, RequestClass.Demand::visitsRatio),
          each(demands, RequestClass.Demand::timeRatio),
          each(demands, RequestClass.Demand::error));
    }

    Station.Id id() {
      return pool == null ? Station.Id.CPU : Station.Id.pool(pool);
    }
  }

  static MixV1 of(Mix v) {
    return new MixV1(
        each(v.classes(), RequestClass::name),
        each(v.classes(), RequestClass::share),
        v.classes().get(0).demands().keySet().stream()
            .sorted(Comparator.comparing(Station.Id::kind).thenComparing(Station.Id::name))
            .map(id -> Demands.of(v, id))
            .toList());
  }

  Mix read() {
    boolean sound =
        !names.isEmpty()
            && shares.size() == names.size()
            && stations.stream()
                .flatMap(at -> Stream.of(at.visitsRatios, at.timeRatios, at.errors))
                .allMatch(list -> list.size() == names.size());
    if (!sound) {
      throw new IllegalArgumentException("The stored mix is damaged: its lists differ in length.");
    }
    List<RequestClass> classes = new ArrayList<>();
    for (int c = 0; c < names.size(); c++) {
      Map<Station.Id, RequestClass.Demand> demands = new HashMap<>();
      for (Demands at : stations) {
        demands.put(
            at.id(),
            new RequestClass.Demand(
                at.visitsRatios.get(c), at.timeRatios.get(c), at.errors.get(c)));
      }
      classes.add(new RequestClass(names.get(c), shares.get(c), demands));
    }
    Map<Station.Id, Double> errors = new HashMap<>();
    stations.stream().filter(at -> at.mixError > 0).forEach(at -> errors.put(at.id(), at.mixError));
    return new Mix(classes, errors);
  }
}

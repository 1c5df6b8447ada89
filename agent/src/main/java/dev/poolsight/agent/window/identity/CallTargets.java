package dev.poolsight.agent.window.identity;

import dev.poolsight.agent.recognise.Entry;
import dev.poolsight.agent.recognise.Target;
import dev.poolsight.agent.window.derive.DerivedMeasures;
import dev.poolsight.agent.window.derive.MeshCalls;
import dev.poolsight.agent.window.table.SeriesTable;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;

/** Decides which targets of a service's calls are told apart. The rest are counted together. */
public final class CallTargets {
  /** Each target is fitted, stored and exported, and a label can hold any number of hosts. */
  static final int MAX_TARGETS = 32;

  private final Map<String, Double> secondsByTarget = new HashMap<>();
  private final Map<String, PoolInfo> pools = new TreeMap<>();

  public void note(DerivedMeasures run) {
    for (DerivedMeasures.Part part : run.pools) {
      // A target that was called once, at start-up, stays in the metrics for good.
      if (part.unit().entry.isCall() && (part.shows("completions") || part.shows("busy"))) {
        double seconds = 0;
        for (int span = 0; span < part.facts().length(); span++) {
          double held = part.at("hold_seconds", span);
          seconds += held > 0 ? held : 0;
        }
        secondsByTarget.merge(target(part.unit().entry, part.unit().pool), seconds, Double::sum);
      }
    }
  }

  /** The replicas, with the calls that a mesh saw. Only for a service that reports none itself. */
  public List<Observations.Replica> withMesh(
      List<Observations.Replica> replicas, List<SeriesTable> tables) {
    List<Interval> all = replicas.stream().flatMap(one -> one.intervals().stream()).toList();
    if (!pools.isEmpty() || all.isEmpty()) {
      return replicas;
    }
    MeshCalls mesh = new MeshCalls(tables, all);
    IdentityHashMap<Interval, Map<String, Readings>> calls = new IdentityHashMap<>();
    all.forEach(interval -> calls.put(interval, mesh.in(interval)));
    for (Map<String, Readings> seen : calls.values()) {
      seen.forEach(
          (label, readings) -> {
            if (readings.get(Measure.COMPLETIONS) > 0) {
              secondsByTarget.merge(
                  target(label), readings.getOr(Measure.HOLD_SECONDS, 0), Double::sum);
            }
          });
    }
    decide();
    return replicas.stream()
        .map(
            one ->
                new Observations.Replica(
                    one.id(),
                    one.intervals().stream()
                        .map(interval -> with(interval, calls.getOrDefault(interval, Map.of())))
                        .toList()))
        .toList();
  }

  private Interval with(Interval interval, Map<String, Readings> calls) {
    Map<String, Readings> all = new HashMap<>(interval.pools());
    calls.forEach(
        (label, readings) -> {
          PoolInfo pool = pools.get(target(label));
          if (pool != null) {
            all.merge(pool.name(), readings, Readings::plus);
          }
        });
    return new Interval(
        interval.startMillis(), interval.endMillis(), interval.replica(), all, interval.classes());
  }

  /** Keeps those that take the most time, once every replica has been noted. */
  public void decide() {
    List<String> ranked = new ArrayList<>(new TreeSet<>(secondsByTarget.keySet()));
    ranked.sort(Comparator.comparing(secondsByTarget::get, Comparator.reverseOrder()));
    for (int rank = 0; rank < ranked.size(); rank++) {
      String target = ranked.get(rank);
      pools.put(target, PoolInfo.callsTo(rank < MAX_TARGETS ? target : PoolInfo.OTHER_TARGETS));
    }
  }

  public List<PoolInfo> pools() {
    return pools.values().stream().distinct().toList();
  }

  /** The pool that a replica's calls count towards; empty if none were made. */
  public String nameOf(Entry entry, String label) {
    PoolInfo pool = pools.get(target(entry, label));
    return pool == null ? "" : pool.name();
  }

  /** A series with no target takes its entry's kind. */
  private static String target(Entry entry, String label) {
    return label.equals(entry.kind()) ? PoolInfo.OTHER_TARGETS : target(label);
  }

  /** Spring and Istio each have a word for a target that they do not know. */
  private static String target(String label) {
    if (label.equals("none") || label.equals("unknown")) {
      return PoolInfo.OTHER_TARGETS;
    }
    return Target.withoutCredentials(label);
  }
}

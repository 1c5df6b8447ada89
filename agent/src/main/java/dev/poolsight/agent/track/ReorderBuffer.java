package dev.poolsight.agent.track;

import dev.poolsight.agent.recognise.Fact;
import dev.poolsight.agent.recognise.FactBatch;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Puts facts from files into time order. Files often hold one replica, or one series, after
 * another, but the history of a service needs all its replicas at once.
 */
final class ReorderBuffer {
  /** Far shorter than any window, so that order within a step does not matter. */
  private static final long STEP_MILLIS = 10_000;

  /** About 100 MB. Past this the oldest are let go, and order holds only among the rest. */
  private static final int MAX_FACTS = 1_500_000;

  private final Map<String, NavigableMap<Long, List<FactBatch>>> byService = new TreeMap<>();
  private int facts;

  void add(FactBatch batch) {
    long newest = batch.newestMillis();
    if (batch.facts().stream().allMatch(fact -> fact.timeMillis() > newest - 2000)) {
      put(batch, batch.facts(), newest);
      return;
    }
    Map<Long, List<Fact>> steps = new TreeMap<>();
    batch
        .facts()
        .forEach(
            fact ->
                steps
                    .computeIfAbsent(
                        Math.floorDiv(fact.timeMillis(), STEP_MILLIS), unused -> new ArrayList<>())
                    .add(fact));
    steps
        .values()
        .forEach(
            step ->
                put(batch, step, step.stream().mapToLong(Fact::timeMillis).max().orElseThrow()));
  }

  boolean full() {
    return facts > MAX_FACTS;
  }

  Set<String> services() {
    return byService.keySet();
  }

  /** Hands over the older half of every service's facts. */
  void drainOlderHalf(Consumer<FactBatch> sink) {
    for (NavigableMap<Long, List<FactBatch>> steps : byService.values()) {
      for (int left = (steps.size() + 1) / 2; left > 0; left--) {
        for (FactBatch batch : steps.pollFirstEntry().getValue()) {
          facts -= batch.facts().size();
          sink.accept(batch);
        }
      }
    }
  }

  /** Hands over all of one service's facts. Different services may be drained at the same time. */
  void drain(String service, Consumer<FactBatch> sink) {
    NavigableMap<Long, List<FactBatch>> steps = Objects.requireNonNull(byService.get(service));
    steps.values().forEach(step -> step.forEach(sink));
    steps.clear();
  }

  /** Call after draining every service. */
  void emptied() {
    facts = 0;
  }

  private void put(FactBatch from, List<Fact> part, long newestMillis) {
    FactBatch batch = from.part(part);
    byService
        .computeIfAbsent(from.service(), unused -> new TreeMap<>())
        .computeIfAbsent(Math.floorDiv(newestMillis, STEP_MILLIS), unused -> new ArrayList<>(2))
        .add(batch);
    facts += part.size();
  }
}

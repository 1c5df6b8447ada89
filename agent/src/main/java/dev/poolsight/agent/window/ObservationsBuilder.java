package dev.poolsight.agent.window;

import dev.poolsight.agent.recognise.Catalogue;
import dev.poolsight.agent.recognise.Entry;
import dev.poolsight.agent.window.derive.ContainerFacts;
import dev.poolsight.agent.window.derive.DerivedMeasures;
import dev.poolsight.agent.window.derive.EndpointDeltas;
import dev.poolsight.agent.window.derive.ListenerPool;
import dev.poolsight.agent.window.derive.ProcessLifetime;
import dev.poolsight.agent.window.derive.Scrapes;
import dev.poolsight.agent.window.identity.CallTargets;
import dev.poolsight.agent.window.identity.PoolRegistry;
import dev.poolsight.agent.window.table.Replica;
import dev.poolsight.analyzer.internal.observe.ClassTotals;
import dev.poolsight.analyzer.internal.observe.ConsumerThread;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One pass over a service's replicas that derives their intervals, the pools and the gaps. */
final class ObservationsBuilder {
  /** A run's readings, kept apart from its pools' names until all replicas have been seen. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and a fleet makes many.
  private record Draft(
      Entry[] entries,
      String[] labels,
      long[] endMillis,
      long[] lengthMillis,
      Readings[] replica,
      Readings[][] pools,
      @Nullable EndpointDeltas endpoints,
      List<ListenerPool> listeners) {}

  private record ReplicaDraft(String id, List<Draft> runs) {}

  final PoolRegistry registry;
  final CallTargets calls = new CallTargets();
  final MissingMetrics gaps;
  private final String service;
  private final Readings.Builder builder = Readings.builder();
  private final List<ReplicaDraft> drafts = new ArrayList<>();
  private final Map<String, Double> endpointSeconds = new HashMap<>();

  ObservationsBuilder(Catalogue catalogue, String service) {
    this.registry = new PoolRegistry(catalogue);
    this.gaps = new MissingMetrics(catalogue);
    this.service = service;
  }

  boolean isEmpty() {
    return drafts.isEmpty();
  }

  /** Adds the replica's intervals that end after a time on the service's clock. */
  void addIntervals(Replica replica, long afterMillis) {
    Scrapes scrapes = new Scrapes(replica);
    gaps.note(replica, scrapes.mixed);
    List<ProcessLifetime> runs = new ArrayList<>();
    for (int i = 0; !scrapes.mixed && i < scrapes.runs.size(); i++) {
      boolean newest = i == scrapes.runs.size() - 1;
      runs.add(
          ProcessLifetime.between(
              scrapes, scrapes.runs.get(i), newest, afterMillis - replica.offsetMillis));
    }
    add(replica, runs);
  }

  void addLifetime(Replica replica) {
    Scrapes scrapes = new Scrapes(replica);
    if (!scrapes.mixed && !scrapes.runs.isEmpty()) {
      add(
          replica,
          List.of(ProcessLifetime.lifetime(scrapes, scrapes.runs.get(scrapes.runs.size() - 1))));
    }
  }

  private void add(Replica replica, List<ProcessLifetime> runs) {
    ContainerFacts container =
        replica.container == null ? null : new ContainerFacts(replica.container, service);
    gaps.ambiguousContainer |= container != null && container.ambiguous;
    List<Draft> drafted = new ArrayList<>(runs.size());
    for (ProcessLifetime run : runs) {
      if (!run.spans.isEmpty()) {
        DerivedMeasures measured = new DerivedMeasures(run, container);
        registry.note(measured);
        calls.note(measured);
        gaps.note(measured);
        drafted.add(draft(measured, replica.offsetMillis));
      }
    }
    if (!drafted.isEmpty()) {
      drafts.add(new ReplicaDraft(replica.id, drafted));
    }
  }

  private Draft draft(DerivedMeasures measured, long offsetMillis) {
    int spans = measured.run.spans.size();
    int pools = measured.pools.size();
    Draft draft =
        new Draft(
            new Entry[pools],
            new String[pools],
            new long[spans],
            new long[spans],
            new Readings[spans],
            new Readings[pools][spans],
            measured.endpoints,
            measured.listeners);
    if (measured.endpoints != null) {
      measured.endpoints.tally(endpointSeconds);
    }
    for (int s = 0; s < spans; s++) {
      ProcessLifetime.Span span = measured.run.spans.get(s);
      draft.endMillis()[s] = measured.run.rows.get(span.to()).timeMillis + offsetMillis;
      draft.lengthMillis()[s] = Math.max(1, span.millis());
      draft.replica()[s] = measured.replicaReadings(s, builder);
    }
    for (int p = 0; p < pools; p++) {
      DerivedMeasures.Part pool = measured.pools.get(p);
      draft.entries()[p] = pool.unit().entry;
      draft.labels()[p] = pool.unit().pool;
      for (int s = 0; s < spans; s++) {
        Readings readings = DerivedMeasures.poolReadings(pool, s, builder);
        // An idle pool reads the same each time, and a fleet has many of those.
        boolean repeats = s > 0 && readings.equals(draft.pools()[p][s - 1]);
        draft.pools()[p][s] = repeats ? draft.pools()[p][s - 1] : readings;
      }
    }
    return draft;
  }

  /** Call once the registry has named the pools. */
  List<Observations.Replica> replicas() {
    List<Observations.Replica> replicas = new ArrayList<>(drafts.size());
    List<String> classes = ClassTotals.costliest(endpointSeconds);
    for (ReplicaDraft replica : drafts) {
      List<Interval> intervals = new ArrayList<>();
      replica.runs().forEach(draft -> finish(draft, classes, intervals));
      replicas.add(new Observations.Replica(replica.id(), intervals));
    }
    return replicas;
  }

  private String nameOf(Entry entry, String label) {
    return entry.isCall() ? calls.nameOf(entry, label) : registry.nameOf(entry, label);
  }

  /** For each name, the place of an earlier one that is the same, or -1. Calls can share a name. */
  private static int[] firstOfEach(String[] names) {
    List<String> all = Arrays.asList(names);
    int[] firsts = new int[names.length];
    Arrays.setAll(firsts, p -> all.indexOf(names[p]) < p ? all.indexOf(names[p]) : -1);
    return firsts;
  }

  /** The threads of each replica's newest run. Call once the registry has named the pools. */
  List<ConsumerThread> consumers() {
    List<ConsumerThread> threads = new ArrayList<>(0);
    for (ReplicaDraft replica : drafts) {
      Draft run = replica.runs().get(replica.runs().size() - 1);
      for (ListenerPool listener : run.listeners()) {
        String name = registry.nameOf(listener.part.unit().entry, listener.part.unit().pool);
        if (!name.isEmpty()) {
          threads.addAll(listener.threads(name, replica.id(), run.endMillis()));
        }
      }
    }
    return threads;
  }

  private void finish(Draft draft, List<String> classes, List<Interval> intervals) {
    String[] names = new String[draft.entries().length];
    Arrays.setAll(names, p -> nameOf(draft.entries()[p], draft.labels()[p]));
    int[] firsts = firstOfEach(names);
    @SuppressWarnings({"unchecked", "rawtypes"}) // Java has no generic arrays.
    Map.Entry<String, Readings>[] pools = new Map.Entry[names.length];
    for (int s = 0; s < draft.endMillis().length; s++) {
      int count = 0;
      for (int p = 0; p < names.length; p++) {
        Readings readings = draft.pools()[p][s];
        for (int same = p + 1; firsts[p] < 0 && same < names.length; same++) {
          readings = firsts[same] == p ? readings.plus(draft.pools()[same][s]) : readings;
        }
        if (firsts[p] < 0 && !names[p].isEmpty() && !readings.equals(Readings.NONE)) {
          pools[count++] = Map.entry(names[p], readings);
        }
      }
      long end = draft.endMillis()[s];
      intervals.add(
          new Interval(
              end - draft.lengthMillis()[s],
              end,
              draft.replica()[s],
              Map.ofEntries(Arrays.copyOf(pools, count)),
              draft.endpoints() == null ? ClassTotals.NONE : draft.endpoints().over(s, classes)));
    }
  }
}

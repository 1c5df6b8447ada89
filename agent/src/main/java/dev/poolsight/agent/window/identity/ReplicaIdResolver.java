package dev.poolsight.agent.window.identity;

import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.recognise.Facts;
import dev.poolsight.agent.window.table.Replica;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Tells replicas that have no label apart, by when their processes started and by their origin. */
public final class ReplicaIdResolver {
  /** Go works its start time out from the boot time, which can slip by a second. */
  private static final long[] SLIPS_MILLIS = {0, -1000, 1000};

  /** A start time to the millisecond marks a process wherever it is read from; a round one not. */
  private record ProcessKey(String origin, long startMillis) {
    static ProcessKey of(String origin, long startMillis) {
      return new ProcessKey(startMillis % 1000 == 0 ? origin : "", startMillis);
    }
  }

  private final Map<ProcessKey, Replica> byProcess = new HashMap<>();
  private final Map<String, List<Replica>> byOrigin = new HashMap<>();

  /** The replica's id, which may be new; null when the facts could be of several processes. */
  public @Nullable String idFor(FactBatch batch) {
    List<Replica> candidates = byOrigin.getOrDefault(batch.replica(), List.of());
    long start = batch.processStartMillis();
    if (start == Sample.NO_TIME) {
      return candidates.isEmpty() ? batch.replica() : onlyOneAt(batch.newestMillis(), candidates);
    }
    for (long slip : SLIPS_MILLIS) {
      Replica known = byProcess.get(ProcessKey.of(batch.replica(), start + slip));
      if (known != null) {
        return known.id;
      }
    }
    if (candidates.isEmpty()) {
      return batch.replica();
    }
    // The first replica of an origin may have begun with parts of scrapes that showed no process.
    List<Long> starts = startsOf(candidates.get(0));
    return starts.contains(start) || (starts.isEmpty() && candidates.size() == 1)
        ? candidates.get(0).id
        : batch.replica() + "#" + start;
  }

  private static @Nullable String onlyOneAt(long timeMillis, List<Replica> candidates) {
    if (candidates.size() == 1) {
      return candidates.get(0).id;
    }
    Replica nearest = null;
    long nearestDistance = Long.MAX_VALUE;
    int running = 0;
    for (Replica replica : candidates) {
      if (replica.isEmpty()) {
        continue;
      }
      long first = replica.own.timeline.rows.get(0).timeMillis;
      long distance = Math.max(0, Math.max(first - timeMillis, timeMillis - replica.headMillis()));
      long step = replica.own.timeline.stepMillis();
      if ((step == 0 || distance <= 2 * step) && ++running > 1) {
        return null;
      }
      if (distance < nearestDistance) {
        nearest = replica;
        nearestDistance = distance;
      }
    }
    return nearest == null ? null : nearest.id;
  }

  public void created(Replica replica) {
    if (replica.origin != null) {
      byOrigin.computeIfAbsent(replica.origin, unused -> new ArrayList<>(1)).add(replica);
      startsOf(replica).forEach(start -> started(replica, start));
    }
  }

  /** Notes the processes that the batch and the replica's newest scrape are of. */
  public void updated(Replica replica, FactBatch batch) {
    if (batch.processStartMillis() != Sample.NO_TIME) {
      started(replica, batch.processStartMillis());
    }
    if (replica.origin != null && !replica.isEmpty()) {
      double start = replica.own.layout.processFact(replica.own.timeline.head(), Facts.START_TIME);
      if (!Double.isNaN(start)) {
        started(replica, Math.round(start * 1000));
      }
    }
  }

  private void started(Replica replica, long startMillis) {
    if (replica.origin != null) {
      byProcess.putIfAbsent(ProcessKey.of(replica.origin, startMillis), replica);
    }
  }

  /** Whether more processes are remembered than the replicas can account for. */
  public boolean isCluttered(int replicas) {
    return byProcess.size() > 1000 + 4 * replicas;
  }

  /** Forgets all but these. */
  public void retain(Collection<Replica> replicas) {
    byProcess.clear();
    byOrigin.clear();
    replicas.forEach(this::created);
  }

  private static List<Long> startsOf(Replica replica) {
    return replica.own.timeline.rows.stream()
        .map(row -> replica.own.layout.processFact(row, Facts.START_TIME))
        .filter(start -> !start.isNaN())
        .map(start -> Math.round(start * 1000))
        .distinct()
        .toList();
  }
}

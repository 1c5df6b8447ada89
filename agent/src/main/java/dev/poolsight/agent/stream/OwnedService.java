package dev.poolsight.agent.stream;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.advise.AdviceState;
import dev.poolsight.agent.advise.Advised;
import dev.poolsight.agent.advise.Adviser;
import dev.poolsight.agent.assess.Predictions;
import dev.poolsight.agent.assess.ServiceResult;
import dev.poolsight.agent.fleet.Freshness;
import dev.poolsight.agent.fleet.ResultRecord;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.store.AdviceStateV1;
import dev.poolsight.agent.store.FactBatchV1;
import dev.poolsight.agent.store.StateKeyV1;
import dev.poolsight.agent.stream.backlog.HeldFacts;
import dev.poolsight.agent.stream.state.DurableTracker;
import dev.poolsight.agent.stream.state.ServiceStore;
import dev.poolsight.agent.track.ServiceTracker;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** One service on the task that owns it: what it takes in, and the result that comes of it. */
final class OwnedService {
  private static final String STATE_FULL =
      "The agent's state is at its limit, so some replicas are left out and totals are too low."
          + " Check for a label that makes ever new replicas, or raise kafka.max_state_megabytes"
          + " and the heap.";

  private final String name;
  private final AgentContext agent;
  private final Drops drops;
  private final ServiceStore store;
  private final ServiceStore heldStore;
  private final DurableTracker tracker;
  private final HeldFacts held;
  private AdviceState adviceState = AdviceState.EMPTY;
  private long incompleteUntilMillis;

  OwnedService(String name, KeyValueStore<byte[], byte[]> keyValues, AgentContext agent) {
    this.name = name;
    this.agent = agent;
    this.drops = agent.meters().about(name);
    this.store = new ServiceStore(name, keyValues, drops, agent.budget()::addBytes);
    // Held facts have a bound of their own, and must not cost a service its replicas.
    this.heldStore = new ServiceStore(name, keyValues, drops, bytes -> {});
    this.tracker =
        new DurableTracker(
            store,
            to -> new ServiceTracker(name, agent.catalogue(), agent.config(), to),
            agent.budget().maxUnsavedBytes());
    this.held = new HeldFacts(heldStore, agent.watermark());
  }

  String name() {
    return name;
  }

  long storedBytes() {
    return store.bytes();
  }

  /** Notes an entry that the state store already holds. */
  void found(StateKeyV1 key, int keyAndValueBytes) {
    (key.kind() == StateKeyV1.HELD ? heldStore : store).found(key, keyAndValueBytes);
  }

  void deleteEntries() {
    store.deleteAll();
    heldStore.deleteAll();
  }

  HeldFacts held() {
    return held;
  }

  long heardAtMillis() {
    return tracker.freshness().heardAtMillis();
  }

  void restore() {
    tracker.restore();
    held.restore();
    store.read(StateKeyV1.ADVICE, "", bytes -> adviceState = AdviceStateV1.fromBytes(bytes));
  }

  void add(FactBatchV1 stored, long nowMillis, boolean backlog) {
    FactBatch batch;
    try {
      batch = stored.read();
    } catch (IllegalArgumentException e) {
      drops.dropped("unreadable_facts", e.toString());
      return;
    }
    if (tracker.knowsReplicaOf(batch) || agent.budget().admitsReplica(store.bytes())) {
      tracker.add(batch, stored.bytes(), nowMillis, backlog);
    } else {
      leaveOut(nowMillis);
    }
  }

  void save() {
    // The tracker first: it has the batches that are no longer held.
    tracker.save();
    held.save();
  }

  /** Its entries stay in the changelog for their next owner. */
  void release() {
    held.take(Long.MAX_VALUE);
    store.release();
  }

  void checkpointIfDue(long nowMillis) {
    tracker.checkpointIfDue(nowMillis);
  }

  /** Frees its room, keeping only the damping of its advice. */
  void shed(long nowMillis) {
    tracker.startAfresh();
    leaveOut(nowMillis);
  }

  /** Returns null for a process with neither pools nor requests. */
  @Nullable ResultRecord assess(Adviser adviser, long nowMillis) {
    // After a crash, the next owner's first result must not fall behind this one.
    tracker.save();
    ServiceResult undamped = tracker.assess();
    if (undamped == null) {
      return null;
    }
    Freshness freshness = tracker.freshness();
    long untilMillis = freshness.currentUntilMillis(agent.staleAfterMillis());
    Advised advised =
        adviser.advise(undamped.report(), adviceState, agent.snapshot()::publishedReport);
    ServiceResult result =
        Predictions.withReport(undamped, withCaveats(advised.report(), nowMillis));
    // Old data says nothing of what is needed now, so it must not move the damping.
    if (nowMillis <= untilMillis && !advised.state().equals(adviceState)) {
      adviceState = advised.state();
      store.put(StateKeyV1.ADVICE, "", AdviceStateV1.toBytes(adviceState));
    }
    return new ResultRecord(freshness.stampMillis() / 1000, (untilMillis + 999) / 1000, result);
  }

  private ServiceReport withCaveats(ServiceReport report, long nowMillis) {
    List<Finding> findings = new ArrayList<>(report.findings());
    List<PoolReport> pools = report.pools();
    if (nowMillis < incompleteUntilMillis) {
      findings.add(
          new Finding("state_limit", Finding.Severity.WARNING, null, STATE_FULL, Map.of()));
      pools = pools.stream().map(pool -> pool.notSafe(STATE_FULL)).toList();
    }
    long behindSeconds = tracker.freshness().clockBehindMillis() / 1000;
    if (behindSeconds * 1000 > agent.staleAfterMillis()) {
      findings.add(
          new Finding(
              "clock_behind",
              Finding.Severity.WARNING,
              null,
              "Its data arrives steadily, but stamped "
                  + behindSeconds
                  + " s in the past. It is taken as current. Set the service's clock; if the clock"
                  + " is right, something delays the metrics and these figures are that old.",
              Map.of("behind_seconds", (double) behindSeconds)));
    }
    return report.withAdvice(report.recommendedReplicas(), pools, findings);
  }

  private void leaveOut(long nowMillis) {
    incompleteUntilMillis = nowMillis + agent.config().window().millis();
    drops.dropped("state_limit", STATE_FULL);
  }
}

package dev.poolsight.agent.stream;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.advise.AdviceState;
import dev.poolsight.agent.advise.Advised;
import dev.poolsight.agent.advise.Adviser;
import dev.poolsight.agent.assess.IngestStatus;
import dev.poolsight.agent.findings.InputFindings;
import dev.poolsight.agent.fleet.Freshness;
import dev.poolsight.agent.fleet.ResultRecord;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.store.AdviceStateV1;
import dev.poolsight.agent.store.FactBatchV1;
import dev.poolsight.agent.store.StateKeyV1;
import dev.poolsight.agent.stream.backlog.HeldFacts;
import dev.poolsight.agent.stream.state.DurableTracker;
import dev.poolsight.agent.stream.state.ServiceStore;
import dev.poolsight.agent.track.ServiceTracker;
import dev.poolsight.analyzer.internal.database.Database;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** One service on the task that owns it: what it takes in, and the result that comes of it. */
final class OwnedService {

  private final String name;
  private final AgentContext agent;
  private final Drops drops;
  private final ServiceStore store;
  private final ServiceStore heldStore;
  private final DurableTracker tracker;
  private final HeldFacts held;
  private final CalleeWatch callees;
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
    this.callees = new CalleeWatch(name, agent.graph());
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

  CalleeWatch callees() {
    return callees;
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

  /** The window of a database, which is tracked as a service is; null if there is none yet. */
  @Nullable Database database() {
    tracker.save();
    return tracker.database();
  }

  /** Returns null for a process with neither pools nor requests. */
  @Nullable ResultRecord assess(Adviser adviser, long nowMillis) {
    // After a crash, the next owner's first result must not fall behind this one.
    tracker.save();
    Freshness freshness = tracker.freshness();
    long behindMillis = freshness.clockBehindMillis();
    IngestStatus status =
        new IngestStatus(
            nowMillis < incompleteUntilMillis,
            behindMillis > agent.staleAfterMillis() ? behindMillis / 1000 : 0);
    ServiceResult result =
        tracker.assess(
            status,
            inputs -> callees.link(inputs, nowMillis),
            undamped -> damp(adviser, undamped, nowMillis));
    long untilMillis = freshness.currentUntilMillis(agent.staleAfterMillis());
    return result == null
        ? null
        : new ResultRecord(freshness.stampMillis() / 1000, (untilMillis + 999) / 1000, result);
  }

  private Advice damp(Adviser adviser, Advice undamped, long nowMillis) {
    Advised advised = adviser.advise(undamped, adviceState, agent.snapshot()::publishedClaims);
    // Old data says nothing of what is needed now, so it must not move the damping.
    boolean current = nowMillis <= tracker.freshness().currentUntilMillis(agent.staleAfterMillis());
    if (current && !advised.state().equals(adviceState)) {
      adviceState = advised.state();
      store.put(StateKeyV1.ADVICE, "", AdviceStateV1.toBytes(adviceState));
    }
    return advised.advice();
  }

  private void leaveOut(long nowMillis) {
    incompleteUntilMillis = nowMillis + agent.config().window().millis();
    drops.dropped("state_limit", InputFindings.STATE_FULL);
  }
}

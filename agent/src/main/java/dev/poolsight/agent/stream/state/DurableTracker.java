package dev.poolsight.agent.stream.state;

import static dev.poolsight.agent.store.StateKeyV1.CHECKPOINT;
import static dev.poolsight.agent.store.StateKeyV1.JOURNAL;
import static dev.poolsight.agent.store.StateKeyV1.MEMORY;
import static dev.poolsight.agent.store.StateKeyV1.REPLICA;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.assess.IngestStatus;
import dev.poolsight.agent.assess.WhatIfInputs;
import dev.poolsight.agent.fleet.Freshness;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.store.CheckpointV1;
import dev.poolsight.agent.store.FactBatchV1;
import dev.poolsight.agent.store.HistoryV1;
import dev.poolsight.agent.store.JournalEntryV1;
import dev.poolsight.agent.store.ReplicaV1;
import dev.poolsight.agent.track.ServiceTracker;
import dev.poolsight.analyzer.internal.database.Database;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A service's tracker that survives its agent. {@link #save} puts the batches since the last call
 * in a journal in the store. If that would make the journal half the size of the windows, it writes
 * those instead, one entry for each replica, and the journal's slots are used again. Adding a batch
 * twice changes nothing, so a crash at any point is harmless.
 */
public final class DurableTracker {
  private static final long MIN_JOURNAL_BYTES = 4_096;

  /** Bounds the loss of what assessing learns, which is not in the journal. */
  private static final long CHECKPOINT_EVERY_MILLIS = 300_000;

  private final ServiceStore store;
  private final Function<Drops, ServiceTracker> trackers;
  private final long maxUnsavedBytes;
  private final Freshness freshness = new Freshness();
  private final Set<String> newReplicas = new HashSet<>();

  /** Journal entries that are yet to be written. None are kept once a checkpoint is cheaper. */
  private final List<byte[]> unsaved = new ArrayList<>();

  private long unsavedBytes;

  private ServiceTracker tracker;
  private boolean restoring;

  // Of the last batch.
  private long arrivalMillis;
  private boolean inBacklog;

  private long generation;
  private int slots;
  private long journalBytes;
  private long journalSinceMillis;
  private long checkpointBytes;

  public DurableTracker(
      ServiceStore store, Function<Drops, ServiceTracker> trackers, long maxUnsavedBytes) {
    this.store = store;
    this.trackers = trackers;
    this.maxUnsavedBytes = maxUnsavedBytes;
    this.tracker = trackers.apply(this::dropped);
  }

  public Freshness freshness() {
    return freshness;
  }

  /** Replicas without a label are told apart only inside the window, so they all pass as known. */
  public boolean knowsReplicaOf(FactBatch batch) {
    return !batch.target().replicaLabelled()
        || store.has(REPLICA, batch.replica())
        || newReplicas.contains(batch.replica());
  }

  /** Null for a process with neither pools nor requests, such as an exporter. */
  public @Nullable ServiceResult assess(
      IngestStatus ingest, UnaryOperator<WhatIfInputs> linking, UnaryOperator<Advice> damping) {
    ServiceResult result = tracker.assess(ingest, linking, damping);
    // Assessing may have moved the service to the clock that most of its replicas keep.
    noteNewest(freshness.heardAtMillis());
    return tracker.window().hasPoolsOrRequests() ? result : null;
  }

  /** Null for a service, and until a database has been scraped twice. */
  public @Nullable Database database() {
    return tracker.window().database();
  }

  public void add(FactBatch batch, byte[] batchBytes, long nowMillis, boolean backlog) {
    boolean newReplica = apply(batch, nowMillis, backlog);
    if (slots == 0 && unsavedBytes == 0) {
      journalSinceMillis = nowMillis;
    }
    int bytes = JournalEntryV1.HEADER_BYTES + batchBytes.length + ServiceStore.ENTRY_OVERHEAD_BYTES;
    unsavedBytes += bytes;
    if (newReplica) {
      store.reserve(bytes);
    }
    if (journalIsFull()) {
      unsaved.clear();
    } else {
      unsaved.add(new JournalEntryV1(generation, nowMillis, backlog, batchBytes).toBytes());
    }
    if (unsavedBytes > maxUnsavedBytes) {
      save();
    }
  }

  /** Makes the store hold all that has been added. */
  public void save() {
    if (unsavedBytes == 0) {
      return;
    }
    if (journalIsFull()) {
      checkpoint();
      return;
    }
    for (byte[] entry : unsaved) {
      journalBytes += store.put(JOURNAL, Integer.toString(slots++), entry);
    }
    forgetUnsaved();
  }

  private boolean journalIsFull() {
    return journalBytes + unsavedBytes > Math.max(MIN_JOURNAL_BYTES, checkpointBytes / 2);
  }

  private void forgetUnsaved() {
    unsaved.clear();
    unsavedBytes = 0;
    store.endReservations();
  }

  public void checkpointIfDue(long nowMillis) {
    if (slots > 0 && nowMillis - journalSinceMillis > CHECKPOINT_EVERY_MILLIS) {
      checkpoint();
    }
  }

  /** Gives up the windows and the history, to free their room. */
  public void startAfresh() {
    tracker = trackers.apply(this::dropped);
    store.deleteAll(REPLICA);
    slots = 0;
    checkpoint();
  }

  /** Rebuilds the tracker from the store. An unreadable entry costs only itself. */
  public void restore() {
    restoring = true;
    store.read(CHECKPOINT, "", this::readCheckpoint);
    for (String replica : store.items(REPLICA)) {
      store.read(REPLICA, replica, bytes -> ReplicaV1.restore(tracker.window(), replica, bytes));
    }
    store.read(MEMORY, "", bytes -> tracker.restore(HistoryV1.fromBytes(bytes)));
    for (int slot : store.slots(JOURNAL)) {
      store.read(JOURNAL, Integer.toString(slot), entry -> replay(entry, slot + 1));
    }
    checkpointBytes = store.bytes(REPLICA) + store.bytes(MEMORY);
    journalSinceMillis = freshness.heardAtMillis();
    restoring = false;
  }

  /** Returns whether the batch is the first of its replica. */
  private boolean apply(FactBatch batch, long nowMillis, boolean backlog) {
    tracker.add(batch);
    arrivalMillis = batch.arrivalMillis();
    inBacklog = backlog;
    noteNewest(nowMillis);
    return !store.has(REPLICA, batch.replica()) && newReplicas.add(batch.replica());
  }

  private void noteNewest(long heardAtMillis) {
    // A clock that runs ahead must not keep a stopped service looking current.
    freshness.heard(
        Math.min(tracker.window().newestMillis(), arrivalMillis), heardAtMillis, inBacklog);
  }

  private void replay(byte[] bytes, int slotsUsed) {
    JournalEntryV1 entry = JournalEntryV1.fromBytes(bytes);
    if (entry.generation() >= generation) {
      slots = slotsUsed;
      journalBytes += bytes.length;
      apply(FactBatchV1.fromBytes(entry.batch()), entry.heardAtMillis(), entry.backlog());
    }
  }

  private void checkpoint() {
    // Written first: it holds what the newer windows no longer do.
    store.put(MEMORY, "", HistoryV1.toBytes(tracker.history()));
    for (String replica : tracker.window().drainChanged()) {
      store.put(REPLICA, replica, ReplicaV1.toBytes(tracker.window(), replica));
    }

    // Written last: until it is in the changelog, the journal still counts.
    store.put(CHECKPOINT, "", freshness.checkpoint(++generation).toBytes());
    store.deleteSlotsFrom(JOURNAL, slots);
    newReplicas.clear();
    forgetUnsaved();
    slots = 0;
    journalBytes = 0;
    checkpointBytes = store.bytes(REPLICA) + store.bytes(MEMORY);
  }

  private void readCheckpoint(byte[] bytes) {
    CheckpointV1 stored = CheckpointV1.fromBytes(bytes);
    generation = stored.generation();
    freshness.restore(stored);
  }

  private void dropped(String cause, String detail) {
    // What the journal repeats was counted when it first came.
    if (!restoring) {
      store.drops().dropped(cause, detail);
    }
  }
}

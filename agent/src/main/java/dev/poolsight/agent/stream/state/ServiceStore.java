package dev.poolsight.agent.stream.state;

import dev.poolsight.agent.Drops;
import dev.poolsight.agent.store.StateKeyV1;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** Entries of one service in the state store, with their sizes charged to a budget. */
public final class ServiceStore {
  /** A tree node, a wrapper and two array headers. */
  static final int ENTRY_OVERHEAD_BYTES = 96;

  private final String service;
  private final KeyValueStore<byte[], byte[]> store;
  private final Drops drops;
  private final LongConsumer budget;
  private final Map<Byte, Map<String, Integer>> sizesByKind = new HashMap<>();
  private long bytes;
  private long reservedBytes;

  public ServiceStore(
      String service, KeyValueStore<byte[], byte[]> store, Drops drops, LongConsumer budget) {
    this.service = service;
    this.store = store;
    this.drops = drops;
    this.budget = budget;
  }

  public Drops drops() {
    return drops;
  }

  public long bytes() {
    return bytes;
  }

  public long bytes(byte kind) {
    return sizes(kind).values().stream().mapToLong(Integer::longValue).sum();
  }

  boolean has(byte kind, String item) {
    return sizes(kind).containsKey(item);
  }

  List<String> items(byte kind) {
    return List.copyOf(sizes(kind).keySet());
  }

  /** The slots in use of a kind whose items are numbers, in order. */
  public int[] slots(byte kind) {
    return sizes(kind).keySet().stream().mapToInt(Integer::parseInt).sorted().toArray();
  }

  /** Hands an entry, if there is one, to a reader. One that the reader throws at is deleted. */
  public void read(byte kind, String item, Consumer<byte[]> reader) {
    byte[] value = store.get(new StateKeyV1(service, kind, item).toBytes());
    if (value != null) {
      try {
        reader.accept(value);
      } catch (RuntimeException e) {
        drops.dropped("unreadable_state", e.toString());
        put(kind, item, null);
      }
    }
  }

  /** Charges for a replica that has no entry yet, until {@link #endReservations}. */
  void reserve(long replicaBytes) {
    reservedBytes += replicaBytes;
    charge(replicaBytes);
  }

  void endReservations() {
    charge(-reservedBytes);
    reservedBytes = 0;
  }

  /** Notes an entry that the store already holds. */
  public void found(StateKeyV1 key, int keyAndValueBytes) {
    int size = keyAndValueBytes + ENTRY_OVERHEAD_BYTES;
    Integer before = sizes(key.kind()).put(key.item(), size);
    charge(size - (before == null ? 0 : before));
  }

  /** Returns the size charged. A null value deletes the entry. */
  public int put(byte kind, String item, byte @Nullable [] value) {
    if (value != null && value.length > StateBudget.MAX_VALUE_BYTES) {
      // The changelog would refuse it, and that would stop every service.
      drops.dropped(
          "too_large",
          "part of its state exceeds a Kafka record, and will be learnt again after a restart");
      return put(kind, item, null);
    }
    StateKeyV1 key = new StateKeyV1(service, kind, item);
    byte[] keyBytes = key.toBytes();
    if (value != null) {
      store.put(keyBytes, value);
      found(key, keyBytes.length + value.length);
      return keyBytes.length + value.length + ENTRY_OVERHEAD_BYTES;
    }
    Integer before = sizes(kind).remove(item);
    if (before != null) {
      store.delete(keyBytes);
      charge(-before);
    }
    return 0;
  }

  public void deleteSlotsFrom(byte kind, int first) {
    for (int slot : slots(kind)) {
      if (slot >= first) {
        put(kind, Integer.toString(slot), null);
      }
    }
  }

  public void deleteAll(byte kind) {
    items(kind).forEach(item -> put(kind, item, null));
  }

  public void deleteAll() {
    List.copyOf(sizesByKind.keySet()).forEach(this::deleteAll);
  }

  /** The entries stay in the changelog for their next owner. */
  public void release() {
    charge(-bytes);
  }

  private Map<String, Integer> sizes(byte kind) {
    return sizesByKind.computeIfAbsent(kind, unused -> new HashMap<>());
  }

  private void charge(long change) {
    bytes += change;
    budget.accept(change);
  }
}

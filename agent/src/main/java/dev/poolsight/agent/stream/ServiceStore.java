package dev.poolsight.agent.stream;

import dev.poolsight.agent.store.StateKeyV1;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** One service's entries in the state store, with their sizes charged to the budget. */
final class ServiceStore {
  /** A tree node, a wrapper and two array headers. */
  static final int ENTRY_OVERHEAD_BYTES = 96;

  private final String service;
  private final KeyValueStore<byte[], byte[]> store;
  private final Shared shared;
  private final Map<Byte, Map<String, Integer>> sizesByKind = new HashMap<>();
  private long bytes;
  private long reservedBytes;

  ServiceStore(String service, KeyValueStore<byte[], byte[]> store, Shared shared) {
    this.service = service;
    this.store = store;
    this.shared = shared;
  }

  long bytes() {
    return bytes;
  }

  long bytes(byte kind) {
    return sizes(kind).values().stream().mapToLong(Integer::longValue).sum();
  }

  boolean has(byte kind, String item) {
    return sizes(kind).containsKey(item);
  }

  List<String> items(byte kind) {
    return List.copyOf(sizes(kind).keySet());
  }

  /** The slots in use of a kind whose items are numbers, in order. */
  int[] slots(byte kind) {
    return sizes(kind).keySet().stream().mapToInt(Integer::parseInt).sorted().toArray();
  }

  /** Hands an entry, if there is one, to a reader. One that the reader throws at is deleted. */
  void read(byte kind, String item, Consumer<byte[]> reader) {
    byte[] value = store.get(new StateKeyV1(service, kind, item).toBytes());
    if (value != null) {
      try {
        reader.accept(value);
      } catch (RuntimeException e) {
        shared.meters().dropped("unreadable_state", () -> "for service " + service, e.toString());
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
  void found(StateKeyV1 key, int keyAndValueBytes) {
    int size = keyAndValueBytes + ENTRY_OVERHEAD_BYTES;
    Integer before = sizes(key.kind()).put(key.item(), size);
    charge(key.kind(), size - (before == null ? 0 : before));
  }

  /** Returns the size charged. A null value deletes the entry. */
  int put(byte kind, String item, byte @Nullable [] value) {
    if (value != null && value.length > Pipeline.MAX_VALUE_BYTES) {
      // The changelog would refuse it, and that would stop every service.
      shared
          .meters()
          .dropped(
              "too_large",
              () -> "for service " + service,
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
      charge(kind, -before);
    }
    return 0;
  }

  void deleteSlotsFrom(byte kind, int first) {
    for (int slot : slots(kind)) {
      if (slot >= first) {
        put(kind, Integer.toString(slot), null);
      }
    }
  }

  void deleteAll(byte kind) {
    items(kind).forEach(item -> put(kind, item, null));
  }

  void deleteAll() {
    List.copyOf(sizesByKind.keySet()).forEach(this::deleteAll);
  }

  /** The entries stay in the changelog for their next owner. */
  void release() {
    charge(-bytes);
  }

  private Map<String, Integer> sizes(byte kind) {
    return sizesByKind.computeIfAbsent(kind, unused -> new HashMap<>());
  }

  /** Held facts have a bound of their own, and must not cost a service its replicas. */
  private void charge(byte kind, long change) {
    charge(kind == StateKeyV1.HELD ? 0 : change);
  }

  private void charge(long change) {
    bytes += change;
    shared.budget().addBytes(change);
  }
}

package dev.poolsight.agent.decode;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Remembers what a range of bytes decoded to, and finds it again without allocating. When full it
 * starts afresh. A search gives up after a few slots, so colliding keys cost misses and not time.
 */
final class ByteCache<V> {
  private static final int MAX_SLOTS = 1 << 16;
  private static final int MAX_KEY_BYTES = 2 << 20;
  private static final int PROBES = 8;
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private static final class Entry<V> {
    final int hash;
    final byte[] key;
    final V value;

    /** What was asked for after this the last time. Scrapes repeat their order. */
    @Nullable Entry<V> next;

    Entry(int hash, byte[] key, V value) {
      this.hash = hash;
      this.key = key;
      this.value = value;
    }

    boolean is(byte[] bytes, int from, int to) {
      return Arrays.equals(key, 0, key.length, bytes, from, to);
    }
  }

  private @Nullable Entry<V>[] slots = newSlots(64);
  private @Nullable Entry<V> last;
  private int size;
  private int keyBytes;

  @Nullable V get(byte[] bytes, int from, int to) {
    Entry<V> before = last;
    if (before != null && before.is(bytes, from, to)) {
      return before.value;
    }
    Entry<V> entry = before == null ? null : before.next;
    if (entry == null || !entry.is(bytes, from, to)) {
      entry = find(bytes, from, to);
      if (before != null) {
        before.next = entry;
      }
    }
    last = entry;
    return entry == null ? null : entry.value;
  }

  private @Nullable Entry<V> find(byte[] bytes, int from, int to) {
    int hash = hash(bytes, from, to);
    for (int probe = 0; probe < PROBES; probe++) {
      Entry<V> entry = slots[(hash + probe) & (slots.length - 1)];
      if (entry == null) {
        return null;
      }
      if (entry.hash == hash && entry.is(bytes, from, to)) {
        return entry;
      }
    }
    return null;
  }

  /** Stores the value of a key that {@link #get} did not find, and returns it. */
  V put(byte[] bytes, int from, int to, V value) {
    if (to - from > MAX_KEY_BYTES / 32) {
      return value;
    }
    if (size >= MAX_SLOTS / 2 || keyBytes > MAX_KEY_BYTES) {
      Arrays.fill(slots, null);
      last = null;
      size = 0;
      keyBytes = 0;
    } else if (size >= slots.length / 2) {
      @Nullable Entry<V>[] old = slots;
      slots = newSlots(old.length * 4);
      for (Entry<V> entry : old) {
        if (entry != null) {
          insert(entry);
        }
      }
    }
    insert(new Entry<>(hash(bytes, from, to), Arrays.copyOfRange(bytes, from, to), value));
    size++;
    keyBytes += to - from;
    return value;
  }

  private void insert(Entry<V> entry) {
    int mask = slots.length - 1;
    int probe = 0;
    while (probe < PROBES - 1 && slots[(entry.hash + probe) & mask] != null) {
      probe++;
    }
    slots[(entry.hash + probe) & mask] = entry;
  }

  private static int hash(byte[] bytes, int from, int to) {
    long hash = (long) to - from;
    if (to - from < 8) {
      for (int at = from; at < to; at++) {
        hash = (hash << 8) | (bytes[at] & 0xFF);
      }
    } else {
      for (int at = from; at < to - 8; at += 8) {
        hash = Long.rotateLeft((hash ^ Bytes.word(bytes, at)) * GOLDEN_RATIO, 29);
      }
      hash ^= Bytes.word(bytes, to - 8);
    }
    hash *= GOLDEN_RATIO;
    return (int) (((hash ^ (hash >>> 32)) * GOLDEN_RATIO) >>> 32);
  }

  @SuppressWarnings("unchecked") // Java has no generic arrays.
  private static <V> @Nullable Entry<V>[] newSlots(int count) {
    return (Entry<V>[]) new Entry<?>[count];
  }
}

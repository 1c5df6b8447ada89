package dev.poolsight.agent.decode.wire;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Remembers what a range of bytes decoded to, and finds it again without allocating. When full it
 * starts afresh, or grows if it filled quickly, so that it does not keep the labels of departed
 * replicas. A search gives up after a few slots, so colliding keys cost misses and not time.
 *
 * <p>Scrapes repeat their order, so entries lie side by side in the order that they came, and most
 * searches end at the entry after the last one found: no hash, and no wait for memory.
 */
public final class ByteCache<V> {
  private static final int MAX_ENTRIES = 1 << 15;
  private static final int MAX_KEY_BYTES = 4 << 20;
  private static final int LONGEST_KEY_BYTES = 64 << 10;
  private static final int PROBES = 8;

  /** A cache that took this many searches an entry to fill was filled by turnover, not by need. */
  private static final int SLOW_FILL_SEARCHES = 32;

  private static final int NONE = -1;
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  // Entry i has the key from starts[i] to starts[i + 1].
  private byte[] keys = new byte[1024];
  private int[] starts = new int[33];
  private @Nullable Object[] values = new Object[32];

  /** Each holds the number of an entry plus one, or 0. At most half are in use. */
  private int[] slots = new int[64];

  private int size;
  private int last;
  private long searches;

  @SuppressWarnings("unchecked") // Java has no generic arrays.
  public @Nullable V get(byte[] bytes, int from, int to) {
    searches++;
    int entry =
        is(last, bytes, from, to)
            ? last
            : is(last + 1, bytes, from, to) ? last + 1 : find(bytes, from, to);
    if (entry == NONE) {
      return null;
    }
    last = entry;
    return (V) values[entry];
  }

  /** Stores the value of a key that {@link #get} did not find, and returns it. */
  public V put(byte[] bytes, int from, int to, V value) {
    int length = to - from;
    if (length > LONGEST_KEY_BYTES) {
      return value;
    }
    makeRoom(length);
    System.arraycopy(bytes, from, keys, starts[size], length);
    starts[size + 1] = starts[size] + length;
    values[size] = value;
    last = size++;
    index(last);
    return value;
  }

  public int size() {
    return size;
  }

  private boolean is(int entry, byte[] bytes, int from, int to) {
    return entry < size
        && starts[entry + 1] - starts[entry] == to - from
        && Arrays.equals(keys, starts[entry], starts[entry + 1], bytes, from, to);
  }

  private int find(byte[] bytes, int from, int to) {
    int hash = hash(bytes, from, to);
    for (int probe = 0; probe < PROBES; probe++) {
      int entry = slots[(hash + probe) & (slots.length - 1)] - 1;
      if (entry == NONE || is(entry, bytes, from, to)) {
        return entry;
      }
    }
    return NONE;
  }

  private void makeRoom(int keyBytes) {
    boolean mayGrow = size < MAX_ENTRIES && searches < (long) SLOW_FILL_SEARCHES * size;
    if ((size == values.length && !mayGrow) || starts[size] + keyBytes > MAX_KEY_BYTES) {
      searches = 0;
      Arrays.fill(slots, 0);
      Arrays.fill(values, null);
      size = 0;
    }
    int end = starts[size] + keyBytes;
    if (end > keys.length) {
      keys = Arrays.copyOf(keys, Math.min(MAX_KEY_BYTES, 2 * end));
    }
    if (size == values.length) {
      values = Arrays.copyOf(values, 2 * size);
      starts = Arrays.copyOf(starts, 2 * size + 1);
      slots = new int[4 * size];
      for (int entry = 0; entry < size; entry++) {
        index(entry);
      }
    }
  }

  private void index(int entry) {
    int hash = hash(keys, starts[entry], starts[entry + 1]);
    int mask = slots.length - 1;
    int probe = 0;
    while (probe < PROBES - 1 && slots[(hash + probe) & mask] != 0) {
      probe++;
    }
    slots[(hash + probe) & mask] = entry + 1;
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
}

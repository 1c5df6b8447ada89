package dev.poolsight.agent.decode.wire;

import dev.poolsight.agent.decode.MemoizingLabels;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** An immutable label set, sorted by key. It is cheap as a key in another map. */
public final class Labels extends AbstractMap<String, String> implements MemoizingLabels {
  public static final Labels NONE = new Labels(new String[0]);

  /** Each key, then its value. */
  private final String[] pairs;

  private final int hash;
  private @Nullable Object note;

  private Labels(String[] pairs) {
    this.pairs = pairs;
    int sum = 0;
    for (int i = 0; i < pairs.length; i += 2) {
      sum += pairs[i].hashCode() ^ pairs[i + 1].hashCode();
    }
    this.hash = sum;
  }

  @Override
  public @Nullable Object note() {
    return note;
  }

  @Override
  public void note(Object newNote) {
    // All threads share the empty set.
    note = pairs.length == 0 ? null : newNote;
  }

  /** A copy with the label set, or without it if the value is empty. */
  public Labels with(String key, String value) {
    return new Builder(pairs).put(key, value).build();
  }

  public Labels without(String key) {
    return containsKey(key) ? with(key, "") : this;
  }

  @Override
  public @Nullable String get(@Nullable Object key) {
    for (int i = 0; i < pairs.length; i += 2) {
      if (pairs[i].equals(key)) {
        return pairs[i + 1];
      }
    }
    return null;
  }

  @Override
  public boolean containsKey(@Nullable Object key) {
    return get(key) != null;
  }

  @Override
  public int size() {
    return pairs.length / 2;
  }

  @Override
  public void forEach(BiConsumer<? super String, ? super String> action) {
    for (int i = 0; i < pairs.length; i += 2) {
      action.accept(pairs[i], pairs[i + 1]);
    }
  }

  @Override
  public Set<Map.Entry<String, String>> entrySet() {
    List<Map.Entry<String, String>> entries = new ArrayList<>(size());
    for (int i = 0; i < pairs.length; i += 2) {
      entries.add(Map.entry(pairs[i], pairs[i + 1]));
    }
    // The keys are distinct, so nothing needs hashing.
    return new AbstractSet<>() {
      @Override
      public Iterator<Map.Entry<String, String>> iterator() {
        return Collections.unmodifiableList(entries).iterator();
      }

      @Override
      public int size() {
        return entries.size();
      }
    };
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Labels labels
        ? hash == labels.hash && Arrays.equals(pairs, labels.pairs)
        : super.equals(other);
  }

  /** Applies the rules that all formats share: spelling of keys, empty values, and limits. */
  public static final class Builder {
    private String[] pairs;
    private int length;

    public Builder() {
      pairs = new String[16];
    }

    private Builder(String[] start) {
      pairs = Arrays.copyOf(start, start.length + 2);
      length = start.length;
    }

    public Builder put(String rawKey, String rawValue) {
      if (rawKey.length() > Limits.NAME_BYTES) {
        throw DropCause.TOO_LARGE.fault("long label name " + Bytes.quote(rawKey));
      }
      String key = rawKey.replace('.', '_');
      int at = length;
      while (at > 0 && pairs[at - 2].compareTo(key) >= 0) {
        at -= 2;
      }
      if (at < length && pairs[at].equals(key)) {
        length -= 2;
        System.arraycopy(pairs, at + 2, pairs, at, length - at);
      }
      // An empty value means no label, in Prometheus and in every relay that leaves it out.
      if (!rawValue.isEmpty()) {
        insert(at, key, shortened(rawValue));
      }
      return this;
    }

    public Labels build() {
      return length == 0 ? NONE : new Labels(Arrays.copyOf(pairs, length));
    }

    private void insert(int at, String key, String value) {
      if (length == 2 * Limits.LABELS) {
        throw DropCause.TOO_MANY_LABELS.fault("more than " + Limits.LABELS + " labels");
      }
      if (length == pairs.length) {
        pairs = Arrays.copyOf(pairs, 2 * length);
      }
      System.arraycopy(pairs, at, pairs, at + 2, length - at);
      pairs[at] = key;
      pairs[at + 1] = value;
      length += 2;
    }

    /** The hash keeps long values with a common start apart. */
    private static String shortened(String value) {
      return value.length() <= Limits.LABEL_VALUE_CHARS
          ? value
          : value.substring(0, Limits.LABEL_VALUE_CHARS - 9)
              + '~'
              + Integer.toHexString(value.hashCode());
    }
  }
}

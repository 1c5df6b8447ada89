package dev.poolsight.agent.store;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** Reads what {@link ByteWriter} wrote. Damage is an {@link IllegalArgumentException}. */
final class ByteReader {
  private final List<String> names = new ArrayList<>();
  private final byte[] bytes;
  private final String what;
  private int next;

  ByteReader(byte[] bytes, int version, String what) {
    this.bytes = bytes;
    this.what = what;
    int found = count();
    if (found != version) {
      throw new IllegalArgumentException(
          "The " + what + " has version " + found + ", but this agent reads " + version);
    }
  }

  boolean hasMore() {
    return next < bytes.length;
  }

  int count() {
    long count = varint();
    require(count >= 0 && count <= Integer.MAX_VALUE);
    return (int) count;
  }

  /** A count of items that take at least a byte each. */
  int size() {
    int size = count();
    require(size <= bytes.length - next);
    return size;
  }

  long whole() {
    return unzigzag(varint());
  }

  int hash() {
    return take() | (take() << 8) | (take() << 16) | (take() << 24);
  }

  int flags() {
    return count();
  }

  String text() {
    int length = size();
    next += length;
    return new String(bytes, next - length, length, StandardCharsets.UTF_8);
  }

  String name() {
    int index = count();
    require(index <= names.size());
    if (index == 0) {
      names.add(text());
    }
    return names.get(index == 0 ? names.size() - 1 : index - 1);
  }

  double number(double base) {
    long head = varint();
    int tag = (int) (head & 3);
    if (tag == ByteWriter.ABSENT) {
      return Double.NaN;
    }
    if (tag == ByteWriter.RAW) {
      return Double.longBitsToDouble((hash() & 0xffffffffL) | ((long) hash() << Integer.SIZE));
    }
    int scale = tag == ByteWriter.WHOLE ? 1 : 1000;
    return (unzigzag(head >>> 2) + ByteWriter.scaledBase(base, scale)) / (double) scale;
  }

  private static long unzigzag(long value) {
    return (value >>> 1) ^ -(value & 1);
  }

  private long varint() {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      require(shift < Long.SIZE);
      int each = take();
      value |= (long) (each & 0x7f) << shift;
      if (each < 0x80) {
        return value;
      }
    }
  }

  private int take() {
    require(next < bytes.length);
    return bytes[next++] & 0xff;
  }

  private void require(boolean sound) {
    if (!sound) {
      throw new IllegalArgumentException("The " + what + " is damaged at byte " + next);
    }
  }
}

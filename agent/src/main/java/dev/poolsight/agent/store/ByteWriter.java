package dev.poolsight.agent.store;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Writes a compact stored format, version first. {@link ByteReader} reads it back. */
final class ByteWriter {
  // The low two bits of a number's first varint.
  static final int WHOLE = 0;
  static final int THOUSANDTHS = 1;
  static final int RAW = 2;
  static final int ABSENT = 3;

  private static final double LARGEST_PACKED = 1e15;

  private final List<String> names = new ArrayList<>();
  private byte[] bytes = new byte[512];
  private int size;

  ByteWriter(int version) {
    count(version);
  }

  void count(int count) {
    varint(count);
  }

  void whole(long value) {
    varint(zigzag(value));
  }

  void hash(int hash) {
    for (int shift = 0; shift < Integer.SIZE; shift += Byte.SIZE) {
      put(hash >>> shift);
    }
  }

  /** Packs the first flag into the lowest bit. */
  void flags(boolean... flags) {
    int packed = 0;
    for (int i = 0; i < flags.length; i++) {
      packed |= flags[i] ? 1 << i : 0;
    }
    count(packed);
  }

  void text(String text) {
    byte[] utf8 = text.getBytes(StandardCharsets.UTF_8);
    count(utf8.length);
    for (byte each : utf8) {
      put(each);
    }
  }

  /** Text that is likely to come again, when it takes one byte. */
  void name(String name) {
    int index = names.indexOf(name);
    count(index + 1);
    if (index < 0) {
      names.add(name);
      text(name);
    }
  }

  /** Writes a number exactly: in a byte or two when it is close to the base, and round. */
  void number(double value, double base) {
    if (Double.isNaN(value)) {
      varint(ABSENT);
    } else if (!packed(value, base, 1, WHOLE) && !packed(value, base, 1000, THOUSANDTHS)) {
      varint(RAW);
      long bits = Double.doubleToLongBits(value);
      hash((int) bits);
      hash((int) (bits >>> Integer.SIZE));
    }
  }

  private boolean packed(double value, double base, int scale, int tag) {
    long scaled = Math.round(value * scale);
    if (!(Math.abs(value) < LARGEST_PACKED / scale) || scaled / (double) scale != value) {
      return false;
    }
    varint((zigzag(scaled - scaledBase(base, scale)) << 2) | tag);
    return true;
  }

  static long scaledBase(double base, int scale) {
    return Math.abs(base) < LARGEST_PACKED / scale ? Math.round(base * scale) : 0;
  }

  byte[] toBytes() {
    return Arrays.copyOf(bytes, size);
  }

  private static long zigzag(long value) {
    return (value << 1) ^ (value >> 63);
  }

  private void varint(long value) {
    long rest = value;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      put((int) rest | 0x80);
    }
    put((int) rest);
  }

  private void put(int value) {
    if (size == bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * size);
    }
    bytes[size++] = (byte) value;
  }
}

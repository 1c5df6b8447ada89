package dev.poolsight.agent.decode.wire;

import dev.poolsight.agent.decode.UndecodableException;

/**
 * A cursor over the fields of one protobuf message, which copies nothing. {@link #next} steps over
 * a whole field, so a fault inside a nested message leaves the outer cursor usable.
 */
public final class ProtoReader {
  // A tag is a field number times eight, plus one of these wire types.
  public static final int VARINT = 0;
  public static final int FIXED64 = 1;
  public static final int BYTES = 2;
  private static final int FIXED32 = 5;

  private byte[] bytes;
  private int limit;
  private int position;
  private int tag;
  private int tagStart;
  private int valueStart;
  private long varint;

  public ProtoReader(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    this.position = from;
    this.limit = to;
  }

  /** Moves to the next field, if there is one. */
  public boolean next() {
    if (position >= limit) {
      return false;
    }
    tagStart = position;
    tag = (int) readVarint();
    long length =
        switch (tag & 7) {
          case VARINT -> {
            varint = readVarint();
            yield 0;
          }
          case FIXED64 -> 8;
          case BYTES -> readVarint();
          case FIXED32 -> 4;
          default -> -1;
        };
    if (tag < 8 || length < 0 || length > limit - position) {
      throw malformed();
    }
    valueStart = position;
    position += (int) length;
    return true;
  }

  /** Moves to the next field with this tag, if there is one. */
  public boolean next(int wanted) {
    while (next()) {
      if (tag == wanted) {
        return true;
      }
    }
    return false;
  }

  public int tag() {
    return tag;
  }

  public int tagStart() {
    return tagStart;
  }

  public byte[] bytes() {
    return bytes;
  }

  /** Where the value of a length-delimited field starts. */
  public int from() {
    return valueStart;
  }

  /** Where the field ends. */
  public int to() {
    return position;
  }

  public ProtoReader message() {
    return new ProtoReader(bytes, valueStart, position);
  }

  /** The same, in a cursor that is used again: a scrape has hundreds of messages. */
  public ProtoReader message(ProtoReader spare) {
    return spare.over(bytes, valueStart, position);
  }

  /** Starts again on another message. */
  public ProtoReader over(byte[] newBytes, int from, int to) {
    bytes = newBytes;
    position = from;
    limit = to;
    return this;
  }

  public long varint() {
    return varint;
  }

  public int zigzag() {
    return ((int) varint >>> 1) ^ -((int) varint & 1);
  }

  public long fixed64() {
    return Bytes.word(bytes, valueStart);
  }

  public double real() {
    return Double.longBitsToDouble(fixed64());
  }

  /** Whether a packed field, opened with {@link #message}, has further numbers. */
  public boolean hasMore() {
    return position < limit;
  }

  public long readFixed64() {
    if (limit - position < 8) {
      throw malformed();
    }
    position += 8;
    return Bytes.word(bytes, position - 8);
  }

  public long readVarint() {
    // Nearly all tags and lengths take one byte.
    return position < limit && bytes[position] >= 0 ? bytes[position++] : readLongVarint();
  }

  private long readLongVarint() {
    long value = 0;
    for (int shift = 0; shift < 64 && position < limit; shift += 7) {
      byte b = bytes[position++];
      value |= (long) (b & 0x7F) << shift;
      if (b >= 0) {
        return value;
      }
    }
    throw malformed();
  }

  public static UndecodableException malformed() {
    return DropCause.BAD_PROTOBUF.fault("malformed or cut-off protobuf");
  }
}

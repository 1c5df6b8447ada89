package dev.poolsight.agent.decode;

/**
 * A cursor over the fields of one protobuf message, which copies nothing. {@link #next} steps over
 * a whole field, so a fault inside a nested message leaves the outer cursor usable.
 */
final class Proto {
  // A tag is a field number times eight, plus one of these wire types.
  static final int VARINT = 0;
  static final int FIXED64 = 1;
  static final int BYTES = 2;
  private static final int FIXED32 = 5;

  private byte[] bytes;
  private int limit;
  private int position;
  private int tag;
  private int tagStart;
  private int valueStart;
  private long varint;

  Proto(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    this.position = from;
    this.limit = to;
  }

  /** Moves to the next field, if there is one. */
  boolean next() {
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
  boolean next(int wanted) {
    while (next()) {
      if (tag == wanted) {
        return true;
      }
    }
    return false;
  }

  int tag() {
    return tag;
  }

  int tagStart() {
    return tagStart;
  }

  byte[] bytes() {
    return bytes;
  }

  /** Where the value of a length-delimited field starts. */
  int from() {
    return valueStart;
  }

  /** Where the field ends. */
  int to() {
    return position;
  }

  Proto message() {
    return new Proto(bytes, valueStart, position);
  }

  /** The same, in a cursor that is used again: a scrape has hundreds of messages. */
  Proto message(Proto spare) {
    return spare.over(bytes, valueStart, position);
  }

  /** Starts again on another message. */
  Proto over(byte[] newBytes, int from, int to) {
    bytes = newBytes;
    position = from;
    limit = to;
    return this;
  }

  long varint() {
    return varint;
  }

  int zigzag() {
    return ((int) varint >>> 1) ^ -((int) varint & 1);
  }

  long fixed64() {
    return Bytes.word(bytes, valueStart);
  }

  double real() {
    return Double.longBitsToDouble(fixed64());
  }

  /** Whether a packed field, opened with {@link #message}, has further numbers. */
  boolean hasMore() {
    return position < limit;
  }

  long readFixed64() {
    if (limit - position < 8) {
      throw malformed();
    }
    position += 8;
    return Bytes.word(bytes, position - 8);
  }

  long readVarint() {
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

  static UndecodableException malformed() {
    return new UndecodableException(Cause.BAD_PROTOBUF, "malformed or cut-off protobuf");
  }
}

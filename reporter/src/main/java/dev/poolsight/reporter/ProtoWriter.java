package dev.poolsight.reporter;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;

/**
 * Writes one protobuf message. These few lines spare applications a protobuf runtime, whose version
 * would have to agree with that of their own generated code.
 */
final class ProtoWriter {
  private static final int VARINT = 0;
  private static final int FIXED64 = 1;
  private static final int DELIMITED = 2;

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  ProtoWriter integer(int field, int value) {
    tag(field, VARINT);
    varint(value);
    return this;
  }

  ProtoWriter fixed64(int field, long value) {
    tag(field, FIXED64);
    littleEndian(value);
    return this;
  }

  ProtoWriter real(int field, double value) {
    return fixed64(field, Double.doubleToLongBits(value));
  }

  ProtoWriter packedFixed64(int field, long[] values) {
    tag(field, DELIMITED);
    varint(Long.BYTES * values.length);
    for (long value : values) {
      littleEndian(value);
    }
    return this;
  }

  ProtoWriter text(int field, String value) {
    return delimited(field, value.getBytes(UTF_8));
  }

  ProtoWriter message(int field, ProtoWriter message) {
    return delimited(field, message.toBytes());
  }

  int size() {
    return out.size();
  }

  byte[] toBytes() {
    return out.toByteArray();
  }

  private ProtoWriter delimited(int field, byte[] bytes) {
    tag(field, DELIMITED);
    varint(bytes.length);
    out.writeBytes(bytes);
    return this;
  }

  private void tag(int field, int wireType) {
    varint((field << 3) | wireType);
  }

  private void varint(int value) {
    int rest = value;
    for (; (rest & ~0x7f) != 0; rest >>>= 7) {
      out.write((rest & 0x7f) | 0x80);
    }
    out.write(rest);
  }

  private void littleEndian(long value) {
    for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
      out.write((int) (value >>> shift));
    }
  }
}

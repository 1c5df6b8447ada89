package dev.poolsight.agent.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;

/**
 * A key of the state store: the version, the service, the kind of entry, and which one of that
 * kind. The version also stands for the values that have none of their own.
 *
 * @param item a replica's id, a slot in decimal, or empty
 */
public record StateKeyV1(String service, byte kind, String item) {
  public static final byte CHECKPOINT = 'C';
  public static final byte REPLICA = 'R';
  public static final byte MEMORY = 'M';
  public static final byte JOURNAL = 'J';
  public static final byte ADVICE = 'A';
  public static final byte HELD = 'H';

  private static final byte VERSION = 1;

  public byte[] toBytes() {
    byte[] name = service.getBytes(UTF_8);
    byte[] rest = item.getBytes(UTF_8);
    return ByteBuffer.allocate(4 + name.length + rest.length)
        .put(VERSION)
        .putChar((char) name.length)
        .put(name)
        .put(kind)
        .put(rest)
        .array();
  }

  /** Throws a runtime exception if the bytes are not a key of this version. */
  public static StateKeyV1 fromBytes(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    byte version = in.get();
    if (version != VERSION) {
      throw new IllegalArgumentException("a state key has version " + version);
    }
    byte[] name = new byte[in.getChar()];
    byte kind = in.get(name).get();
    return new StateKeyV1(
        new String(name, UTF_8), kind, new String(bytes, in.position(), in.remaining(), UTF_8));
  }
}

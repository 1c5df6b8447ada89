package dev.poolsight.agent.store;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** A {@link FactBatchV1} that was used after the checkpoint of this generation. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record JournalEntryV1(long generation, long heardAtMillis, boolean backlog, byte[] batch) {
  public static final int HEADER_BYTES = 2 * Long.BYTES + 1;

  public byte[] toBytes() {
    ByteBuffer out = ByteBuffer.allocate(HEADER_BYTES + batch.length).putLong(generation);
    return out.putLong(heardAtMillis).put((byte) (backlog ? 1 : 0)).put(batch).array();
  }

  public static JournalEntryV1 fromBytes(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    byte[] batch = Arrays.copyOfRange(bytes, HEADER_BYTES, bytes.length);
    return new JournalEntryV1(in.getLong(), in.getLong(), in.get() != 0, batch);
  }
}

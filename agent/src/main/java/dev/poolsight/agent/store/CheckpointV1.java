package dev.poolsight.agent.store;

import java.nio.ByteBuffer;

/** Marks journal entries of earlier generations as void, and says how current the data was. */
public record CheckpointV1(
    long generation,
    long heardAtMillis,
    long stampMillis,
    long currentAtMillis,
    long offsetMillis,
    long inStepSinceMillis,
    long lastGapMillis,
    long intervalMillis) {

  public byte[] toBytes() {
    ByteBuffer out = ByteBuffer.allocate(8 * Long.BYTES).putLong(generation);
    out.putLong(heardAtMillis).putLong(stampMillis).putLong(currentAtMillis).putLong(offsetMillis);
    return out.putLong(inStepSinceMillis).putLong(lastGapMillis).putLong(intervalMillis).array();
  }

  public static CheckpointV1 fromBytes(byte[] bytes) {
    long[] at = new long[8];
    ByteBuffer.wrap(bytes).asLongBuffer().get(at);
    return new CheckpointV1(at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7]);
  }
}

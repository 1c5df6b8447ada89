package dev.poolsight.agent.store;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Batches that wait to be put in order: each a {@link FactBatchV1} after its 32-bit length. */
public final class HeldBatchesV1 {
  private HeldBatchesV1() {}

  /** Packs them, in order, into as few entries of at most that size as will do. */
  public static List<byte[]> toEntries(List<byte[]> batches, int maxBytes) {
    List<byte[]> entries = new ArrayList<>();
    for (int from = 0, to = 0; from < batches.size(); from = to) {
      int bytes = 0;
      do {
        bytes += Integer.BYTES + batches.get(to++).length;
      } while (to < batches.size() && bytes + Integer.BYTES + batches.get(to).length <= maxBytes);
      ByteBuffer out = ByteBuffer.allocate(bytes);
      batches.subList(from, to).forEach(batch -> out.putInt(batch.length).put(batch));
      entries.add(out.array());
    }
    return entries;
  }

  public static void read(byte[] entry, Consumer<byte[]> batches) {
    for (ByteBuffer in = ByteBuffer.wrap(entry); in.hasRemaining(); ) {
      int length = in.getInt();
      if (length < 0 || length > in.remaining()) {
        throw new IllegalArgumentException("held facts are damaged");
      }
      byte[] batch = new byte[length];
      in.get(batch);
      batches.accept(batch);
    }
  }
}

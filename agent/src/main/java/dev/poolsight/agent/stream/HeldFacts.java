package dev.poolsight.agent.stream;

import dev.poolsight.agent.store.FactBatchV1;
import dev.poolsight.agent.store.StateKeyV1;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** One service's batches that wait for the {@link Watermark}, to be used in order of arrival. */
final class HeldFacts {
  /** An array header, a record and a reference. */
  private static final int OVERHEAD_BYTES = 48;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Held(long arrivalMillis, long timeMillis, byte[] batch) {}

  /** A replay puts many scrapes into each millisecond of arrival. */
  private static final Comparator<Held> ORDER =
      Comparator.comparingLong(Held::arrivalMillis).thenComparingLong(Held::timeMillis);

  private final ServiceStore store;
  private final Watermark watermark;

  /** In the order that they came here. */
  private final List<Held> held = new ArrayList<>();

  private boolean saved = true;

  HeldFacts(ServiceStore store, Watermark watermark) {
    this.store = store;
    this.watermark = watermark;
  }

  boolean isEmpty() {
    return held.isEmpty();
  }

  void add(FactBatchV1.Head head, byte[] batch) {
    held.add(new Held(head.arrivalMillis(), head.timeMillis(), batch));
    watermark.addHeldBytes(batch.length + OVERHEAD_BYTES);
    saved = false;
  }

  /** Removes the batches that arrived up to that time, and returns them oldest first. */
  List<byte[]> take(long untilMillis) {
    List<Held> due = new ArrayList<>();
    long bytes = 0;
    for (Held each : held) {
      if (each.arrivalMillis <= untilMillis) {
        due.add(each);
        bytes += each.batch.length + OVERHEAD_BYTES;
      }
    }
    held.removeIf(each -> each.arrivalMillis <= untilMillis);
    watermark.addHeldBytes(-bytes);
    saved &= due.isEmpty();
    due.sort(ORDER);
    return due.stream().map(Held::batch).toList();
  }

  /** The time up to which half of them arrived. There must be some. */
  long medianArrivalMillis() {
    return held.stream().mapToLong(Held::arrivalMillis).sorted().toArray()[(held.size() - 1) / 2];
  }

  /**
   * Makes the store hold these and no others. Batches only ever move to an earlier entry, and
   * entries are written in order, so a crash part way loses none.
   */
  void save() {
    if (saved) {
      return;
    }
    int entries = 0;
    for (int from = 0; from < held.size(); entries++) {
      from = write(entries, from);
    }
    store.deleteSlotsFrom(StateKeyV1.HELD, entries);
    saved = true;
  }

  void restore() {
    for (int slot : store.slots(StateKeyV1.HELD)) {
      store.read(StateKeyV1.HELD, Integer.toString(slot), this::read);
    }
  }

  private void read(byte[] entry) {
    for (ByteBuffer in = ByteBuffer.wrap(entry); in.hasRemaining(); ) {
      int length = in.getInt();
      if (length < 0 || length > in.remaining()) {
        throw new IllegalArgumentException("held facts are damaged");
      }
      byte[] batch = new byte[length];
      in.get(batch);
      add(FactBatchV1.headOf(batch), batch);
    }
  }

  /** Fills an entry with batches, each after its length, and returns the next to write. */
  private int write(int entry, int from) {
    int to = from;
    int bytes = 0;
    do {
      bytes += Integer.BYTES + held.get(to++).batch.length;
    } while (to < held.size()
        && bytes + Integer.BYTES + held.get(to).batch.length <= Pipeline.MAX_VALUE_BYTES);
    ByteBuffer out = ByteBuffer.allocate(bytes);
    held.subList(from, to).forEach(each -> out.putInt(each.batch.length).put(each.batch));
    store.put(StateKeyV1.HELD, Integer.toString(entry), out.array());
    return to;
  }
}

package dev.poolsight.agent.stream.backlog;

import dev.poolsight.agent.store.FactBatchV1;
import dev.poolsight.agent.store.HeldBatchesV1;
import dev.poolsight.agent.store.StateKeyV1;
import dev.poolsight.agent.stream.state.ServiceStore;
import dev.poolsight.agent.stream.state.StateBudget;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

/** One service's batches that wait for the {@link Watermark}, to be used in order of arrival. */
public final class HeldFacts {
  /** An array header, a record and a reference. */
  private static final int OVERHEAD_BYTES = 48;

  /** Only the bytes are kept, since a batch that has been read is several times as large. */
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

  public HeldFacts(ServiceStore store, Watermark watermark) {
    this.store = store;
    this.watermark = watermark;
  }

  public boolean isEmpty() {
    return held.isEmpty();
  }

  public void add(FactBatchV1 batch) {
    held.add(new Held(batch.arrivalMillis(), batch.firstFactMillis(), batch.bytes()));
    watermark.addHeldBytes(batch.bytes().length + OVERHEAD_BYTES);
    saved = false;
  }

  /** Removes the batches that arrived up to that time, and returns them oldest first. */
  public List<byte[]> take(long untilMillis) {
    Predicate<Held> isDue = each -> each.arrivalMillis <= untilMillis;
    List<byte[]> due = held.stream().filter(isDue).sorted(ORDER).map(Held::batch).toList();
    saved &= !held.removeIf(isDue);
    watermark.addHeldBytes(-due.stream().mapToLong(batch -> batch.length + OVERHEAD_BYTES).sum());
    return due;
  }

  /** The time up to which half of them arrived. There must be some. */
  long medianArrivalMillis() {
    return held.stream().mapToLong(Held::arrivalMillis).sorted().toArray()[(held.size() - 1) / 2];
  }

  /**
   * Makes the store hold these and no others. Batches only ever move to an earlier entry, and
   * entries are written in order, so a crash part way loses none.
   */
  public void save() {
    if (saved) {
      return;
    }
    List<byte[]> batches = held.stream().map(Held::batch).toList();
    int slot = 0;
    for (byte[] entry : HeldBatchesV1.toEntries(batches, StateBudget.MAX_VALUE_BYTES)) {
      store.put(StateKeyV1.HELD, Integer.toString(slot++), entry);
    }
    store.deleteSlotsFrom(StateKeyV1.HELD, slot);
    saved = true;
  }

  public void restore() {
    for (int slot : store.slots(StateKeyV1.HELD)) {
      store.read(
          StateKeyV1.HELD,
          Integer.toString(slot),
          entry -> HeldBatchesV1.read(entry, batch -> add(new FactBatchV1(batch))));
    }
  }
}

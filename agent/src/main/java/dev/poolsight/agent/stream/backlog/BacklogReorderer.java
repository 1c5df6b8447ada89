package dev.poolsight.agent.stream.backlog;

import dev.poolsight.agent.fleet.AgentStatus;
import dev.poolsight.agent.store.FactBatchV1;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Decides which of one shard's batches wait to be put in order. Live data does not: its window
 * takes any order. A backlog or a replay does, since it can be more than a window out of order.
 */
public final class BacklogReorderer {
  /** Data older than this share of the window is not live. */
  private static final double LIVE_SHARE = 0.2;

  /** A current result matters more than a whole history, so live data waits no longer than this. */
  private static final long MAX_LIVE_WAIT_MILLIS = 10_000;

  /** Takes the batches, in the order in which to use them. */
  public interface Sink {
    void use(FactBatchV1 batch, long nowMillis);
  }

  private final Watermark watermark;
  private final long liveMillis;
  private final Sink sink;

  /** The services that hold batches, and when each must give them up whatever is still to come. */
  private final Map<HeldFacts, Long> holding = new LinkedHashMap<>();

  private long settledMillis = Long.MIN_VALUE;
  private boolean behind = true;

  public BacklogReorderer(Watermark watermark, long windowMillis, Sink sink) {
    this.sink = sink;
    this.watermark = watermark;
    this.liveMillis = (long) (LIVE_SHARE * windowMillis);
  }

  public void restored(HeldFacts held) {
    if (!held.isEmpty()) {
      holding.put(held, Long.MAX_VALUE);
    }
  }

  public void add(HeldFacts held, FactBatchV1 batch, long nowMillis) {
    // A clock that runs ahead makes old data look new.
    boolean live =
        Math.min(batch.firstFactMillis(), batch.arrivalMillis()) >= nowMillis - liveMillis;
    if (live && !behind && !holding.containsKey(held)) {
      sink.use(batch, nowMillis);
      return;
    }
    holding.merge(held, live ? nowMillis + MAX_LIVE_WAIT_MILLIS : Long.MAX_VALUE, Math::min);
    held.add(batch);
    if (watermark.holdsTooMuch()) {
      release(held, held.medianArrivalMillis(), nowMillis);
    }
  }

  /** Passes on the batches that nothing earlier can now follow. */
  public void tick(long nowMillis) {
    settledMillis = watermark.settledMillis();
    behind = settledMillis < nowMillis - AgentStatus.BACKLOG_MILLIS;
    holding.forEach(
        (held, untilMillis) ->
            release(held, nowMillis < untilMillis ? settledMillis : Long.MAX_VALUE, nowMillis));
    holding.keySet().removeIf(HeldFacts::isEmpty);
  }

  /** Whether some of the agent's input is in a backlog, or has only just left one. */
  public boolean isBehind() {
    return behind;
  }

  /** The time from which batches are held, or {@link Long#MAX_VALUE} if none are known to be. */
  public long holdsSinceMillis() {
    return holding.isEmpty() || settledMillis == Long.MIN_VALUE ? Long.MAX_VALUE : settledMillis;
  }

  private void release(HeldFacts held, long untilMillis, long nowMillis) {
    held.take(untilMillis).forEach(batch -> sink.use(new FactBatchV1(batch), nowMillis));
  }
}

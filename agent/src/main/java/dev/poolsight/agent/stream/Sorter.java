package dev.poolsight.agent.stream;

import dev.poolsight.agent.store.FactBatchV1;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Decides which of one shard's batches wait to be put in order. Live data does not: its window
 * takes any order. A backlog or a replay does, since it can be more than a window out of order.
 */
final class Sorter {
  /** Data older than this share of the window is not live. */
  private static final double LIVE_SHARE = 0.2;

  /** A current result matters more than a whole history, so live data waits no longer than this. */
  private static final long MAX_LIVE_WAIT_MILLIS = 10_000;

  /** Takes the batches, in the order in which to use them. */
  interface Sink {
    void use(OwnedService service, byte[] batch, long nowMillis);
  }

  private final Watermark watermark;
  private final long liveMillis;
  private final Sink sink;

  /** The services that hold batches, and when each must give them up whatever is still to come. */
  private final Map<OwnedService, Long> holding = new LinkedHashMap<>();

  private long settledMillis = Long.MIN_VALUE;
  private boolean behind = true;

  Sorter(Shared shared, Sink sink) {
    this.watermark = shared.watermark();
    this.liveMillis = (long) (LIVE_SHARE * shared.config().window().millis());
    this.sink = sink;
  }

  void restored(OwnedService service) {
    if (!service.held().isEmpty()) {
      holding.put(service, Long.MAX_VALUE);
    }
  }

  void add(OwnedService service, FactBatchV1.Head head, byte[] batch, long nowMillis) {
    // A clock that runs ahead makes old data look new.
    boolean live = Math.min(head.timeMillis(), head.arrivalMillis()) >= nowMillis - liveMillis;
    if (live && !behind && !holding.containsKey(service)) {
      sink.use(service, batch, nowMillis);
      return;
    }
    holding.merge(service, live ? nowMillis + MAX_LIVE_WAIT_MILLIS : Long.MAX_VALUE, Math::min);
    service.held().add(head, batch);
    if (watermark.holdsTooMuch()) {
      release(service, service.held().medianArrivalMillis(), nowMillis);
    }
  }

  /** Passes on the batches that nothing earlier can now follow. */
  void tick(long nowMillis) {

    settledMillis = watermark.settledMillis();
    behind = settledMillis < nowMillis - Status.BACKLOG_MILLIS;
    holding.forEach(
        (service, untilMillis) ->
            release(service, nowMillis < untilMillis ? settledMillis : Long.MAX_VALUE, nowMillis));
    holding.keySet().removeIf(service -> service.held().isEmpty());
  }

  /** Whether some of the agent's input is in a backlog, or has only just left one. */
  boolean isBehind() {
    return behind;
  }

  /** The time from which batches are held, or {@link Long#MAX_VALUE} if none are known to be. */
  long holdsSinceMillis() {
    return holding.isEmpty() || settledMillis == Long.MIN_VALUE ? Long.MAX_VALUE : settledMillis;
  }

  private void release(OwnedService service, long untilMillis, long nowMillis) {
    service.held().take(untilMillis).forEach(batch -> sink.use(service, batch, nowMillis));
  }
}

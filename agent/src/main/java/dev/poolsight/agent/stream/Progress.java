package dev.poolsight.agent.stream;

import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * How far one partition has been read, by the times of its records. With nothing unread it is
 * current whatever those say, so an idle topic or a producer's wrong clock is not lag.
 */
final class Progress {
  private long upToMillis = Long.MIN_VALUE;
  private long caughtUpAtMillis = Long.MIN_VALUE;
  private long movedAtMillis;

  Progress(long nowMillis) {
    movedAtMillis = nowMillis;
  }

  /** {@link Long#MIN_VALUE} until that is known. */
  long upToMillis() {
    return upToMillis;
  }

  void caughtUp(long nowMillis) {
    upToMillis = nowMillis;
    caughtUpAtMillis = nowMillis;
    movedAtMillis = nowMillis;
  }

  /** These came, and more are unread. Their median ignores a replica whose clock is wrong. */
  void read(List<? extends ConsumerRecord<?, ?>> records, long nowMillis) {
    if (records.isEmpty()) {
      return;
    }
    long median =
        records.stream()
            .mapToLong(ConsumerRecord::timestamp)
            .sorted()
            .toArray()[records.size() / 2];
    upToMillis = median > 0 ? Math.max(caughtUpAtMillis, Math.min(median, nowMillis)) : upToMillis;
    movedAtMillis = nowMillis;
  }

  /** It was made to wait, so its silence is not its own. */
  void paused(long nowMillis) {
    movedAtMillis = nowMillis;
  }

  /** Whether it has unread records and delivers none, as when its broker is down. */
  boolean isStuck(long nowMillis) {
    return nowMillis - movedAtMillis > Watermark.PATIENCE_MILLIS;
  }
}

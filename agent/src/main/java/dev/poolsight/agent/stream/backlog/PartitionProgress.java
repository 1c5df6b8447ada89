package dev.poolsight.agent.stream.backlog;

import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * How far one partition has been read, by the times of its records. With nothing unread it is
 * current whatever those say, so an idle topic or a producer's wrong clock is not lag.
 */
public final class PartitionProgress {
  /** How often a backlog must be seen to have shrunk. */
  private static final long GAIN_WITHIN_MILLIS = 30_000;

  private long upToMillis = Long.MIN_VALUE;
  private long caughtUpAtMillis = Long.MIN_VALUE;
  private long movedAtMillis;
  private long countedAtMillis;
  private long unreadThen = Long.MAX_VALUE;
  private boolean losing;
  private boolean hasUnread = true;

  public PartitionProgress(long nowMillis) {
    movedAtMillis = nowMillis;
    countedAtMillis = nowMillis;
  }

  /** {@link Long#MIN_VALUE} until that is known. */
  public long upToMillis() {
    return upToMillis;
  }

  public boolean hasUnread() {
    return hasUnread;
  }

  public boolean isBetween(long afterMillis, long beforeMillis) {
    return upToMillis > afterMillis && upToMillis < beforeMillis;
  }

  public void caughtUp(long nowMillis) {
    hasUnread = false;
    upToMillis = nowMillis;
    caughtUpAtMillis = nowMillis;
    paused(nowMillis);
  }

  /** These came, and so many are unread. Their median ignores a replica whose clock is wrong. */
  public void read(List<? extends ConsumerRecord<?, ?>> records, long unread, long nowMillis) {
    hasUnread = true;
    if (unreadThen == Long.MAX_VALUE || nowMillis - countedAtMillis >= GAIN_WITHIN_MILLIS) {
      losing = unreadThen != Long.MAX_VALUE && unread >= unreadThen;
      unreadThen = unread;
      countedAtMillis = nowMillis;
    }
    if (records.isEmpty()) {
      return;
    }
    long[] times = records.stream().mapToLong(ConsumerRecord::timestamp).sorted().toArray();
    long median = times[times.length / 2];
    upToMillis = Math.max(caughtUpAtMillis, median > 0 ? Math.min(median, nowMillis) : nowMillis);
    movedAtMillis = nowMillis;
  }

  /** It was kept from being read, so neither its silence nor its backlog is its own doing. */
  public void paused(long nowMillis) {
    queued(nowMillis);
    unreadThen = Long.MAX_VALUE;
    losing = false;
  }

  /** Another backlog of the same consumer had the turn. */
  public void queued(long nowMillis) {
    movedAtMillis = nowMillis;
  }

  /** Whether waiting for it is useless: its broker is down, or it fills faster than it is read. */
  public boolean isStuck(long nowMillis) {
    return losing || nowMillis - movedAtMillis > Watermark.PATIENCE_MILLIS;
  }
}

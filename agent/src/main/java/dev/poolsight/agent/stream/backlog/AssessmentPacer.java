package dev.poolsight.agent.stream.backlog;

import java.util.HashMap;
import java.util.Map;

/**
 * Decides when the tasks of one thread assess. Taking in a sample is cheap and assessing is not, so
 * a changed service waits: half a second in a small fleet, longer in a large one or a backlog.
 */
public final class AssessmentPacer {
  private static final long MIN_WAIT_MILLIS = 500;
  public static final long MAX_WAIT_MILLIS = 7_000;

  /** The share of the thread's time that assessing aims for, and keeps to during a backlog. */
  private static final double USUAL_SHARE = 0.1;

  private static final double MAX_SHARE = 0.8;
  private static final double MAX_CREDIT_MILLIS = 400;
  private static final long TURN_MILLIS = 1_000;

  /** The least and the most time for reading again what the last owner had not committed. */
  private static final long MIN_REPLAY_MILLIS = 1_000;

  private static final long MAX_REPLAY_MILLIS = 4_000;

  private final Map<Object, Long> oldestByTask = new HashMap<>();
  private long roundNanos;
  private double creditMillis = MAX_CREDIT_MILLIS;
  private long creditAtMillis;
  private long waitMillis = MIN_WAIT_MILLIS;
  private long backlogAtMillis = Long.MIN_VALUE;
  private boolean hasUnread;

  /** Called before each task's turn. */
  public void tick(long nowMillis, boolean unread, boolean backlog) {
    double earned = Math.max(0, nowMillis - creditAtMillis) * (backlog ? USUAL_SHARE : MAX_SHARE);
    creditMillis = Math.min(MAX_CREDIT_MILLIS, creditMillis + earned);
    creditAtMillis = nowMillis;
    backlogAtMillis = backlog ? nowMillis : backlogAtMillis;
    hasUnread = unread;
    long affordable = (long) (roundNanos / 1e6 / USUAL_SHARE);
    waitMillis =
        unread ? MAX_WAIT_MILLIS : Math.max(MIN_WAIT_MILLIS, Math.min(MAX_WAIT_MILLIS, affordable));
  }

  /** Whether a service that was restored so long ago must first see its input replayed. */
  public static boolean awaitsReplay(long restoredForMillis, boolean replaying) {
    return Math.abs(restoredForMillis) < (replaying ? MAX_REPLAY_MILLIS : MIN_REPLAY_MILLIS);
  }

  /** Part of a burst may lack a replica, and advice for the others would stand for a day. */
  public static boolean awaitsBurst(long changedForMillis, boolean holdsFacts) {
    return holdsFacts && Math.abs(changedForMillis) < MAX_WAIT_MILLIS;
  }

  /** Whether a task may now assess a service that has waited since then. The oldest go first. */
  public boolean allows(Object task, long changedAtMillis, long costNanos, long nowMillis) {
    // A very large service starts early by the time that it will take.
    long sinceMillis = changedAtMillis - Math.min(costNanos / 1_000_000, MAX_WAIT_MILLIS / 2);
    oldestByTask.put(task, sinceMillis);
    // After the clock is set back, a wait would otherwise last until it has caught up.
    boolean due = nowMillis - sinceMillis >= waitMillis || nowMillis < sinceMillis;
    // What came out of a backlog is late already.
    due |= !hasUnread && sinceMillis <= backlogAtMillis + TURN_MILLIS;
    return due
        && creditMillis > 0
        && oldestByTask.values().stream().allMatch(other -> other + TURN_MILLIS >= sinceMillis);
  }

  /** The task has nothing waiting. */
  public void idle(Object task) {
    oldestByTask.remove(task);
  }

  /** A service that took {@code beforeNanos} last time has now taken {@code nanos}. */
  public void spent(long beforeNanos, long nanos) {
    roundNanos += nanos - beforeNanos;
    creditMillis -= nanos / 1e6;
  }
}

package dev.poolsight.analyzer.internal.observe;

import org.jspecify.annotations.Nullable;

/**
 * What does not change about a pool from one interval to the next.
 *
 * @param name unique within its service
 * @param kind the catalogue entry: tomcat, hikari, executor and so on
 * @param slots what the pool holds, in the plural: threads, connections
 * @param holdTruncated whether the library cuts each hold to whole milliseconds
 * @param sizeSetting the setting that changes its size, without the value
 */
public record PoolInfo(
    String name,
    String kind,
    Role role,
    String slots,
    boolean holdTruncated,
    @Nullable String sizeSetting,
    SettingTerms terms) {

  public PoolInfo(
      String name,
      String kind,
      Role role,
      String slots,
      boolean holdTruncated,
      @Nullable String sizeSetting) {
    this(name, kind, role, slots, holdTruncated, sizeSetting, SettingTerms.PLAIN);
  }

  /** The name of the top pool when requests are seen but their pool is not. */
  public static final String UNSEEN = "";

  /** The kind of the threads that read a topic. */
  public static final String LISTENER = "listener";

  /** The kind of the pool that stands for a service's calls to one target. */
  public static final String CALL = "call";

  /** The target of the calls that name none, and of those beyond the bound on targets. */
  public static final String OTHER_TARGETS = "(other)";

  private static final String CALL_PREFIX = "calls to ";

  /**
   * The calls to one target, as a pool with no bound. A call keeps its caller waiting just as a
   * borrow does, so the fit finds its visits, its time and its changes in the same way. The calls
   * that fail are its rejections.
   */
  public static PoolInfo callsTo(String target) {
    return new PoolInfo(CALL_PREFIX + target, CALL, Role.BORROWED, "calls", false, null);
  }

  public static boolean isCall(String pool) {
    return pool.startsWith(CALL_PREFIX);
  }

  public boolean isCall() {
    return kind.equals(CALL);
  }

  /** Where the calls of such a pool go. */
  public static String target(String pool) {
    return pool.substring(CALL_PREFIX.length());
  }

  /** Where a pool sits in its service unless the config says otherwise. */
  public enum Role {
    /** Serves the service's requests: the top of the tree. */
    REQUEST,
    /** Borrowed by a request that keeps its thread: connection and client pools, bulkheads. */
    BORROWED,
    /** Runs tasks of its own. */
    STANDALONE,
    /** A listener: threads that each read partitions of their own. */
    CONSUMER
  }

  public PoolInfo withRole(Role other) {
    return new PoolInfo(name, kind, other, slots, holdTruncated, sizeSetting, terms);
  }

  /** What to set, in the application's terms, to give the pool a size; null if that is unknown. */
  public @Nullable String settingFor(int size) {
    return sizeSetting == null ? null : terms.line(sizeSetting, size);
  }
}

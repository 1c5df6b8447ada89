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
    @Nullable String sizeSetting) {

  /** The name of the top pool when requests are seen but their pool is not. */
  public static final String UNSEEN = "";

  /** Where a pool sits in its service unless the config says otherwise. */
  public enum Role {
    /** Serves the service's requests: the top of the tree. */
    REQUEST,
    /** Borrowed by a request that keeps its thread: connection and client pools, bulkheads. */
    BORROWED,
    /** Runs tasks of its own. */
    STANDALONE
  }
}

package dev.poolsight.demo.service;

import org.jspecify.annotations.Nullable;

/**
 * One part of the work in a request.
 *
 * @param pool the connection pool that a query borrows from
 * @param callee the service that a call goes to
 * @param lockMillis time that a query then spends holding the database's lock
 * @param share the share of requests that take this step
 */
public record Step(
    Action action,
    double millis,
    @Nullable String pool,
    @Nullable String callee,
    double lockMillis,
    double share) {

  /** What a step does with its time. */
  public enum Action {
    SLEEP,
    SPIN,
    QUERY,
    CALL
  }

  /** Holds the request thread without using the processor, as a remote call does. */
  public static Step sleep(double millis) {
    return new Step(Action.SLEEP, millis, null, null, 0, 1);
  }

  /** Uses this much processor time. */
  public static Step spin(double millis) {
    return new Step(Action.SPIN, millis, null, null, 0, 1);
  }

  public static Step query(String pool, double millis) {
    return new Step(Action.QUERY, millis, pool, null, 0, 1);
  }

  /** Holds the request thread until another sample service has answered. */
  public static Step call(String callee) {
    return new Step(Action.CALL, 0, null, callee, 0, 1);
  }

  public Step thenLock(double heldMillis) {
    return new Step(action, millis, pool, callee, heldMillis, share);
  }

  public Step inShare(double ofRequests) {
    return new Step(action, millis, pool, callee, lockMillis, ofRequests);
  }
}

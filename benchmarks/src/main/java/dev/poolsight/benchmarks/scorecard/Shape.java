package dev.poolsight.benchmarks.scorecard;

import java.util.EnumSet;

/** What limits a simulated service, or what makes it hard to read. */
public enum Shape {
  CONNECTIONS,
  THREADS,
  BALANCED,
  CORES,
  QUOTA,
  LOCK,
  HIDDEN_SERVERS,
  CONTENTION,
  TWO_POOLS,
  MIXED_ENDPOINTS,
  SHORT_QUERIES,
  NO_TIMERS,
  SLOW_REPLICA,
  PAUSES,
  VIRTUAL_THREADS,
  PIPELINE,
  AWAITED_TASKS,
  PARALLEL_TASKS,
  ASYNCHRONOUS,
  FIRE_AND_FORGET,
  /** Request threads and tasks both borrow from the pool that is the limit. */
  SHARED_BORROWING,
  TWO_EXECUTORS,
  /** Tasks queue for something that no metric shows. */
  LOCK_IN_TASKS,
  /** A busy executor that has nothing to do with the requests. */
  BACKGROUND_EXECUTOR,
  /** Endpoints of unlike costs, whose shares move. */
  MOVING_MIX;

  /** The shapes from one to another. Each range draws its own cases, so a new one changes none. */
  public static Shape[] range(Shape first, Shape last) {
    return EnumSet.range(first, last).toArray(Shape[]::new);
  }
}

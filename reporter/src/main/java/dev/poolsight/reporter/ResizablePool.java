package dev.poolsight.reporter;

import org.jspecify.annotations.Nullable;

/** A pool whose size can be changed while it is in use. */
public interface ResizablePool {
  /**
   * Identifies the pool in advice.
   *
   * @return the name that the pool has in the application's metrics
   */
  String name();

  /**
   * Tells what sort of pool this is.
   *
   * @return the kind that Poolsight reports, such as {@code hikari}
   */
  String kind();

  /**
   * Reads the size.
   *
   * @return how many callers the pool may serve at once
   */
  int size();

  /**
   * Changes the size without interrupting work in progress.
   *
   * @param size at least 1
   */
  void resize(int size);

  /**
   * Reads what the pool is doing, so that a change that hurts can be undone. It is called once a
   * second, and must not block.
   *
   * @return null, the default, if the pool cannot tell
   */
  default @Nullable Activity activity() {
    return null;
  }

  /**
   * A pool at one moment.
   *
   * @param busy slots in use
   * @param waiting callers or tasks in its queue
   * @param completed uses that have ended since its start; null if they are not counted
   */
  record Activity(int busy, int waiting, @Nullable Long completed) {}
}

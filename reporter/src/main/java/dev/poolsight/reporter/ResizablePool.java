package dev.poolsight.reporter;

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
}

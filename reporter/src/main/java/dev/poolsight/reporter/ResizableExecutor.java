package dev.poolsight.reporter;

import java.util.Objects;
import java.util.concurrent.ThreadPoolExecutor;

/**
 * Resizes a {@link ThreadPoolExecutor}. Behind an unbounded queue the executor never passes its
 * core size, so that is its size; otherwise its maximum is.
 */
public final class ResizableExecutor implements ResizablePool {
  private final String name;
  private final ThreadPoolExecutor executor;
  private final int originalCore;
  private final boolean fixed;
  private final boolean unboundedQueue;

  /**
   * Wraps an executor.
   *
   * @param name the {@code name} tag of its metrics
   * @param executor the executor
   */
  public ResizableExecutor(String name, ThreadPoolExecutor executor) {
    this.name = Objects.requireNonNull(name, "name");
    this.executor = executor;
    originalCore = executor.getCorePoolSize();
    fixed = originalCore == executor.getMaximumPoolSize();
    // Half, because the remaining capacity of an unbounded queue falls as tasks wait in it.
    unboundedQueue = executor.getQueue().remainingCapacity() > Integer.MAX_VALUE / 2;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String kind() {
    return "executor";
  }

  @Override
  public int size() {
    return unboundedQueue ? Math.max(1, executor.getCorePoolSize()) : executor.getMaximumPoolSize();
  }

  @Override
  public Activity activity() {
    return new Activity(
        executor.getActiveCount(), executor.getQueue().size(), executor.getCompletedTaskCount());
  }

  @Override
  public void resize(int size) {
    Arguments.requirePositive("size", size);
    // Behind an unbounded queue, busy threads above the core size would never time out, so the
    // maximum has to follow too.
    int core = unboundedQueue || fixed ? size : Math.min(originalCore, size);
    // The executor refuses any moment at which core exceeds maximum.
    if (size >= executor.getMaximumPoolSize()) {
      executor.setMaximumPoolSize(size);
      executor.setCorePoolSize(core);
    } else {
      executor.setCorePoolSize(core);
      executor.setMaximumPoolSize(size);
    }
  }
}

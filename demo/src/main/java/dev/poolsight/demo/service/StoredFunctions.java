package dev.poolsight.demo.service;

import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;

/** Code that runs inside H2, where no metric sees it. Public because H2 calls it by name. */
public final class StoredFunctions {
  private static volatile Semaphore lock = new Semaphore(1, true);

  private StoredFunctions() {}

  static void setLockSlots(int slots) {
    lock = new Semaphore(slots, true);
  }

  /** The SQL function WORK: takes some time freely, then some under the lock. */
  public static void work(long freeNanos, long lockedNanos) throws InterruptedException {
    pause(freeNanos);
    if (lockedNanos > 0) {
      Semaphore held = lock;
      held.acquire();
      try {
        pause(lockedNanos);
      } finally {
        held.release();
      }
    }
  }

  /** Unlike {@code Thread.sleep} on Java 17, does not round to milliseconds. */
  static void pause(long nanos) {
    long end = System.nanoTime() + nanos;
    for (long left = nanos;
        left > 0 && !Thread.currentThread().isInterrupted();
        left = end - System.nanoTime()) {
      LockSupport.parkNanos(left);
    }
  }
}

package dev.poolsight.demo.load;

import java.io.IOException;
import java.time.Duration;
import java.util.Deque;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;

/**
 * Poisson arrivals at a port on the loopback address. It is open-loop: slow responses do not slow
 * the arrivals. Past a bound on open requests, arrivals are counted and dropped.
 */
public final class LoadGenerator implements AutoCloseable {
  /** The longest sleep between looks at the rate. */
  private static final long TICK_NANOS = 50_000_000;

  /** After a longer stop, such as a suspended machine, missed arrivals are not made up for. */
  private static final long CATCH_UP_NANOS = 1_000_000_000;

  private final int port;
  private final Semaphore permits;
  private final Deque<Caller> idle = new ConcurrentLinkedDeque<>();
  private final Set<Caller> open = ConcurrentHashMap.newKeySet();
  private final ExecutorService threads = Executors.newCachedThreadPool(LoadGenerator::daemon);
  private final LongAdder arrived = new LongAdder();
  private final LongAdder completed = new LongAdder();
  private final LongAdder failed = new LongAdder();
  private final LongAdder shed = new LongAdder();
  private final LongAdder latencyNanos = new LongAdder();
  private final long startNanos = System.nanoTime();
  private final Thread arrivals;
  private volatile double ratePerSecond;
  private volatile boolean closed;

  /** Starts at a rate of 0. */
  public LoadGenerator(int port, int maxOpenRequests, long seed) {
    this.port = port;
    permits = new Semaphore(maxOpenRequests);
    arrivals = daemon(() -> generate(new SplittableRandom(seed)));
    arrivals.start();
  }

  public void setRate(double perSecond) {
    if (!(perSecond >= 0) || Double.isInfinite(perSecond)) {
      throw new IllegalArgumentException("The rate must be finite and not negative: " + perSecond);
    }
    ratePerSecond = perSecond;
  }

  /** Totals since the start. */
  public Tally tally() {
    return new Tally(
        (System.nanoTime() - startNanos) / 1e9,
        arrived.sum(),
        completed.sum(),
        failed.sum(),
        shed.sum(),
        latencyNanos.sum() / 1e9);
  }

  /** Waits, and returns what happened meanwhile. */
  public Tally measure(Duration duration) throws InterruptedException {
    Tally before = tally();
    Thread.sleep(duration.toMillis());
    return tally().since(before);
  }

  private void generate(SplittableRandom random) {
    long due = System.nanoTime();
    while (!closed) {
      double gapNanos = 1e9 * random.nextExponential() / ratePerSecond;
      // The process has no memory, so a long gap may be cut short and drawn again.
      boolean arrives = gapNanos < TICK_NANOS;
      due = Math.max(due, System.nanoTime() - CATCH_UP_NANOS);
      due += arrives ? (long) gapNanos : TICK_NANOS;
      for (long left = due - System.nanoTime(); left > 0; left = due - System.nanoTime()) {
        LockSupport.parkNanos(left);
      }
      if (arrives) {
        arrive(due);
      }
    }
    threads.shutdown();
  }

  private void arrive(long dueNanos) {
    arrived.increment();
    if (permits.tryAcquire()) {
      threads.execute(() -> request(dueNanos));
    } else {
      shed.increment();
    }
  }

  private void request(long dueNanos) {
    Caller caller = idle.pollFirst();
    try {
      if (caller == null) {
        caller = new Caller(port);
        open.add(caller);
      }
      caller.call();
      latencyNanos.add(System.nanoTime() - dueNanos);
      completed.increment();
      idle.addFirst(caller);
    } catch (IOException e) {
      failed.increment();
      if (caller != null) {
        open.remove(caller);
        caller.close();
      }
    } finally {
      permits.release();
      if (closed && caller != null) {
        caller.close();
      }
    }
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "load");
    thread.setDaemon(true);
    return thread;
  }

  @Override
  public void close() {
    closed = true;
    open.forEach(Caller::close);
  }
}

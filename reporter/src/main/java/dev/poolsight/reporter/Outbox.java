package dev.poolsight.reporter;

import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps Kafka off the application's threads. Whatever can block, from resolving the brokers' names
 * to closing the client, happens on one daemon thread behind a short queue.
 */
final class Outbox implements AutoCloseable {
  static final int CAPACITY = 32;
  private static final long CLOSE_WAIT_MILLIS = 2000;
  private static final byte[] END = new byte[0];
  private static final Logger LOG = LoggerFactory.getLogger(KafkaMeterRegistry.class);

  /** Where records go. Used by one thread; its text names it in the log. */
  interface Destination {
    /** Returns once the record is stored. */
    void send(byte[] record) throws ExecutionException, InterruptedException;

    void close();
  }

  private final Destination destination;
  private final BlockingQueue<byte[]> queue = new ArrayBlockingQueue<>(CAPACITY);
  private final AtomicLong sent = new AtomicLong();
  private final AtomicLong dropped = new AtomicLong();
  private final Thread sender = new Thread(this::run, "poolsight-reporter-sender");
  private volatile boolean failing;
  private boolean closed;

  private Outbox(Destination destination) {
    this.destination = destination;
  }

  static Outbox start(Destination destination) {
    Outbox outbox = new Outbox(destination);
    outbox.sender.setDaemon(true);
    outbox.sender.start();
    return outbox;
  }

  /** Never waits. Counters are cumulative, so the oldest record is the one to give up. */
  synchronized void offer(List<byte[]> records) {
    if (closed) {
      dropped.addAndGet(records.size());
    } else {
      records.forEach(this::enqueue);
    }
  }

  private void enqueue(byte[] record) {
    while (!queue.offer(record)) {
      if (queue.poll() != null) {
        dropped.incrementAndGet();
      }
    }
  }

  long sent() {
    return sent.get();
  }

  long dropped() {
    return dropped.get();
  }

  @SuppressWarnings("ReferenceEquality") // END is a marker.
  private void run() {
    try {
      for (byte[] record = queue.take(); record != END; record = queue.take()) {
        send(record);
      }
    } catch (InterruptedException e) {
      dropped.addAndGet(queue.stream().filter(record -> record != END).count());
      queue.clear();
    } finally {
      destination.close();
    }
  }

  private void send(byte[] record) throws InterruptedException {
    try {
      destination.send(record);
      sent.incrementAndGet();
      if (failing) {
        LOG.info(
            "Publishing metrics to {} again; {} records dropped so far.", destination, dropped);
      }
      failing = false;
    } catch (InterruptedException e) {
      dropped.incrementAndGet();
      throw e;
    } catch (ExecutionException | RuntimeException | LinkageError e) {
      dropped.incrementAndGet();
      // Kafka's client reports an interrupt as an unchecked exception.
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
      if (!failing) {
        LOG.warn(
            "Cannot publish metrics to {} ({}). They are dropped until it works again.",
            destination,
            LogText.cause(e));
      }
      failing = true;
    }
  }

  /** Gives what is queued two seconds to go, or none if Kafka is known to be down. */
  @Override
  public void close() {
    synchronized (this) {
      if (closed) {
        return;
      }
      closed = true;
      enqueue(END);
    }
    try {
      if (!failing) {
        sender.join(CLOSE_WAIT_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      sender.interrupt();
    }
  }
}

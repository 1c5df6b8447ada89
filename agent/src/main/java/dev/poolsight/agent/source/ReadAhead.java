package dev.poolsight.agent.source;

import dev.poolsight.agent.decode.DumpMarks;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.SampleSink;
import dev.poolsight.agent.decode.file.StreamDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/**
 * Decodes on a second thread, since on a large file that is as much work as all that the sink does.
 * The sink hears everything in the file's order, and never from two threads at once.
 */
final class ReadAhead implements SampleSink, DumpMarks {
  private static final int BATCH_EVENTS = 2048;
  private static final int QUEUED_BATCHES = 8;

  private final SampleSink sink;
  private final DumpMarks marks;
  private final StreamDecoder decoder;
  private final Object sinkLock = new Object();

  /** Each event is a sample, or a call to make. An empty batch ends the stream. */
  private final BlockingQueue<List<Object>> queue = new ArrayBlockingQueue<>(QUEUED_BATCHES);

  private List<Object> batch = new ArrayList<>();

  ReadAhead(SampleSink sink, DumpMarks marks) {
    this.sink = sink;
    this.marks = marks;
    this.decoder = new StreamDecoder(this, this);
  }

  /** As {@link StreamDecoder#decode}. If the sink throws, this object is of no further use. */
  void decode(InputStream in) throws IOException {
    FutureTask<Boolean> decoding = new FutureTask<>(() -> produce(in));
    Thread thread = new Thread(decoding, "poolsight-decode");
    thread.setDaemon(true);
    thread.start();
    try {
      for (List<Object> events = queue.take(); !events.isEmpty(); events = queue.take()) {
        replay(events);
      }
      decoding.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("the read was interrupted");
    } catch (ExecutionException e) {
      if (e.getCause() instanceof IOException unreadable) {
        throw unreadable;
      }
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException fault ? fault : new IllegalStateException(e);
    } finally {
      decoding.cancel(true);
    }
  }

  private boolean produce(InputStream in) throws IOException {
    try {
      decoder.decode(in);
      return true;
    } finally {
      if (!batch.isEmpty()) {
        handOver();
      }
      handOver();
    }
  }

  private void replay(List<Object> events) {
    synchronized (sinkLock) {
      for (Object event : events) {
        if (event instanceof Sample sample) {
          sink.accept(sample);
        } else {
          ((Runnable) event).run();
        }
      }
    }
  }

  /** Asked once for each name, so the lock costs nothing. */
  @Override
  public boolean wants(String name) {
    synchronized (sinkLock) {
      return sink.wants(name);
    }
  }

  @Override
  public void accept(Sample sample) {
    add(sample);
  }

  @Override
  public void dropped(String cause, String detail) {
    later(() -> sink.dropped(cause, detail));
  }

  @Override
  public void nextDump() {
    later(marks::nextDump);
  }

  @Override
  public void servedAt(long timeMillis) {
    later(() -> marks.servedAt(timeMillis));
  }

  @Override
  public void unterminatedLine() {
    later(marks::unterminatedLine);
  }

  private void later(Runnable call) {
    add(call);
  }

  private void add(Object event) {
    batch.add(event);
    if (batch.size() == BATCH_EVENTS) {
      handOver();
    }
  }

  private void handOver() {
    List<Object> full = batch;
    batch = new ArrayList<>(BATCH_EVENTS);
    try {
      queue.put(full);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Nobody takes the samples any more.");
    }
  }
}

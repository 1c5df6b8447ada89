package dev.poolsight.agent.store;

import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.recognise.Fact;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.recognise.Target;
import java.util.ArrayList;
import java.util.List;

/** A value of the repartition topic, which the journal and the backlog also keep as it is. */
public final class FactBatchV1 {
  private static final int VERSION = 1;

  // Flags of a fact's first byte. What is not flagged repeats the fact before.
  private static final int NEW_POOL = 1;
  private static final int NEW_LABELS = 2;
  private static final int NEW_TIME = 4;
  private static final int HAS_START = 8;
  private static final int FLAG_BITS = 4;

  /**
   * What it takes to route a batch and to put it in order.
   *
   * @param timeMillis that of its first fact
   */
  public record Head(String service, long arrivalMillis, long timeMillis) {}

  private FactBatchV1() {}

  public static byte[] toBytes(FactBatch batch) {
    Target target = batch.target();
    boolean hasStart = batch.processStartMillis() != Sample.NO_TIME;
    ByteWriter out = new ByteWriter(VERSION);
    out.text(target.service());
    out.text(target.replica());
    out.flags(target.serviceLabelled(), target.replicaLabelled(), target.wholeScrapes(), hasStart);
    out.hash(target.scraper());
    out.whole(batch.arrivalMillis());
    if (hasStart) {
      out.whole(batch.processStartMillis());
    }
    out.count(batch.facts().size());
    Fact last = new Fact(0, 0, "", 0, batch.arrivalMillis(), 0, 0);
    // Indexed: an iterator for each batch costs time in a backlog.
    for (int i = 0; i < batch.facts().size(); i++) {
      write(out, batch.facts().get(i), last);
      last = batch.facts().get(i);
    }
    return out.toBytes();
  }

  private static void write(ByteWriter out, Fact fact, Fact last) {
    int flags =
        (fact.pool().equals(last.pool()) ? 0 : NEW_POOL)
            | (fact.labels() == last.labels() ? 0 : NEW_LABELS)
            | (fact.timeMillis() == last.timeMillis() ? 0 : NEW_TIME)
            | (fact.startMillis() == Sample.NO_TIME ? 0 : HAS_START);
    out.count((fact.variant() << FLAG_BITS) | flags);
    out.hash(fact.source());
    if ((flags & NEW_POOL) != 0) {
      out.name(fact.pool());
    }
    if ((flags & NEW_LABELS) != 0) {
      out.hash(fact.labels());
    }
    if ((flags & NEW_TIME) != 0) {
      out.whole(fact.timeMillis() - last.timeMillis());
    }
    if ((flags & HAS_START) != 0) {
      out.whole(fact.timeMillis() - fact.startMillis());
    }
    out.number(fact.value(), 0);
  }

  /** Throws {@link IllegalArgumentException} for damaged bytes or an unknown version. */
  public static FactBatch fromBytes(byte[] bytes) {
    return read(bytes, Integer.MAX_VALUE);
  }

  /** Reads only the start, and throws as {@link #fromBytes} does. */
  public static Head headOf(byte[] bytes) {
    FactBatch start = read(bytes, 1);
    return new Head(start.service(), start.arrivalMillis(), start.newestMillis());
  }

  private static FactBatch read(byte[] bytes, int maxFacts) {
    ByteReader in = new ByteReader(bytes, VERSION, "fact batch");
    String service = in.text();
    String replica = in.text();
    int flags = in.flags();
    Target target =
        new Target(
            service, replica, (flags & 1) != 0, (flags & 2) != 0, in.hash(), (flags & 4) != 0);
    long arrivalMillis = in.whole();
    long processStartMillis = (flags & 8) != 0 ? in.whole() : Sample.NO_TIME;
    int size = Math.min(maxFacts, in.size());
    List<Fact> facts = new ArrayList<>(size);
    Fact last = new Fact(0, 0, "", 0, arrivalMillis, 0, 0);
    for (int i = 0; i < size; i++) {
      last = read(in, last);
      facts.add(last);
    }
    return new FactBatch(target, arrivalMillis, processStartMillis, facts);
  }

  private static Fact read(ByteReader in, Fact last) {
    int head = in.count();
    int source = in.hash();
    String pool = (head & NEW_POOL) != 0 ? in.name() : last.pool();
    int labels = (head & NEW_LABELS) != 0 ? in.hash() : last.labels();
    long time = last.timeMillis() + ((head & NEW_TIME) != 0 ? in.whole() : 0);
    long start = (head & HAS_START) != 0 ? time - in.whole() : Sample.NO_TIME;
    return new Fact(source, head >>> FLAG_BITS, pool, labels, time, start, in.number(0));
  }
}

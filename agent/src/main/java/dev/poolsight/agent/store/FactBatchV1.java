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

  private final byte[] bytes;
  private final ByteReader in;
  private final Target target;
  private final long arrivalMillis;
  private final long processStartMillis;
  private final int size;
  private final List<Fact> facts;

  /** Reads just enough to route the batch and put it in order: up to its first fact. */
  public FactBatchV1(byte[] bytes) {
    this.bytes = bytes;
    in = new ByteReader(bytes, VERSION, "fact batch");
    String service = in.text();
    String replica = in.text();
    int flags = in.flags();
    target =
        new Target(
            service, replica, (flags & 1) != 0, (flags & 2) != 0, in.hash(), (flags & 4) != 0);
    arrivalMillis = in.whole();
    processStartMillis = (flags & 8) != 0 ? in.whole() : Sample.NO_TIME;
    size = in.size();
    facts = new ArrayList<>(size);
    readFacts(Math.min(1, size));
  }

  public byte[] bytes() {
    return bytes;
  }

  public String service() {
    return target.service();
  }

  public long arrivalMillis() {
    return arrivalMillis;
  }

  public long firstFactMillis() {
    return facts.isEmpty() ? Sample.NO_TIME : facts.get(0).timeMillis();
  }

  /** Reads the rest. Damage, here as before, is an {@link IllegalArgumentException}. */
  public FactBatch read() {
    readFacts(size);
    return new FactBatch(
        target, arrivalMillis, processStartMillis, facts, EndpointNamesV1.read(in));
  }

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
    if (!batch.endpoints().isEmpty()) {
      EndpointNamesV1.write(out, batch.endpoints());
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

  public static FactBatch fromBytes(byte[] bytes) {
    return new FactBatchV1(bytes).read();
  }

  private void readFacts(int upTo) {
    Fact last = facts.isEmpty() ? new Fact(0, 0, "", 0, arrivalMillis, 0, 0) : facts.get(0);
    while (facts.size() < upTo) {
      last = readFact(in, last);
      facts.add(last);
    }
  }

  private static Fact readFact(ByteReader in, Fact last) {
    int head = in.count();
    int source = in.hash();
    String pool = (head & NEW_POOL) != 0 ? in.name() : last.pool();
    int labels = (head & NEW_LABELS) != 0 ? in.hash() : last.labels();
    long time = last.timeMillis() + ((head & NEW_TIME) != 0 ? in.whole() : 0);
    long start = (head & HAS_START) != 0 ? time - in.whole() : Sample.NO_TIME;
    return new Fact(source, head >>> FLAG_BITS, pool, labels, time, start, in.number(0));
  }
}

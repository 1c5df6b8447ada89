package dev.poolsight.agent.stream;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.fleet.AgentStatus;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.recognise.Pods;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.store.FactBatchV1;
import dev.poolsight.agent.stream.backlog.AssessmentPacer;
import dev.poolsight.agent.stream.cluster.TopicNames;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Simulation;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import io.micrometer.core.instrument.Counter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.internals.InMemoryKeyValueStore;

/** One shard with no broker, on a clock that the test moves, keeping its changelog in a list. */
final class ShardRig {
  final List<KeyValue<byte[], byte[]>> changelog = new ArrayList<>();
  final AgentContext agent;
  long nowMillis;

  private final MockProcessorContext<byte[], byte[]> context = new MockProcessorContext<>();
  private Long readUpToMillis;
  private final RecordReader reader;
  private final Shard shard;

  ShardRig(String yaml) {
    this(yaml, List.of(), Simulation.START_MILLIS);
  }

  ShardRig(String yaml, List<KeyValue<byte[], byte[]>> restoreFrom, long startMillis) {
    nowMillis = startMillis;
    Config config = ConfigLoader.parse(yaml);
    TopicNames topics = new TopicNames("app", List.of("in"), "app-advice", null);
    agent = AgentContext.of(config, topics, () -> Instant.ofEpochMilli(nowMillis));
    agent.status().running(true);
    agent.status().fleetLoaded(true);
    KeyValueStore<byte[], byte[]> store =
        Stores.keyValueStoreBuilder(new Logged(), Serdes.ByteArray(), Serdes.ByteArray())
            .withLoggingDisabled()
            .build();
    store.init(context.getStateStoreContext(), store);
    context.addStateStore(store);
    restoreFrom.forEach(entry -> store.put(entry.key, entry.value));
    reader = new RecordReader(agent, new Pods());
    shard = new Shard(agent, context, new AssessmentPacer());
    shard.restore();
  }

  /** Five connections held for 30 ms: about 167 requests a second for each replica. */
  static Simulation simulation(String name, int replicas) {
    Service service =
        Service.named(name)
            .with(Pool.tomcat(200))
            .with(Pool.hikari("db", 5))
            .endpoint("/", 1, Step.hold("db", Step.sleep(Times.exponential(0.03))))
            .withReplicas(replicas);
    return new Simulation(service, 1);
  }

  static List<Scrape> scrapes(String name, int replicas, int seconds) {
    return simulation(name, replicas).record(Load.steps(seconds, 50.0 * replicas), seconds, 10);
  }

  /** Each arrives at its own time, and is assessed and committed. */
  void live(List<Scrape> scrapes) {
    for (Scrape scrape : scrapes) {
      nowMillis = Math.max(nowMillis, scrape.timeMillis());
      add(scrape);
      pass(1);
      commit();
    }
  }

  void add(Scrape scrape) {
    add(scrape, nowMillis);
  }

  /** As a record that has waited on the broker since it was scraped. */
  void addLate(Scrape scrape) {
    add(scrape, scrape.timeMillis());
  }

  /** Where the slowest input partition stands from now on; null once nothing is unread. */
  void readUpTo(Long millis) {
    readUpToMillis = millis;
  }

  void commit() {
    shard.save();
  }

  void add(Scrape scrape, long arrivalMillis) {
    context.setCurrentSystemTimeMs(nowMillis);
    for (FactBatch batch : reader.read(scrape.bytes(), null, "in", arrivalMillis, () -> "")) {
      shard.add(FactBatchV1.toBytes(batch));
    }
  }

  /** As the repartition topic does, with the facts that waited for a database to be known. */
  void handHeldBackFactsTo(ShardRig owner) {
    reader.released().forEach(batch -> owner.shard.add(FactBatchV1.toBytes(batch)));
  }

  void pass(int seconds) {
    for (int second = 0; second < seconds; second++) {
      nowMillis += 1000;
      long upTo = readUpToMillis == null ? nowMillis : readUpToMillis;
      var reading =
          new AgentStatus.Reading(nowMillis, upTo, readUpToMillis != null, true, upTo, nowMillis);
      agent.watermark().polled(this, reading, false);
      shard.assessDue(nowMillis);
      shard.sweep(nowMillis);
    }
  }

  /** Time passes with nothing unread, but before the watermark has moved. */
  void holdBack(int seconds) {
    for (int second = 0; second < seconds; second++) {
      nowMillis += 1000;
      shard.assessDue(nowMillis);
    }
  }

  /** Long enough for whatever has changed to be assessed, however slow the machine. */
  void settle() {
    pass(10);
  }

  void release() {
    shard.release();
  }

  ServiceReport report(String service) {
    return agent.snapshot().find(service).report();
  }

  /** The values sent to a sink, tombstones included. */
  List<byte[]> sent(String sink) {
    return context.forwarded(sink).stream().map(sent -> (byte[]) sent.record().value()).toList();
  }

  Map<String, Double> drops() {
    Map<String, Double> drops = new TreeMap<>();
    for (Counter counter : agent.meters().registry().find("poolsight.agent.dropped").counters()) {
      drops.put(counter.getId().getTag("cause"), counter.count());
    }
    return drops;
  }

  private final class Logged implements KeyValueBytesStoreSupplier {
    @Override
    public String name() {
      return TopicNames.STATE;
    }

    @Override
    public String metricsScope() {
      return "test";
    }

    @Override
    public KeyValueStore<Bytes, byte[]> get() {
      return new InMemoryKeyValueStore(name()) {
        @Override
        public synchronized void put(Bytes key, byte[] value) {
          changelog.add(KeyValue.pair(key.get(), value));
          super.put(key, value);
        }

        @Override
        public synchronized byte[] delete(Bytes key) {
          changelog.add(KeyValue.pair(key.get(), null));
          return super.delete(key);
        }
      };
    }
  }
}

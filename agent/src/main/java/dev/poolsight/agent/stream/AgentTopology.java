package dev.poolsight.agent.stream;

import dev.poolsight.agent.recognise.Pods;
import dev.poolsight.agent.stream.backlog.AssessmentPacer;
import dev.poolsight.agent.stream.cluster.TopicNames;
import dev.poolsight.agent.stream.internals.BeforeCommit;
import dev.poolsight.agent.stream.internals.KafkaConventions;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/**
 * The topology: input, decode, repartition by service, track, and the results and advice topics.
 * The repartition topic has a partition count of its own, so the input topics can grow.
 */
final class AgentTopology {
  static final String TO_FACTS = KafkaConventions.repartitionNode(TopicNames.FACTS);
  static final String TO_DEAD_LETTERS = "dead-letters";
  static final String TO_RESULTS = "results";
  static final String TO_ADVICE = "advice";

  private static final String DECODE = "decode";
  private static final String TRACK = "track";

  private AgentTopology() {}

  static Topology build(
      AgentContext agent, List<String> inputs, int partitions, @Nullable Duration readBack) {
    Serde<byte[]> bytes = Serdes.ByteArray();
    // The default extractor stops the client at a record with no timestamp.
    TimestampExtractor noLaterThanNow =
        (record, partitionTime) -> {
          long now = agent.clock().millis();
          return record.timestamp() <= 0 ? now : Math.min(record.timestamp(), now);
        };
    Consumed<byte[], byte[]> consumed =
        Consumed.with(bytes, bytes).withName("input").withTimestampExtractor(noLaterThanNow);
    if (readBack != null) {
      consumed = consumed.withOffsetResetPolicy(AutoOffsetReset.byDuration(readBack));
    }
    Pods pods = new Pods();
    Supplier<RecordReader> readers =
        ThreadLocal.withInitial(() -> new RecordReader(agent, pods))::get;
    Supplier<AssessmentPacer> pacers = ThreadLocal.withInitial(AssessmentPacer::new)::get;

    StreamsBuilder builder = new StreamsBuilder();
    builder.addStateStore(
        Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore(TopicNames.STATE), bytes, bytes));
    builder.addStateStore(new BeforeCommit.Builder());
    builder.stream(inputs, consumed)
        .process(() -> new DecodeProcessor(agent, readers), Named.as(DECODE))
        .repartition(
            Repartitioned.with(bytes, bytes)
                .withName(TopicNames.FACTS)
                .withNumberOfPartitions(partitions))
        .process(
            () -> new TrackProcessor(agent, pacers),
            Named.as(TRACK),
            TopicNames.STATE,
            BeforeCommit.NAME);

    Topology topology = builder.build();
    TopicNames topics = agent.topics();
    addSink(topology, TO_RESULTS, topics.results(), TRACK);
    addSink(topology, TO_ADVICE, topics.advice(), TRACK);
    String deadLetters = topics.deadLetters();
    if (deadLetters != null) {
      addSink(topology, TO_DEAD_LETTERS, deadLetters, DECODE);
    }
    return topology;
  }

  private static void addSink(Topology topology, String name, String topic, String parent) {
    topology.addSink(name, topic, new ByteArraySerializer(), new ByteArraySerializer(), parent);
  }
}

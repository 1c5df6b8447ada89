package dev.poolsight.agent.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.agent.decode.UndecodableException;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.store.FactBatchV1;
import dev.poolsight.agent.stream.state.StateBudget;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;

/** Turns each input record into facts keyed by service. No record can stop the stream. */
final class DecodeProcessor extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
  private static final Duration RELEASE_EVERY = Duration.ofSeconds(1);
  private static final int MAX_DEAD_KEY_BYTES = 10_000;

  private final AgentContext agent;
  private final Supplier<RecordReader> readers;

  DecodeProcessor(AgentContext agent, Supplier<RecordReader> readers) {
    this.agent = agent;
    this.readers = readers;
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    super.init(context);
    context.schedule(
        RELEASE_EVERY,
        PunctuationType.WALL_CLOCK_TIME,
        now -> forward(readers.get().released(), () -> "for a database's host"));
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    if (record.value() == null) {
      return; // A tombstone on a compacted input topic.
    }
    RecordReader reader = readers.get();
    List<FactBatch> batches;
    try {
      batches =
          reader.read(
              record.value(), record.key(), origin().topic(), record.timestamp(), this::where);
    } catch (UndecodableException e) {
      agent.meters().dropped(e.reason(), this::where, String.valueOf(e.getMessage()));
      deadLetter(record, e.reason());
      return;
    } catch (RuntimeException e) {
      agent.meters().failed(this::where, e);
      deadLetter(record, "internal_error");
      return;
    }
    forward(batches, this::where);
  }

  private void forward(List<FactBatch> batches, Supplier<String> where) {
    for (FactBatch batch : batches) {
      byte[] value = FactBatchV1.toBytes(batch);
      if (value.length > StateBudget.MAX_VALUE_BYTES) {
        agent.meters().dropped("too_large", where, "one replica's facts exceed a record");
        continue;
      }
      // The time is ours: a producer's could be one that the broker refuses.
      byte[] key = batch.service().getBytes(UTF_8);
      context()
          .forward(
              new Record<>(key, value, context().currentSystemTimeMs()), AgentTopology.TO_FACTS);
    }
  }

  private void deadLetter(Record<byte[], byte[]> record, String cause) {
    if (agent.topics().deadLetters() == null) {
      return;
    }
    RecordMetadata origin = origin();
    byte[] key = record.key() == null ? null : head(record.key(), MAX_DEAD_KEY_BYTES);
    byte[] value = head(record.value(), StateBudget.MAX_VALUE_BYTES);
    var letter = new Record<>(key, value, context().currentSystemTimeMs());
    Map.of(
            "poolsight.cause", cause,
            "poolsight.topic", origin.topic(),
            "poolsight.partition", origin.partition(),
            "poolsight.offset", origin.offset(),
            "poolsight.length", record.value().length)
        .forEach((name, text) -> letter.headers().add(name, text.toString().getBytes(UTF_8)));
    context().forward(letter, AgentTopology.TO_DEAD_LETTERS);
  }

  private static byte[] head(byte[] bytes, int max) {
    return bytes.length <= max ? bytes : Arrays.copyOf(bytes, max);
  }

  private RecordMetadata origin() {
    return context().recordMetadata().orElseThrow();
  }

  private String where() {
    RecordMetadata origin = origin();
    return "at topic %s partition %d offset %d"
        .formatted(origin.topic(), origin.partition(), origin.offset());
  }
}

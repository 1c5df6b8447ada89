package dev.poolsight.agent.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.fleet.DatabaseRecords;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.recognise.Pods;
import dev.poolsight.agent.recognise.Recogniser;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Decodes and recognises records for all the tasks of one thread, which share its buffers. */
final class RecordReader {
  private static final int MAX_KEY_BYTES = 128;

  private final AgentMeters meters;
  private final Decoders decoders = new Decoders();
  private final Recogniser recogniser;
  private final DatabaseRecords databases;
  private Map<String, String> machines = Map.of();
  private long newestMillis;
  private Supplier<String> where = () -> "";

  RecordReader(AgentContext agent, Pods pods) {
    this.meters = agent.meters();
    this.databases = agent.snapshot().databaseRecords();
    this.recogniser =
        new Recogniser(
            agent.catalogue(),
            agent.config(),
            (cause, detail) -> meters.dropped(cause, where, detail),
            pods);
  }

  /**
   * Returns the facts in one record.
   *
   * @param key names the sender where the labels do not; the topic does where there is no key
   * @param timestampMillis times the samples that have no time of their own
   */
  List<FactBatch> read(
      byte[] value,
      byte @Nullable [] key,
      String topic,
      long timestampMillis,
      Supplier<String> position) {
    where = position;
    newestMillis = Math.max(newestMillis, timestampMillis);
    recogniser.source(sourceName(key, topic), topic);
    List<FactBatch> batches;
    try {
      meters.decoded(decoders.decode(value, timestampMillis, recogniser));
    } finally {
      // Nothing of a record that failed half way may pass for part of the next.
      batches = recogniser.drain(timestampMillis);
    }
    return batches;
  }

  /**
   * The facts of hosts and pods that were held back, and that a database has since turned out to
   * run on. Its exporter may be read by another agent, so that shows only in the results.
   */
  @SuppressWarnings("ReferenceEquality") // The map is replaced only when it changes.
  List<FactBatch> released() {
    if (machines == databases.machines()) {
      return List.of();
    }
    machines = databases.machines();
    machines.forEach(recogniser::expectDatabase);
    return recogniser.drain(newestMillis);
  }

  /** A record's key as a name. Some producers key by a binary hash. */
  private static String sourceName(byte @Nullable [] key, String topic) {
    if (key == null || key.length == 0) {
      return topic;
    }
    if (key.length <= MAX_KEY_BYTES) {
      String text = new String(key, UTF_8);
      if (text.chars().noneMatch(c -> Character.isISOControl(c) || c == 0xfffd)) {
        return text;
      }
    }
    return HexFormat.of().toHexDigits(Arrays.hashCode(key));
  }
}

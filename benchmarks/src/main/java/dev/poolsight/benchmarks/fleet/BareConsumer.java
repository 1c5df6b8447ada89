package dev.poolsight.benchmarks.fleet;

import com.google.protobuf.InvalidProtocolBufferException;
import io.opentelemetry.proto.metrics.v1.MetricsData;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** The baseline: parses each record with the generated classes, and does nothing with it. */
final class BareConsumer {
  private BareConsumer() {}

  /** Takes the servers, records and rounds. Prints each round's seconds from its first record. */
  public static void main(String[] args) throws InvalidProtocolBufferException {
    for (int round = 0; round < Integer.parseInt(args[2]); round++) {
      System.out.println(read(args[0], Long.parseLong(args[1])));
    }
  }

  private static double read(String servers, long wanted) throws InvalidProtocolBufferException {
    // The socket buffer is the agent's, which is faster than Kafka's default.
    Map<String, Object> settings =
        Map.of(
            "bootstrap.servers",
            servers,
            "auto.offset.reset",
            "earliest",
            "receive.buffer.bytes",
            -1);
    try (KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      consumer.assign(
          IntStream.range(0, Rig.PARTITIONS)
              .mapToObj(partition -> new TopicPartition(Rig.TOPIC, partition))
              .toList());

      long resources = 0;
      long start = 0;
      while (resources < wanted) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
          start = resources == 0 ? System.nanoTime() : start;
          resources += MetricsData.parseFrom(record.value()).getResourceMetricsCount();
        }
      }
      return (System.nanoTime() - start) / 1e9;
    }
  }
}

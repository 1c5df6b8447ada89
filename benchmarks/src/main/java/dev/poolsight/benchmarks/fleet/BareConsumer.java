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

  /** Takes the servers and a count. Prints seconds since the first record, and CPU seconds. */
  public static void main(String[] args) throws InvalidProtocolBufferException {
    // The socket buffer is the agent's, which is faster than Kafka's default.
    Map<String, Object> settings =
        Map.of(
            "bootstrap.servers",
            args[0],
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
      long wanted = Long.parseLong(args[1]);
      long resources = 0;
      long start = 0;
      while (resources < wanted) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
          start = resources == 0 ? System.nanoTime() : start;
          resources += MetricsData.parseFrom(record.value()).getResourceMetricsCount();
        }
      }
      System.out.println((System.nanoTime() - start) / 1e9);
      System.out.println(
          ProcessHandle.current().info().totalCpuDuration().orElseThrow().toMillis() / 1e3);
    }
  }
}

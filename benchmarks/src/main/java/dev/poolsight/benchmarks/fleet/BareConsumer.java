package dev.poolsight.benchmarks.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.InvalidProtocolBufferException;
import io.opentelemetry.proto.metrics.v1.MetricsData;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** The baseline: parses each record with the generated classes, and does nothing with it. */
final class BareConsumer {
  private static final String TOOK = "took ";

  private final Child child;

  private BareConsumer(Child child) {
    this.child = child;
  }

  /** Starts one in a JVM of its own, whose compiler keeps its defaults: they suit it best. */
  static BareConsumer start(Rig rig, List<String> javaOptions) throws IOException {
    return new BareConsumer(
        new Child(rig.java(javaOptions, BareConsumer.class.getName(), List.of(rig.servers()))));
  }

  /** The seconds that it takes to read so many from the start, counted from the first. */
  double seconds(long records) throws IOException {
    return Double.parseDouble(child.ask(Long.toString(records), TOOK).substring(TOOK.length()));
  }

  /** The child: each line of standard input is a number of records to read. */
  public static void main(String[] args) throws IOException {
    BufferedReader counts = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String count = counts.readLine(); count != null; count = counts.readLine()) {
      System.out.println(TOOK + read(args[0], Long.parseLong(count)));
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

package dev.poolsight.agent.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Recorded from Spring Boot 4.2 and Kafka 4.4 on a real broker. The listeners sleep, so what they
 * can do follows from their threads and times.
 *
 * <ul>
 *   <li>mixed: 20 requests a second, and two listeners of one group. The first takes 20 records of
 *       60 ms on 3 threads and 4 partitions, the second 6. All rates double at 150 s.
 *   <li>batch: 2 threads, at 50 ms a call and 4 ms a record. 170 records arrive a second from 100
 *       s, and 30,000 at once at 160 s.
 *   <li>obs: an observed listener, 50 ms on 4 threads and 2 partitions. Load goes from 20 to 55 a
 *       second at 110 s.
 *   <li>stuck: 30 ms on 3 threads, 40 records a second. 4,000 come at once at 80 s, and one thread
 *       hangs at 185 s.
 *   <li>modern: 25 ms on 2 threads, with group.protocol=consumer.
 * </ul>
 */
class AnalyzeConsumersTest {
  private static final String TIMER = "spring_kafka_listener_";
  private static final String CLIENT = "kafka_consumer_";
  private static final String NOTHING = "-";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "mixed, 145, -, 76.7",
    "mixed, 240, -, 76.7",
    "batch, 145, -, 488",
    "batch, 240, -, 488",
    "obs, 105, -, 40",
    "obs, 240, spring_kafka_listener_, 40",
    "stuck, 180, -, 100",
    "stuck, 80, kafka_consumer_, 100",
    "modern, 240, -, 80"
  })
  void capacityIsWhatTheThreadsThatHavePartitionsCanDo(
      String name, int seconds, String without, double truth) throws IOException {
    JsonNode service = analyzed(name, seconds, without);

    assertThat(service.at("/saturation_throughput_per_second/estimate").asDouble())
        .isCloseTo(truth, withinPercentage(9));
    assertThat(service.at("/limit/kind").asText()).isEqualTo("listener");
  }

  @Test
  void threadsBeyondThePartitionsAddNothingAndTheAdviceSaysSo() throws IOException {
    JsonNode service = analyzed("obs", 240, NOTHING);
    JsonNode larger = analyzed("obs", 240, NOTHING, "--set", "listener=16");

    assertThat(service.get("state").asText()).isEqualTo("saturated");
    assertThat(service.at("/pools/0/recommended_size").asInt()).isEqualTo(4);
    assertThat(service.at("/pools/0/consumer/needed_partitions").asInt()).isEqualTo(4);
    assertThat(service.at("/pools/0/consumer").has("drain_seconds")).isFalse();
    assertThat(codes(service))
        .contains("consumer_lag", "partition_limit")
        .doesNotContain("grow_pool");
    assertThat(larger.at("/saturation_throughput_per_second/estimate"))
        .isEqualTo(service.at("/saturation_throughput_per_second/estimate"));
  }

  @Test
  void theListenerThatFallsBehindIsGivenOneThreadForEachPartition() throws IOException {
    JsonNode service = analyzed("mixed", 240, NOTHING);

    assertThat(service.get("verdict").asText()).contains("Container#1 is", "records behind");
    assertThat(service.get("findings").toString()).contains("spring.kafka.listener.concurrency=4");
    assertThat(service.at("/load/demand_per_second").asDouble())
        .isCloseTo(92, withinPercentage(10));
  }

  @ParameterizedTest
  @CsvSource({"stuck, 115, 40", "batch, 215, 170"})
  void aBacklogThatDrainsIsNotLoad(String name, int seconds, double arrivals) throws IOException {
    JsonNode service = analyzed(name, seconds, NOTHING);

    assertThat(service.get("state").asText()).isEqualTo("at_risk");
    assertThat(service.get("throughput_per_second").asDouble()).isGreaterThan(2 * arrivals);
    assertThat(service.at("/load/demand_per_second").asDouble())
        .isCloseTo(arrivals, withinPercentage(15));
    assertThat(service.at("/pools/0/consumer/drain_seconds").asDouble()).isBetween(15.0, 90.0);
    assertThat(codes(service)).contains("consumer_lag").doesNotContain("grow_pool");
  }

  @ParameterizedTest
  @CsvSource({"-", TIMER})
  void oneStuckThreadIsSeenThoughItsLagReadsZero(String without) throws IOException {
    JsonNode service = analyzed("stuck", 210, without);

    assertThat(service.get("state").asText()).isEqualTo("saturated");
    assertThat(service.at("/pools/0/consumer/stuck_threads").asInt()).isEqualTo(1);
    assertThat(codes(service)).contains("stalled").doesNotContain("grow_pool");
  }

  @Test
  void whatIsMissingIsNamedAndNotGuessed() throws IOException {
    assertThat(analyzed("stuck", 80, CLIENT).get("findings").toString()).contains("its lag");
    assertThat(analyzed("modern", 240, TIMER).get("state").asText()).isEqualTo("learning");
    assertThat(analyzed("batch", 145, TIMER).get("state").asText()).isEqualTo("learning");
  }

  private static List<String> codes(JsonNode service) {
    return service.get("findings").findValuesAsText("code");
  }

  /** The recording's first seconds, without the metrics that start with a prefix. */
  private JsonNode analyzed(String name, int seconds, String without, String... question)
      throws IOException {
    List<String> lines;
    try (InputStream in =
        new GZIPInputStream(
            Objects.requireNonNull(
                getClass().getResourceAsStream("consumers/" + name + ".prom.gz")))) {
      lines = new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().toList();
    }
    long end = millis(lines.get(0)) + 1000L * (seconds - 3);
    List<Object> arguments = new ArrayList<>(List.of(question));
    arguments.add(
        Files.write(
            folder.resolve(name + ".prom"),
            lines.stream()
                .filter(line -> millis(line) < end && !line.startsWith(without))
                .toList()));
    return Invocation.analyzed(arguments.toArray());
  }

  private static long millis(String line) {
    return Long.parseLong(line.substring(line.lastIndexOf(' ') + 1));
  }
}

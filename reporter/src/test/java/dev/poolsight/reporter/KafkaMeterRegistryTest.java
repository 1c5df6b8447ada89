package dev.poolsight.reporter;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.InvalidProtocolBufferException;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MockClock;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.Timer;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.metrics.v1.AggregationTemporality;
import io.opentelemetry.proto.metrics.v1.HistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.MetricsData;
import io.opentelemetry.proto.metrics.v1.ResourceMetrics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What is published is read back with OpenTelemetry's own generated parser. */
class KafkaMeterRegistryTest {
  private final MockClock clock = new MockClock();
  private final FakeTopic topic = new FakeTopic();
  private final KafkaMeterRegistry registry =
      new KafkaMeterRegistry("orders", "pod-1", Duration.ofSeconds(10), clock, topic);

  @AfterEach
  void close() {
    topic.gate.countDown();
    registry.close();
  }

  @Test
  void namesTheServiceAndReplicaAndKeepsTags() throws InvalidProtocolBufferException {
    registry.counter("jobs.done", "queue", "größe \"1\"").increment(3);
    clock.addSeconds(5);
    Metric jobs = published().get("jobs.done");

    ResourceMetrics resource = MetricsData.parseFrom(topic.records.get(0)).getResourceMetrics(0);
    assertThat(attributes(resource.getResource().getAttributesList()))
        .containsEntry("service.name", "orders")
        .containsEntry("service.instance.id", "pod-1");
    assertThat(jobs.getSum().getIsMonotonic()).isTrue();
    assertThat(jobs.getSum().getAggregationTemporality())
        .isEqualTo(AggregationTemporality.AGGREGATION_TEMPORALITY_CUMULATIVE);
    var point = jobs.getSum().getDataPoints(0);
    assertThat(point.getAsDouble()).isEqualTo(3);
    assertThat(point.getTimeUnixNano() - point.getStartTimeUnixNano()).isEqualTo(5_000_000_000L);
    assertThat(attributes(point.getAttributesList())).isEqualTo(Map.of("queue", "größe \"1\""));
  }

  @Test
  void timersAndTheirBucketsAccumulateOverHours() throws InvalidProtocolBufferException {
    Timer timer =
        Timer.builder("hold")
            .publishPercentiles(0.99)
            .serviceLevelObjectives(Duration.ofMillis(10), Duration.ofMillis(100))
            .register(registry);
    timer.record(Duration.ofMillis(4));
    timer.record(Duration.ofMillis(6));
    clock.add(Duration.ofHours(3));
    timer.record(Duration.ofMillis(50));
    timer.record(Duration.ofMillis(500));

    Metric hold = published().get("hold");
    HistogramDataPoint point = hold.getHistogram().getDataPoints(0);
    assertThat(hold.getUnit()).isEqualTo("milliseconds");
    assertThat(point.getCount()).isEqualTo(4);
    assertThat(point.getSum()).isEqualTo(560);
    assertThat(point.getExplicitBoundsList()).containsExactly(10.0, 100.0);
    assertThat(point.getBucketCountsList()).containsExactly(2L, 1L, 1L);
  }

  @Test
  void everyOtherMeterTypeArrivesInItsUnit() throws InvalidProtocolBufferException {
    Gauge.builder("busy", () -> 7).baseUnit("threads").register(registry);
    TimeGauge.builder("uptime", () -> 3, SECONDS).register(registry);
    FunctionTimer.builder("requests", this, t -> 4, t -> 2, SECONDS).register(registry);
    DistributionSummary.builder("bytes").serviceLevelObjectives(10).register(registry).record(25);
    registry.more().longTaskTimer("active").start();
    clock.addSeconds(1);

    Map<String, Metric> metrics = published();
    assertThat(metrics.get("busy").getUnit()).isEqualTo("threads");
    assertThat(metrics.get("busy").getGauge().getDataPoints(0).getAsDouble()).isEqualTo(7);
    assertThat(metrics.get("uptime").getUnit()).isEqualTo("milliseconds");
    assertThat(metrics.get("uptime").getGauge().getDataPoints(0).getAsDouble()).isEqualTo(3000);
    assertThat(metrics.get("requests").getHistogram().getDataPoints(0).getSum()).isEqualTo(2000);
    assertThat(metrics.get("bytes").getHistogram().getDataPoints(0).getBucketCountsList())
        .containsExactly(0L, 1L);
    assertThat(metrics.get("active").getHistogram().getDataPoints(0).getSum()).isEqualTo(1000);
  }

  @Test
  void aBrokenMeterCostsOnlyItself() throws InvalidProtocolBufferException {
    FunctionCounter.builder("broken", this, t -> Integer.parseInt("x")).register(registry);
    Gauge.builder("unknown", () -> Double.NaN).register(registry);
    registry.counter("fine").increment();
    assertThat(published()).containsOnlyKeys("fine");
  }

  @Test
  void manyMetersAreSplitIntoRecordsThatKafkaAccepts() throws InvalidProtocolBufferException {
    for (int i = 0; i < 5000; i++) {
      registry.counter("counter." + i, "uri", "x".repeat(200));
    }
    assertThat(published()).hasSize(5000);
    assertThat(topic.records)
        .hasSizeGreaterThan(2)
        .allSatisfy(record -> assertThat(record.length).isLessThan(600_000));
  }

  @Test
  void aStuckBrokerCostsTheOldestRecordsAndBlocksNobody() throws InvalidProtocolBufferException {
    topic.gate = new CountDownLatch(1);
    for (int i = 0; i < 100; i++) {
      registry.counter("n").increment();
      registry.publish();
      if (i == 0) {
        await().until(() -> topic.entered);
      }
    }
    assertThat(registry.droppedRecords()).isEqualTo(100 - 1 - Outbox.CAPACITY);

    topic.gate.countDown();
    await().until(() -> registry.sentRecords() == 1 + Outbox.CAPACITY);
    Metric last = parse(topic.records.get(Outbox.CAPACITY)).get(0);
    assertThat(last.getSum().getDataPoints(0).getAsDouble()).isEqualTo(100);
  }

  @Test
  void closingReturnsWhileTheBrokerIsStuckAndEndsTheSender() {
    topic.gate = new CountDownLatch(1);
    registry.counter("n");
    registry.publish();
    registry.close();
    await().until(() -> topic.closed);
    assertThat(registry.droppedRecords()).isEqualTo(2);
  }

  @Test
  void aFailureIsCountedAndTheNextRecordStillGoes() {
    registry.counter("n");
    topic.fails = true;
    registry.publish();
    await().until(() -> registry.droppedRecords() == 1);
    topic.fails = false;
    registry.publish();
    await().until(() -> registry.sentRecords() == 1);
  }

  @Test
  void theBuilderNamesTheValueThatItRefuses() {
    KafkaMeterRegistry.Builder builder = KafkaMeterRegistry.builder("orders", "127.0.0.1:9092");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder.topic("a b"))
        .withMessageContaining("'a b'");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder.step(Duration.ofMillis(5)))
        .withMessageContaining("5 ms");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> KafkaMeterRegistry.builder(" ", "127.0.0.1:9092"))
        .withMessageContaining("service");
  }

  /** Closing publishes once more and waits for it. */
  private Map<String, Metric> published() throws InvalidProtocolBufferException {
    registry.close();
    List<Metric> metrics = new ArrayList<>();
    for (byte[] record : topic.records) {
      metrics.addAll(parse(record));
    }
    return metrics.stream().collect(Collectors.toMap(Metric::getName, metric -> metric));
  }

  private static List<Metric> parse(byte[] record) throws InvalidProtocolBufferException {
    return MetricsData.parseFrom(record).getResourceMetrics(0).getScopeMetrics(0).getMetricsList();
  }

  private static Map<String, String> attributes(List<KeyValue> pairs) {
    return pairs.stream()
        .collect(Collectors.toMap(KeyValue::getKey, pair -> pair.getValue().getStringValue()));
  }

  private static final class FakeTopic implements Outbox.Destination {
    final List<byte[]> records = new CopyOnWriteArrayList<>();
    volatile CountDownLatch gate = new CountDownLatch(0);
    volatile boolean entered;
    volatile boolean fails;
    volatile boolean closed;

    @Override
    public void send(byte[] record) throws InterruptedException {
      entered = true;
      gate.await();
      if (fails) {
        throw new IllegalStateException("down");
      }
      records.add(record);
    }

    @Override
    public void close() {
      closed = true;
    }
  }
}

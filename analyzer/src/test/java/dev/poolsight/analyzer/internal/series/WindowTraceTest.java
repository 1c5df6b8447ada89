package dev.poolsight.analyzer.internal.series;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WindowTraceTest {
  private static final int STEP_MILLIS = 5000;

  /** Ten requests a second arrive. From the 11th interval on none completes, until 200 are held. */
  private static Readings.Builder hanging(int i) {
    return Readings.builder()
        .set(Measure.REQUESTS, i <= 10 ? 50 : 0)
        .set(Measure.REQUEST_SECONDS, i <= 10 ? 2 : 0)
        .set(Measure.IN_FLIGHT, Math.min(200, 50 * Math.max(0, i - 10)));
  }

  private static WindowTrace trace(
      int replicas, int intervals, IntFunction<Readings.Builder> own, Map<String, Readings> pools) {
    List<Interval> all =
        IntStream.rangeClosed(1, intervals)
            .mapToObj(
                i ->
                    new Interval(
                        (i - 1L) * STEP_MILLIS,
                        (long) i * STEP_MILLIS,
                        own.apply(i).build(),
                        pools))
            .toList();
    Observations seen =
        new Observations(
            pools.keySet().stream()
                .sorted()
                .map(
                    name ->
                        new PoolInfo(
                            name, "executor", PoolInfo.Role.STANDALONE, "threads", false, null))
                .toList(),
            IntStream.range(0, replicas)
                .mapToObj(r -> new Observations.Replica("r" + r, all))
                .toList(),
            false,
            (long) intervals * STEP_MILLIS);
    return WindowTrace.of(seen, ServiceSeries.of(seen), "p0");
  }

  @Test
  void loadStaysLevelWhileCompletionsFallAndIsUnknownOnceCallersQueueOutOfSight() {
    WindowTrace trace = trace(2, 20, WindowTraceTest::hanging, Map.of());

    assertThat(Arrays.copyOfRange(trace.arrivals(), 1, 13)).containsOnly(20f);
    assertThat(Arrays.copyOfRange(trace.arrivals(), 14, 20)).containsOnly(Float.NaN);
    assertThat(trace.completions()).startsWith(20f).endsWith(0f);
    assertThat(trace.layers().get(0).holdSeconds()).startsWith(0.04f).endsWith(Float.NaN);
    assertThat(trace.layers().get(0).busy()).endsWith(200f);
  }

  @Test
  void socketsShowTheLoadThatFullThreadsHide() {
    WindowTrace trace =
        trace(1, 20, i -> hanging(i).set(Measure.SOCKETS, 50 * Math.max(0, i - 10)), Map.of());

    assertThat(Arrays.copyOfRange(trace.arrivals(), 1, 20)).containsOnly(10f);
  }

  @Test
  void itIsBoundedAndKeepsThePoolsWhereCallersWait() {
    Map<String, Readings> pools = new HashMap<>();
    for (int p = 0; p < 40; p++) {
      pools.put(
          "p" + p,
          Readings.builder()
              .set(Measure.COMPLETIONS, 15)
              .set(Measure.BUSY, 50 - p)
              .set(Measure.WAITING, p == 39 ? 7 : 0)
              .build());
    }

    WindowTrace trace = trace(3, 997, i -> Readings.builder(), pools);

    assertThat(trace.ageSeconds()).hasSizeBetween(20, WindowTrace.MAX_POINTS).endsWith(0f);
    assertThat(trace.completions()).containsOnly(9f);
    assertThat(trace.layers())
        .extracting(WindowTrace.Layer::pool)
        .containsExactly("p0", "p1", "p2", "p3", "p39");
    assertThat(trace.layers().get(4).waiting()).containsOnly(21f);
    assertThat(trace.layers().get(4).holdSeconds()).isEmpty();
  }

  @Test
  void oneIntervalIsNoSeries() {
    assertThat(trace(1, 1, WindowTraceTest::hanging, Map.of())).isNull();
  }
}

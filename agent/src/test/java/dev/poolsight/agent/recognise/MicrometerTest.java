package dev.poolsight.agent.recognise;

import static dev.poolsight.analyzer.internal.observe.Measure.BUSY;
import static dev.poolsight.analyzer.internal.observe.Measure.COMPLETIONS;
import static dev.poolsight.analyzer.internal.observe.Measure.HOLD_SECONDS;
import static dev.poolsight.analyzer.internal.observe.Measure.IN_FLIGHT;
import static dev.poolsight.analyzer.internal.observe.Measure.MAX_SIZE;
import static dev.poolsight.analyzer.internal.observe.Measure.QUEUE_CAPACITY;
import static dev.poolsight.analyzer.internal.observe.Measure.REQUEST_SQUARED_SECONDS;
import static dev.poolsight.analyzer.internal.observe.Measure.SIZE;
import static dev.poolsight.analyzer.internal.observe.Measure.WAITING;
import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.window.Rig;
import dev.poolsight.analyzer.internal.observe.Readings;
import io.micrometer.core.instrument.LongTaskTimer;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.ExecutorServiceMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads what the real Micrometer says of real executors and timers. */
@SuppressWarnings("FutureReturnValueIgnored") // The tasks only occupy threads.
class MicrometerTest {
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final List<ExecutorService> executors = new ArrayList<>();
  private final Rig rig = new Rig();

  @AfterEach
  void stop() {
    executors.forEach(ExecutorService::shutdownNow);
  }

  private ExecutorService monitor(String name, ExecutorService executor) {
    executors.add(executor);
    return ExecutorServiceMetrics.monitor(registry, executor, name);
  }

  private static ThreadPoolExecutor pool(int core, int max, BlockingQueue<Runnable> queue) {
    return new ThreadPoolExecutor(core, max, 1, HOURS, queue);
  }

  /** Submits tasks that never end, and returns how many of them the pool is to run at once. */
  private static int occupy(ExecutorService pool, int tasks, int running) throws Exception {
    CountDownLatch started = new CountDownLatch(running);
    for (int i = 0; i < tasks; i++) {
      pool.submit(
          () -> {
            started.countDown();
            return new CountDownLatch(1).await(1, HOURS);
          });
    }
    assertThat(started.await(30, SECONDS)).isTrue();
    return running;
  }

  private Readings read(String pool) {
    return rig.at(0, registry.scrape()).at(10, registry.scrape()).last().pool(pool);
  }

  @Test
  void withAnUnboundedQueueTheSizeIsTheCore() throws Exception {
    int running = occupy(monitor("work", pool(2, 8, new LinkedBlockingQueue<>())), 12, 2);
    Readings work = read("work");
    assertThat(work.get(SIZE)).isEqualTo(running).isEqualTo(work.get(BUSY));
    assertThat(work.get(MAX_SIZE)).isEqualTo(8);
    assertThat(work.get(WAITING)).isEqualTo(10);
    assertThat(work.get(QUEUE_CAPACITY)).isInfinite();
  }

  @Test
  void withABoundedQueueItIsTheMaximum() throws Exception {
    int running = occupy(monitor("work", pool(2, 4, new ArrayBlockingQueue<>(3))), 7, 4);
    Readings work = read("work");
    assertThat(work.get(SIZE)).isEqualTo(running).isEqualTo(work.get(BUSY));
    assertThat(work.get(QUEUE_CAPACITY)).isEqualTo(3);
  }

  @Test
  void aCachedPoolHasNoBoundAndNoQueue() throws Exception {
    occupy(monitor("work", Executors.newCachedThreadPool()), 3, 3);
    Readings work = read("work");
    assertThat(work.get(SIZE)).isInfinite();
    assertThat(work.get(QUEUE_CAPACITY)).isZero();
  }

  @Test
  void aSchedulersFutureTimersAreNoBacklog() {
    ScheduledExecutorService scheduler = Executors.newScheduledThreadPool(2);
    monitor("timers", scheduler);
    for (int i = 0; i < 50; i++) {
      scheduler.schedule(() -> {}, 1, HOURS);
    }
    Readings timers = read("timers");
    assertThat(timers.get(SIZE)).isEqualTo(2);
    assertThat(timers.has(WAITING)).isFalse();
  }

  @Test
  void aForkJoinPoolsSizeIsItsParallelism() {
    monitor("forks", new ForkJoinPool(3));
    assertThat(read("forks").get(SIZE)).isEqualTo(3);
  }

  @Test
  void aPrefixedExecutorIsFoundWithItsTimers() throws Exception {
    ThreadPoolExecutor raw = pool(3, 3, new LinkedBlockingQueue<>());
    ExecutorService timed =
        ExecutorServiceMetrics.monitor(registry, raw, "work", "shop.", Tags.empty());
    executors.add(timed);
    rig.at(0, registry.scrape());
    for (int i = 0; i < 20; i++) {
      timed.submit(() -> {});
    }
    timed.shutdown();
    assertThat(timed.awaitTermination(30, SECONDS)).isTrue();
    Readings work = rig.at(10, registry.scrape()).last().pool("work");
    assertThat(work.get(COMPLETIONS)).isEqualTo(20);
    assertThat(work.get(HOLD_SECONDS)).isPositive();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void requestsInFlightAreALevel(boolean buckets) {
    LongTaskTimer active =
        LongTaskTimer.builder("http.server.requests.active")
            .publishPercentileHistogram(buckets)
            .register(registry);
    List<LongTaskTimer.Sample> requests = List.of(active.start(), active.start(), active.start());
    rig.at(0, registry.scrape());
    requests.get(0).stop();
    assertThat(rig.at(10, registry.scrape()).last().replica().get(IN_FLIGHT)).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.3, 0.8, 1.2})
  void fineBucketsGiveTheSumOfSquares(double sigma) {
    double squares =
        record(Timer.builder("http.server.requests").publishPercentileHistogram(), sigma);
    assertThat(rig.last().replica().get(REQUEST_SQUARED_SECONDS))
        .isCloseTo(squares, withinPercentage(3));
  }

  @Test
  void coarseBucketsGiveNone() {
    record(
        Timer.builder("http.server.requests")
            .serviceLevelObjectives(
                Duration.ofMillis(5), Duration.ofMillis(100), Duration.ofSeconds(1)),
        0.5);
    assertThat(rig.last().replica().has(REQUEST_SQUARED_SECONDS)).isFalse();
  }

  /** Records lognormal times between two scrapes, and returns the true sum of their squares. */
  private double record(Timer.Builder builder, double sigma) {
    Timer timer = builder.tags("uri", "/orders", "status", "200").register(registry);
    timer.record(Duration.ofSeconds(20));
    rig.at(0, registry.scrape());
    Random random = new Random(6);
    double squares = 0;
    for (int i = 0; i < 5000; i++) {
      double seconds = 0.05 * Math.exp(sigma * random.nextGaussian());
      timer.record(Math.round(seconds * 1e9), NANOSECONDS);
      squares += seconds * seconds;
    }
    rig.at(10, registry.scrape());
    return squares;
  }
}

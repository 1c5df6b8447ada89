package dev.poolsight.reporter.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import com.zaxxer.hikari.HikariDataSource;
import dev.poolsight.reporter.KafkaMeterRegistry;
import dev.poolsight.reporter.ResizablePool;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** A real application, with a broker that accepts connections and never answers. */
class SpringBootTest {
  private static final String NO_WEB = "--spring.main.web-application-type=none";
  private ServerSocket silentBroker;
  private String brokers;

  @BeforeEach
  void listen() throws IOException {
    silentBroker = new ServerSocket(0, 50, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}));
    brokers = "--poolsight.bootstrap-servers=127.0.0.1:" + silentBroker.getLocalPort();
  }

  @AfterEach
  void stopListening() throws IOException {
    silentBroker.close();
  }

  @Test
  void onePropertyGivesTomcatsThreadsAndExecutorTimersWhileKafkaIsDown() {
    try (ConfigurableApplicationContext context =
        run(brokers, "--spring.application.name=orders")) {
      MeterRegistry meters = context.getBean(KafkaMeterRegistry.class);
      context.getBean("mail", ThreadPoolTaskExecutor.class).execute(() -> {});

      await().until(() -> meters.get("executor").tag("name", "mail").timer().count() == 1);
      assertThat(meters.get("executor.idle").tag("name", "mail").timer().count()).isEqualTo(1);
      assertThat(context.getBean(Application.class).decorated).hasValue(1);
      assertThat(meters.get("executor.pool.core").tag("name", "mail").gauge().value()).isEqualTo(3);
      assertThat(meters.get("executor.pool.core").tag("name", "plain").gauge().value())
          .isEqualTo(2);
      assertThat(context.getBean(PoolsightProperties.class).service()).isEqualTo("orders");
      assertThat(context.getBean(ResizerStarter.class).isRunning()).isFalse();
      assertThat(context.containsBean("meterRegistryPostProcessor")).isTrue();

      // Advice names pools as their metrics do, so the resizer must find the same names.
      String connector = meters.get("tomcat.threads.config.max").gauge().getId().getTag("name");
      assertThat(PoolFinder.find(context))
          .extracting(ResizablePool::kind, ResizablePool::name, ResizablePool::size)
          .contains(
              tuple("tomcat", connector, 200),
              tuple("hikari", "main", 10),
              tuple("executor", "mail", 3),
              tuple("executor", "plain", 2));
    }
  }

  @Test
  void dropsAreCountedAndEveryThreadEndsWithTheApplication() {
    try (ConfigurableApplicationContext context =
        run(
            NO_WEB,
            brokers,
            "--poolsight.step=1",
            "--poolsight.kafka.max.block.ms=50",
            "--poolsight.executor-timers=false",
            "--poolsight.resizer.enabled=true",
            "--poolsight.resizer.pools.hikari.min=2",
            "--poolsight.resizer.pools.hikari.max=20")) {
      MeterRegistry meters = context.getBean(MeterRegistry.class);
      PoolsightProperties properties = context.getBean(PoolsightProperties.class);
      assertThat(properties.kafka()).isEqualTo(Map.of("max.block.ms", "50"));
      assertThat(properties.resizer().dryRun()).isTrue();
      assertThat(properties.service()).isEqualTo(Application.class.getName());
      assertThat(context.getBeansOfType(ExecutorTimers.class)).isEmpty();
      assertThat(context.getBean(ResizerStarter.class).isRunning()).isTrue();
      await().until(() -> meters.get("poolsight.reporter.dropped").functionCounter().count() > 0);
      assertThat(ourThreads()).isNotEmpty().allMatch(Thread::isDaemon);
    }
    await().atMost(Duration.ofSeconds(45)).untilAsserted(() -> assertThat(ourThreads()).isEmpty());
  }

  @Test
  void aResizerThatMayActIsWatchedWithNoFurtherProperty() {
    try (ConfigurableApplicationContext context =
        run(
            NO_WEB,
            brokers,
            "--poolsight.resizer.enabled=true",
            "--poolsight.resizer.dry-run=false",
            "--poolsight.resizer.pools.hikari.min=2",
            "--poolsight.resizer.pools.hikari.max=20")) {
      MeterRegistry meters = context.getBean(KafkaMeterRegistry.class);
      assertThat(meters.get("poolsight.resizer.undone").counter().count()).isZero();
      assertThat(ourThreads()).extracting(Thread::getName).contains("poolsight-watchdog");
    }
    await()
        .until(
            () ->
                ourThreads().stream()
                    .noneMatch(thread -> thread.getName().equals("poolsight-watchdog")));
  }

  @Test
  void withoutBrokersNothingIsSetUp() {
    try (ConfigurableApplicationContext context = run(NO_WEB, "--poolsight.bootstrap-servers=")) {
      assertThat(context.getBeansOfType(KafkaMeterRegistry.class)).isEmpty();
      assertThat(context.getEnvironment().getProperty("server.tomcat.mbeanregistry.enabled"))
          .isNull();
    }
  }

  @Test
  void aMisspeltKeyOrAMissingBoundStopsTheStart() {
    assertThatThrownBy(() -> run(NO_WEB, brokers, "--poolsight.resizer.pools.hikari.maximum=9"))
        .hasStackTraceContaining("poolsight.resizer.pools.hikari.maximum");
    assertThatThrownBy(
            () ->
                run(
                    NO_WEB,
                    brokers,
                    "--poolsight.resizer.enabled=true",
                    "--poolsight.resizer.pools.hikari.min=2"))
        .hasRootCauseMessage("poolsight.resizer.pools.hikari needs both min and max");
  }

  private static List<Thread> ourThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().matches("(poolsight|kafka)-.*"))
        .toList();
  }

  private static ConfigurableApplicationContext run(String... arguments) {
    List<String> all = new ArrayList<>(List.of(arguments));
    all.addAll(
        List.of("--server.port=0", "--server.address=127.0.0.1", "--spring.main.banner-mode=off"));
    SpringApplication application = new SpringApplication(Application.class);
    application.setMainApplicationClass(Application.class);
    return application.run(all.toArray(String[]::new));
  }

  @EnableAutoConfiguration
  static class Application {
    final AtomicInteger decorated = new AtomicInteger();

    @Bean
    ThreadPoolTaskExecutor mail() {
      ThreadPoolTaskExecutor executor = new ThreadPoolTaskExecutor();
      executor.setCorePoolSize(3);
      executor.setTaskDecorator(
          task -> {
            decorated.incrementAndGet();
            return task;
          });
      return executor;
    }

    @Bean
    ThreadPoolExecutor plain() {
      return new ThreadPoolExecutor(2, 2, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>());
    }

    @Bean
    HikariDataSource dataSource() {
      HikariDataSource source = new HikariDataSource();
      source.setJdbcUrl("jdbc:h2:mem:spring");
      source.setPoolName("main");
      source.setMaximumPoolSize(10);
      return source;
    }
  }
}

package dev.poolsight.reporter;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.zaxxer.hikari.HikariDataSource;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.startup.Tomcat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResizablePoolsTest {
  @Property(seed = "3", tries = 200)
  void anyExecutorTakesAnySequenceOfSizes(
      @ForAll @IntRange(max = 20) int core,
      @ForAll @IntRange(max = 20) int extra,
      @ForAll boolean bounded,
      @ForAll List<@IntRange(min = 1, max = 60) Integer> sizes) {
    BlockingQueue<Runnable> queue =
        bounded ? new ArrayBlockingQueue<>(5) : new LinkedBlockingQueue<>();
    ThreadPoolExecutor executor = executor(core, Math.max(1, core + extra), queue);
    ResizablePool pool = new ResizableExecutor("work", executor);
    for (int size : sizes) {
      pool.resize(size);
      assertThat(bounded ? executor.getMaximumPoolSize() : executor.getCorePoolSize())
          .isEqualTo(size);
      assertThat(pool.size()).isEqualTo(size);
    }
  }

  @Test
  void growingAnExecutorWithAnUnboundedQueueStartsQueuedTasks() {
    ThreadPoolExecutor executor = executor(2, 32, new LinkedBlockingQueue<>());
    Semaphore gate = new Semaphore(0);
    for (int i = 0; i < 10; i++) {
      executor.execute(gate::acquireUninterruptibly);
    }
    ResizablePool pool = new ResizableExecutor("work", executor);
    assertThat(pool.size()).isEqualTo(2);
    pool.resize(6);
    await().until(() -> executor.getActiveCount() == 6 && executor.getQueue().size() == 4);
    gate.release(10);
    executor.shutdown();
  }

  @Test
  void anExecutorShrunkWhileIdleThreadsRemainReallyLosesThem() {
    ThreadPoolExecutor executor = executor(8, 32, new LinkedBlockingQueue<>());
    executor.prestartAllCoreThreads();
    new ResizableExecutor("work", executor).resize(3);
    await().until(() -> executor.getPoolSize() == 3);
    executor.shutdown();
  }

  @Test
  void anElasticExecutorGetsItsCoreSizeBack() {
    ThreadPoolExecutor executor = executor(8, 16, new ArrayBlockingQueue<>(5));
    ResizablePool pool = new ResizableExecutor("work", executor);
    pool.resize(4);
    pool.resize(30);
    assertThat(executor.getCorePoolSize()).isEqualTo(8);
    assertThatIllegalArgumentException().isThrownBy(() -> pool.resize(0));
  }

  @Test
  void hikariLendsExactlyTheNewNumberAndSparesBorrowedConnections() throws SQLException {
    try (HikariDataSource source = new HikariDataSource()) {
      source.setJdbcUrl("jdbc:h2:mem:resize");
      source.setMaximumPoolSize(2);
      source.setConnectionTimeout(2000);
      ResizablePool pool = new ResizableHikari(source);
      List<Connection> held = new ArrayList<>(List.of(source.getConnection()));
      assertThat(pool.name()).startsWith("HikariPool-");

      pool.resize(6);
      while (held.size() < 6) {
        held.add(source.getConnection());
      }
      pool.resize(1);
      for (Connection connection : held) {
        assertThat(connection.isValid(1)).isTrue();
        connection.close();
      }
      await().until(() -> source.getHikariPoolMXBean().getTotalConnections() == 1);
      try (Connection only = source.getConnection()) {
        source.setConnectionTimeout(250);
        assertThat(only.isValid(1)).isTrue();
        assertThatThrownBy(source::getConnection)
            .isInstanceOf(SQLTransientConnectionException.class);
      }
    }
  }

  @Test
  void tomcatGoesBelowItsSpareThreadsAndBack(@TempDir Path home) throws LifecycleException {
    Tomcat tomcat = new Tomcat();
    tomcat.setBaseDir(home.toString());
    tomcat.setPort(0);
    Connector connector = tomcat.getConnector();
    connector.setProperty("address", "127.0.0.1");
    tomcat.start();
    try {
      ResizablePool pool = new ResizableTomcat(connector);
      var threads =
          (org.apache.tomcat.util.threads.ThreadPoolExecutor)
              connector.getProtocolHandler().getExecutor();
      pool.resize(3);
      assertThat(List.of(threads.getCorePoolSize(), threads.getMaximumPoolSize()))
          .containsExactly(3, 3);
      pool.resize(300);
      assertThat(List.of(threads.getCorePoolSize(), threads.getMaximumPoolSize()))
          .containsExactly(10, 300);
    } finally {
      tomcat.stop();
      tomcat.destroy();
      System.clearProperty("catalina.home");
      System.clearProperty("catalina.base");
    }
  }

  @Test
  void aConnectorOnSomeoneElsesExecutorIsRefused() {
    Connector connector = new Connector();
    connector.getProtocolHandler().setExecutor(Runnable::run);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new ResizableTomcat(connector))
        .withMessageContaining("no thread pool of its own");
  }

  private static ThreadPoolExecutor executor(int core, int maximum, BlockingQueue<Runnable> queue) {
    return new ThreadPoolExecutor(core, maximum, 600, SECONDS, queue);
  }
}

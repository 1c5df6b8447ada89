package dev.poolsight.reporter;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.zaxxer.hikari.HikariDataSource;
import dev.poolsight.reporter.AdviceFollower.Bounded;
import dev.poolsight.reporter.ResizablePool.Activity;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.sql.Connection;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.catalina.Context;
import org.apache.catalina.startup.Tomcat;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Real pools in lockstep with the watchdog, with no meters given to it. In each "second" two calls
 * arrive, and those that hold a slot end.
 */
class WatchdogOnRealPoolsTest {
  private static final int ARRIVALS = 2;

  private final ExecutorService callers = Executors.newCachedThreadPool();
  private final Queue<Semaphore> holding = new ConcurrentLinkedQueue<>();
  private final AtomicInteger open = new AtomicInteger();
  private volatile boolean over;

  @AfterEach
  void endCallers() {
    callers.shutdownNow();
  }

  @Test
  void anExecutor() {
    ThreadPoolExecutor executor = (ThreadPoolExecutor) Executors.newFixedThreadPool(8);
    try {
      assertOnlyTheHarmfulCutIsUndone(
          new ResizableExecutor("work", executor), () -> executor.submit(this::hold).get());
    } finally {
      executor.shutdownNow();
    }
  }

  @Test
  void hikari() {
    try (HikariDataSource source = new HikariDataSource()) {
      source.setJdbcUrl("jdbc:h2:mem:watched");
      source.setPoolName("main");
      source.setMaximumPoolSize(8);
      source.setMetricRegistry(new SimpleMeterRegistry());
      assertOnlyTheHarmfulCutIsUndone(
          new ResizableHikari(source),
          () -> {
            try (Connection connection = source.getConnection()) {
              hold();
              return connection;
            }
          });
    }
  }

  @Test
  void tomcat(@TempDir Path home) throws Exception {
    Tomcat tomcat = new Tomcat();
    tomcat.setBaseDir(home.toString());
    tomcat.setPort(0);
    tomcat.getConnector().setProperty("address", "127.0.0.1");
    tomcat.getConnector().setProperty("maxThreads", "8");
    tomcat.getConnector().setProperty("minSpareThreads", "8");
    Context context = tomcat.addContext("", null);
    Tomcat.addServlet(
            context,
            "hold",
            new HttpServlet() {
              @Override
              protected void doGet(HttpServletRequest request, HttpServletResponse response) {
                hold();
              }
            })
        .addMapping("/");
    tomcat.start();
    InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    try {
      assertOnlyTheHarmfulCutIsUndone(
          new ResizableTomcat(tomcat.getConnector()),
          () -> {
            try (Socket socket = new Socket(loopback, tomcat.getConnector().getLocalPort())) {
              socket.getOutputStream().write("GET / HTTP/1.0\r\n\r\n".getBytes(US_ASCII));
              return socket.getInputStream().readAllBytes();
            }
          });
    } finally {
      tomcat.stop();
      tomcat.destroy();
      System.clearProperty("catalina.home");
      System.clearProperty("catalina.base");
    }
  }

  private void assertOnlyTheHarmfulCutIsUndone(ResizablePool pool, Callable<?> call) {
    Supervised resizer = new Supervised(new SimpleMeterRegistry(), new Bounded(pool, 1, 20));
    try {
      runUntilUndone(resizer, pool, call, 15);
      resizer.advise(4);
      runUntilUndone(resizer, pool, call, 70);
      assertThat(pool.size()).isEqualTo(4);
      resizer.advise(1);
      runUntilUndone(resizer, pool, call, 60);
      assertThat(resizer.log())
          .last()
          .asString()
          .contains("Undid", "throughput fell from 2.0 to 1.0");
      assertThat(pool.size()).isEqualTo(4);
    } finally {
      over = true;
      holding.forEach(Semaphore::release);
    }
  }

  private void runUntilUndone(
      Supervised resizer, ResizablePool pool, Callable<?> call, int seconds) {
    for (int second = 0; second < seconds && resizer.undone() == 0; second++) {
      int staying = open.get() - holding.size();
      for (int ending = holding.size(); ending > 0; ending--) {
        holding.remove().release();
      }
      until(() -> open.get() == staying);
      for (int i = 0; i < ARRIVALS; i++) {
        open.incrementAndGet();
        var unused =
            callers.submit(
                () -> {
                  call.call();
                  return open.decrementAndGet();
                });
      }
      int busy = Math.min(pool.size(), staying + ARRIVALS);
      until(
          () -> {
            Activity activity = pool.activity();
            return holding.size() >= busy
                && activity.busy() == holding.size()
                && activity.busy() + activity.waiting() == open.get();
          });
      resizer.watchdog.check(1);
    }
  }

  private void hold() {
    Semaphore gate = new Semaphore(0);
    holding.add(gate);
    if (!over) {
      gate.acquireUninterruptibly();
    }
  }

  private static void until(Callable<Boolean> condition) {
    await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(1))
        .until(condition);
  }
}

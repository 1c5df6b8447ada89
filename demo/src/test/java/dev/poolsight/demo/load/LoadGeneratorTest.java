package dev.poolsight.demo.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LoadGeneratorTest {
  private final Semaphore answers = new Semaphore(0);
  private final AtomicInteger status = new AtomicInteger(204);
  private HttpServer server;
  private LoadGenerator load;

  @BeforeEach
  void start() throws IOException {
    server =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
    server.createContext(
        "/work",
        exchange -> {
          answers.acquireUninterruptibly();
          exchange.sendResponseHeaders(status.get(), -1);
          exchange.close();
        });
    server.start();
    load = new LoadGenerator(server.getAddress().getPort(), 5, 1);
    load.setRate(200);
  }

  @AfterEach
  void stop() {
    load.close();
    answers.release(1000);
    server.stop(0);
  }

  @Test
  void arrivalsGoOnWhileTheServiceIsStuckButOnlyTheBoundIsSent() {
    await().until(() -> load.tally().shed() >= 20);
    assertThat(load.tally().completed()).isZero();
    load.setRate(0);
    await().until(() -> load.tally().arrived() - load.tally().shed() == 5);
    answers.release(5);
    await().until(() -> load.tally().completed() == 5);
    assertThat(load.tally().failed()).isZero();
  }

  @Test
  void anErrorIsNotACompletion() {
    status.set(500);
    answers.release(10);
    await().until(() -> load.tally().failed() == 10);
    assertThat(load.tally().completed()).isZero();
  }
}

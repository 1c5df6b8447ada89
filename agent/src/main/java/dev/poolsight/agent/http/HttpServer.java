package dev.poolsight.agent.http;

import dev.poolsight.agent.config.HttpConfig;
import dev.poolsight.agent.publish.Fleet;
import dev.poolsight.agent.publish.FleetCollector;
import io.javalin.Javalin;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.Map;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves the page, the API, the probes and the metrics until it is closed. */
public final class HttpServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HttpServer.class);

  /** Threads beyond those that what-if may hold, so that probes and scrapes always find one. */
  private static final int SPARE_THREADS = 12;

  private final Javalin app;
  private final int port;
  private final Runnable unregister;

  private HttpServer(Javalin app, int port, Runnable unregister) {
    this.app = app;
    this.port = port;
    this.unregister = unregister;
  }

  /**
   * Starts listening; port 0 takes a free one.
   *
   * @throws dev.poolsight.agent.BadInputException if the address, a secret or the key store is
   *     unusable
   */
  public static HttpServer start(
      String bind, int port, HttpConfig config, Fleet fleet, PrometheusMeterRegistry ownMetrics) {
    return start(bind, port, config, fleet, ownMetrics, System.getenv());
  }

  static HttpServer start(
      String bind,
      int port,
      HttpConfig config,
      Fleet fleet,
      PrometheusMeterRegistry ownMetrics,
      Map<String, String> environment) {
    SecretReader secrets = new SecretReader(environment);
    Access access = new Access(config, secrets);
    Routes routes =
        new Routes(fleet, new Api(fleet, config.whatIfConcurrency()), ownMetrics, access);
    Listener listener = Listener.open(bind, port, config, secrets);
    if (!listener.isLoopback() && access.isOpen()) {
      LOG.warn(
          "Anyone who can reach port {} can read the page and the API. To prevent that, set"
              + " POOLSIGHT_HTTP_TOKEN or http.username.",
          listener.port());
    }
    FleetCollector collector = new FleetCollector(fleet);
    ownMetrics.getPrometheusRegistry().register(collector);
    QueuedThreadPool threads = new QueuedThreadPool(config.whatIfConcurrency() + SPARE_THREADS, 4);
    threads.setName("poolsight-http");
    Javalin app =
        Javalin.start(
            javalin -> {
              javalin.startup.showJavalinBanner = false;
              javalin.startup.showOldJavalinVersionWarning = false;
              javalin.startup.startupWatcherEnabled = false;
              javalin.http.prefer405over404 = true;
              javalin.jetty.threadPool = threads;
              javalin.jetty.addConnector(listener::connector);
              routes.addTo(javalin.routes);
            });
    return new HttpServer(
        app, listener.port(), () -> ownMetrics.getPrometheusRegistry().unregister(collector));
  }

  public int port() {
    return port;
  }

  @Override
  public void close() {
    app.stop();
    unregister.run();
  }
}

package dev.poolsight.agent.stream;

import dev.poolsight.agent.fleet.AgentStatus;
import dev.poolsight.agent.publish.Health;
import dev.poolsight.agent.stream.cluster.ClientSettings;
import dev.poolsight.agent.stream.cluster.Cluster;
import dev.poolsight.agent.stream.cluster.Cluster.Inspection;
import dev.poolsight.agent.stream.cluster.Cluster.TopicLayout;
import dev.poolsight.agent.stream.cluster.KafkaFaults;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a {@link Connection} running whenever Kafka allows one, and says once what is in the way.
 * Streams alone does not: it reports itself running with no broker, and stops for good when a topic
 * or a permission is missing.
 */
final class Supervisor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Supervisor.class);
  private static final long TICK_MILLIS = 200;
  private static final long INSPECT_EVERY_MILLIS = 2_000;
  private static final long RETRY_AFTER_MILLIS = 3_000;

  private final AgentContext agent;
  private final AgentStatus status;
  private final ClientSettings settings;
  private final KafkaFaults faults;
  private final Thread thread = new Thread(this::run, "poolsight-supervisor");

  private volatile boolean closing;
  private @Nullable Cluster cluster;
  private @Nullable Connection connection;
  private long inspectAtMillis = ticks();
  private boolean inspectionFailed;
  private String lastSaid = "";

  Supervisor(AgentContext agent, ClientSettings settings) {
    this.agent = agent;
    this.status = agent.status();
    this.settings = settings;
    this.faults = new KafkaFaults(settings, agent.topics());
  }

  void start() {
    thread.start();
  }

  void awaitEnd() throws InterruptedException {
    thread.join();
  }

  @Override
  public void close() {
    synchronized (this) {
      if (!closing) {
        closing = true;
        thread.interrupt();
      }
    }
    try {
      thread.join(Connection.CLOSE_TIMEOUT.multipliedBy(2).toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try {
      while (!closing && status.fatal() == null) {
        tick();
        Thread.sleep(TICK_MILLIS);
      }
    } catch (InterruptedException e) {
      LOG.debug("Asked to stop.");
    } catch (Error e) {
      status.died(e);
    } finally {
      // An interrupt that came later would cut the last commit short.
      synchronized (this) {
        closing = true;
        Thread.interrupted();
      }
      status.obstacle("The agent is stopping.", true);
      disconnect();
      closeCluster();
    }
  }

  private void tick() throws InterruptedException {
    Throwable failure = connection == null ? null : connection.failure();
    if (failure != null) {
      if (KafkaFaults.root(failure) instanceof Error error) {
        status.died(error);
        return;
      }
      status.failed(faults.explain(failure));
      disconnect();
      inspectAtMillis = ticks() + RETRY_AFTER_MILLIS;
    }
    if (ticks() >= inspectAtMillis) {
      inspect();
    }
    announce();
  }

  private void inspect() throws InterruptedException {
    long pauseMillis = INSPECT_EVERY_MILLIS;
    try {
      if (cluster == null) {
        cluster = new Cluster(settings, agent.topics(), agent.config().kafka().partitions());
      }
      Inspection inspection = cluster.inspect();
      inspectionFailed = false;
      TopicLayout layout = inspection.layout();
      status.obstacle(inspection.problem(), layout == null && inspection.problem() != null);
      if (layout == null) {
        pauseMillis = inspection.problem() == null ? TICK_MILLIS : INSPECT_EVERY_MILLIS;
      } else if (connection == null || !connection.layout().equals(layout)) {
        connect(cluster, layout);
      } else if (status.caughtUpForMillis() > 0) {
        agent.snapshot().sweep(agent.forgetAfterMillis() + 2 * agent.staleAfterMillis());
      }
    } catch (ExecutionException | RuntimeException e) {
      // One broker of several can fail a request; that is no outage until it happens twice.
      boolean tryAgain = connection != null && !inspectionFailed;
      if (!closing && !tryAgain) {
        status.obstacle(faults.explain(e), true);
      }
      inspectionFailed = true;
      pauseMillis = tryAgain ? 0 : INSPECT_EVERY_MILLIS;
      // A new client looks the addresses up again, and forgets a refused login.
      closeCluster();
    }
    inspectAtMillis = ticks() + pauseMillis;
  }

  private void connect(Cluster cluster, TopicLayout layout) throws InterruptedException {
    disconnect();
    long now = agent.clock().millis();
    long quietMillis = Math.max(0, now - cluster.newestMillis(layout.inputs(), now));
    Duration readBack = Duration.ofMillis(quietMillis + agent.config().window().millis());
    Connection next =
        new Connection(agent, settings, layout, settings.hasOffsetReset() ? null : readBack);
    next.start();
    connection = next;
  }

  private void announce() {
    String problem = status.problem();
    Health health = status.health();
    if (problem != null && !problem.equals(lastSaid)) {
      LOG.warn("{} Still trying.", problem);
      lastSaid = problem;
    } else if (health.ready() && connection != null && !lastSaid.equals(health.reason())) {
      TopicLayout layout = connection.layout();
      LOG.info(
          "Ready: reading {} at {}.",
          String.join(", ", layout.inputs()),
          settings.bootstrapServers());
      if (layout.partitions() != agent.config().kafka().partitions()) {
        LOG.info(
            "Topic {} exists with {} partitions, so kafka.partitions is not used.",
            agent.topics().facts(),
            layout.partitions());
      }
      lastSaid = health.reason();
    }
  }

  private void disconnect() {
    if (connection != null) {
      connection.close();
      connection = null;
    }
  }

  private void closeCluster() {
    if (cluster != null) {
      cluster.close();
      cluster = null;
    }
  }

  /** Milliseconds on a clock that is never set back. */
  private static long ticks() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
  }
}

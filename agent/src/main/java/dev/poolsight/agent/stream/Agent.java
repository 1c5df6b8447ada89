package dev.poolsight.agent.stream;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.http.HttpServer;
import dev.poolsight.agent.publish.Fleet;
import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One running agent. It serves HTTP at once, and waits for Kafka for as long as that takes. */
public final class Agent implements AutoCloseable {
  private final Shared shared;
  private final HttpServer server;
  private final Supervisor supervisor;
  private final AtomicBoolean closed = new AtomicBoolean();

  private Agent(Shared shared, HttpServer server, Supervisor supervisor) {
    this.shared = shared;
    this.server = server;
    this.supervisor = supervisor;
  }

  /**
   * Returns without waiting for Kafka.
   *
   * @throws dev.poolsight.agent.BadInputException if a setting is wrong or the port is taken
   */
  public static Agent start(AgentOptions options) {
    Config config = options.config();
    TopicNames topics = TopicNames.of(options);
    ClientSettings settings = ClientSettings.of(options, System.getenv());
    Shared shared = Shared.of(config, topics, InstantSource.system());
    HttpServer server =
        HttpServer.start(
            options.bind(),
            options.port(),
            config.http(),
            shared.snapshot(),
            shared.meters().registry());
    return new Agent(shared, server, Supervisor.start(shared, settings));
  }

  public int port() {
    return server.port();
  }

  public Fleet fleet() {
    return shared.snapshot();
  }

  /** Waits until the agent ends. Returns why it failed, or null if it was closed. */
  public @Nullable String awaitEnd() throws InterruptedException {
    supervisor.awaitEnd();
    return shared.status().fatal();
  }

  /** Commits its work and leaves the group, so that other agents take over at once. */
  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      supervisor.close();
      server.close();
    }
  }
}

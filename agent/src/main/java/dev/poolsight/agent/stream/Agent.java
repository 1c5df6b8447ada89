package dev.poolsight.agent.stream;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.http.HttpServer;
import dev.poolsight.agent.publish.Fleet;
import dev.poolsight.agent.stream.cluster.ClientSettings;
import dev.poolsight.agent.stream.cluster.TopicNames;
import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One running agent. It serves HTTP at once, and waits for Kafka for as long as that takes. */
public final class Agent implements AutoCloseable {
  private final AgentContext agent;
  private final HttpServer server;
  private final Supervisor supervisor;
  private final AtomicBoolean closed = new AtomicBoolean();

  private Agent(AgentOptions options) {
    Config config = options.config();
    TopicNames topics = options.topicNames();
    ClientSettings settings = options.clientSettings(System.getenv());
    agent = AgentContext.of(config, topics, InstantSource.system());
    server =
        HttpServer.start(
            options.bind(),
            options.port(),
            config.http(),
            agent.snapshot(),
            agent.meters().registry());
    supervisor = new Supervisor(agent, settings);
    supervisor.start();
  }

  /**
   * Returns without waiting for Kafka.
   *
   * @throws dev.poolsight.agent.BadInputException if a setting is wrong or the port is taken
   */
  public static Agent start(AgentOptions options) {
    return new Agent(options);
  }

  public int port() {
    return server.port();
  }

  public Fleet fleet() {
    return agent.snapshot();
  }

  /** Waits until the agent ends. Returns why it failed, or null if it was closed. */
  public @Nullable String awaitEnd() throws InterruptedException {
    supervisor.awaitEnd();
    return agent.status().fatal();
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

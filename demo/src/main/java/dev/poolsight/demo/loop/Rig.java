package dev.poolsight.demo.loop;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.stream.Agent;
import dev.poolsight.agent.stream.AgentOptions;
import dev.poolsight.demo.broker.BrokerProcess;
import dev.poolsight.demo.service.Scratch;
import dev.poolsight.demo.service.ServiceProcess;
import dev.poolsight.demo.service.ServiceSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A broker in its own process, an agent in this one, and the sample services that it watches. */
public final class Rig implements AutoCloseable {
  public static final int STEP_SECONDS = 2;

  /** The application's bounds on every pool: wide, so that only the advice decides. */
  public static final int MIN_SIZE = 1;

  public static final int MAX_SIZE = 400;

  public static final String TOPIC = "otlp_metrics";

  private final Scratch scratch;
  private final BrokerProcess broker;
  private final Agent agent;
  private final List<ServiceProcess> services = new ArrayList<>();

  private Rig(Scratch scratch, BrokerProcess broker, Agent agent) {
    this.scratch = scratch;
    this.broker = broker;
    this.agent = agent;
  }

  /**
   * Starts the broker and the agent, on free ports.
   *
   * @param yaml agent settings beyond the defaults
   */
  public static Rig start(Scratch scratch, String yaml) throws IOException {
    // One agent has nobody to share partitions with, and starts sooner with one.
    Config config = ConfigLoader.parse("kafka: {partitions: 1}\n" + yaml);
    BrokerProcess broker =
        BrokerProcess.start(
            scratch.path().resolve("broker"),
            scratch.tmpdirOption(),
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-XX:-UsePerfData");
    try {
      broker.createTopic(TOPIC, 1);
      AgentOptions options =
          new AgentOptions(
              broker.bootstrapServers(),
              List.of(TOPIC),
              "127.0.0.1",
              0,
              "poolsight",
              config,
              Map.of("state.dir", scratch.path().resolve("agent").toString()));
      return new Rig(scratch, broker, Agent.start(options));
    } catch (RuntimeException e) {
      broker.kill();
      throw e;
    }
  }

  /** Starts a service that reports to the agent through the reporter's Spring Boot properties. */
  public ServiceProcess startService(ServiceSpec spec, boolean followAdvice) throws IOException {
    Map<String, String> properties = new HashMap<>();
    properties.put("poolsight.bootstrap-servers", broker.bootstrapServers());
    properties.put("poolsight.step", STEP_SECONDS + "s");
    if (followAdvice) {
      properties.put("poolsight.resizer.enabled", "true");
      properties.put("poolsight.resizer.dry-run", "false");
      for (String pool : spec.sizes().keySet()) {
        properties.put("poolsight.resizer.pools." + pool + ".min", Integer.toString(MIN_SIZE));
        properties.put("poolsight.resizer.pools." + pool + ".max", Integer.toString(MAX_SIZE));
      }
    }
    ServiceProcess service = ServiceProcess.start(spec, properties, scratch);
    services.add(service);
    return service;
  }

  /** Throws, with the cause, if any of the services has ended. */
  public void requireServicesAlive() throws IOException {
    for (ServiceProcess service : services) {
      service.requireAlive();
    }
  }

  public String agentUrl() {
    return "http://127.0.0.1:" + agent.port();
  }

  public String bootstrapServers() {
    return broker.bootstrapServers();
  }

  /** What the agent now says of a service; null until it has heard of it. */
  public @Nullable ServiceReport report(String service) {
    ServiceResult result = agent.fleet().find(service);
    return result == null ? null : result.report();
  }

  /** Ends the advice, so that sizes can be set by hand. */
  public synchronized void stopAgent() {
    agent.close();
  }

  @Override
  public void close() {
    services.forEach(ServiceProcess::close);
    try {
      agent.close();
    } finally {
      broker.kill();
    }
  }
}

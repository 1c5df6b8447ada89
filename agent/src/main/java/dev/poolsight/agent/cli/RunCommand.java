package dev.poolsight.agent.cli;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.stream.Agent;
import dev.poolsight.agent.stream.AgentOptions;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "run",
    description = "Follow metrics on Kafka, and serve predictions until stopped.",
    sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class RunCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(
      names = "--bootstrap-servers",
      required = true,
      paramLabel = "HOST:PORT",
      description = "Kafka brokers, separated by commas.")
  private String bootstrapServers;

  @Option(
      names = "--topics",
      required = true,
      split = ",",
      paramLabel = "TOPIC",
      description = "Topics that carry metrics, in any supported format.")
  private List<String> topics;

  @Option(
      names = "--port",
      defaultValue = "9470",
      paramLabel = "PORT",
      description = "HTTP port; 0 takes a free one. Default: ${DEFAULT-VALUE}.")
  private int port;

  @Option(
      names = "--bind",
      defaultValue = "127.0.0.1",
      paramLabel = "ADDRESS",
      description = "Address to listen on. Default: ${DEFAULT-VALUE}.")
  private String bind;

  @Option(
      names = "--application-id",
      defaultValue = "poolsight",
      paramLabel = "ID",
      description = "Agents with the same id share the work. Default: ${DEFAULT-VALUE}.")
  private String applicationId;

  @Mixin private ConfigOption configOption;

  @Mixin private KafkaPropertiesOption kafkaProperties;

  @Override
  public Integer call() throws InterruptedException {
    Config config = configOption.load();
    try (Agent agent =
        Agent.start(
            new AgentOptions(
                bootstrapServers,
                topics,
                bind,
                port,
                applicationId,
                config,
                kafkaProperties.load()))) {
      Runtime.getRuntime().addShutdownHook(new Thread(agent::close, "poolsight-shutdown"));
      PrintWriter out = spec.commandLine().getOut();
      out.printf(
          "Poolsight is at %s://%s:%d/%n",
          config.http().keyStore() == null ? "http" : "https",
          bind.contains(":") && !bind.startsWith("[") ? "[" + bind + "]" : bind,
          agent.port());
      out.flush();
      String failure = agent.awaitEnd();
      if (failure == null) {
        return 0;
      }
      spec.commandLine().getErr().println("poolsight: " + failure);
      return 1;
    }
  }
}

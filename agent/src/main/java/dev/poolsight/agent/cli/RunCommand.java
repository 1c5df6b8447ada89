package dev.poolsight.agent.cli;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.decode.TextFiles;
import dev.poolsight.agent.stream.Agent;
import dev.poolsight.agent.stream.AgentOptions;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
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

  @Option(names = "--config", paramLabel = "FILE", description = "A YAML config file.")
  private @Nullable Path configFile;

  @Option(
      names = "--kafka-properties",
      paramLabel = "FILE",
      description = "Kafka client properties, such as those for TLS and SASL.")
  private @Nullable Path propertiesFile;

  @Override
  public Integer call() throws InterruptedException {
    Config config = configFile == null ? Config.defaults() : ConfigLoader.load(configFile);
    Map<String, String> properties = propertiesFile == null ? Map.of() : read(propertiesFile);
    try (Agent agent =
        Agent.start(
            new AgentOptions(
                bootstrapServers, topics, bind, port, applicationId, config, properties))) {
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

  static Map<String, String> read(Path file) {
    Properties properties = new Properties();
    try {
      properties.load(new StringReader(TextFiles.read(file)));
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInputException(
          file + " is not a properties file. Write each backslash in a value twice.", e);
    }
    Map<String, String> values = new HashMap<>();
    properties.stringPropertyNames().forEach(key -> values.put(key, properties.getProperty(key)));
    return values;
  }
}

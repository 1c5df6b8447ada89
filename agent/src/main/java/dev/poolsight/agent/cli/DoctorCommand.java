package dev.poolsight.agent.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.Printable;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.doctor.Checkup;
import dev.poolsight.agent.doctor.CheckupText;
import dev.poolsight.agent.doctor.Doctor;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.source.SourceOptions;
import dev.poolsight.agent.source.Sources;
import dev.poolsight.agent.stream.AgentOptions;
import dev.poolsight.agent.stream.TopicSampler;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "doctor",
    description = "Say what some topics or a source hold, what is missing, and how to supply it.",
    sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class DoctorCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "SOURCE", description = "A file, a URL, or - for standard input.")
  private List<String> sources = new ArrayList<>();

  @Option(
      names = "--bootstrap-servers",
      paramLabel = "HOST:PORT",
      description = "Kafka brokers, separated by commas.")
  private @Nullable String bootstrapServers;

  @Option(names = "--topics", split = ",", paramLabel = "TOPIC", description = "Topics to sample.")
  private List<String> topics = new ArrayList<>();

  @Mixin private KafkaPropertiesOption kafkaProperties;

  @Mixin private ConfigOption configOption;

  @Option(names = "--json", description = "Print the findings as JSON.")
  private boolean json;

  @Mixin private SourceOptions sourceOptions;

  @Override
  public Integer call() throws JsonProcessingException {
    boolean kafka = bootstrapServers != null || !topics.isEmpty();
    if (kafka
        ? bootstrapServers == null || topics.isEmpty() || !sources.isEmpty()
        : sources.isEmpty()) {
      throw new BadInputException(
          "Give either a file or URL, or both --bootstrap-servers and --topics.");
    }
    Config config = configOption.load();
    boolean queriesPrometheus = spec.commandLine().getParseResult().hasMatchedOption("--from");
    Doctor doctor = new Doctor(config, !queriesPrometheus, System.currentTimeMillis());
    PrintWriter err = spec.commandLine().getErr();
    if (bootstrapServers == null) {
      Sources.read(sources, sourceOptions, doctor, err);
    } else {
      AgentOptions options =
          new AgentOptions(
              bootstrapServers, topics, "", 0, "poolsight", config, kafkaProperties.load());
      TopicSampler.sample(options, doctor::record)
          .forEach(note -> err.println("poolsight: " + Printable.of(note)));
    }
    Checkup checkup = doctor.checkup();
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(Json.MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(checkup));
    } else {
      CheckupText.print(checkup, out);
    }
    return 0;
  }
}

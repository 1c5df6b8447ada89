package dev.poolsight.demo;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.demo.load.LoadGenerator;
import dev.poolsight.demo.service.Scratch;
import dev.poolsight.demo.service.ServiceProcess;
import dev.poolsight.demo.service.ServiceSpec;
import dev.poolsight.demo.service.Step;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A sample service and its load alone, for a broker and an agent that run elsewhere. */
@Command(
    name = "sample-app",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = "Runs the sample service under a slow wave of load that nearly saturates it.")
public final class SampleApp implements Callable<Integer> {
  private static final double WAVE_SECONDS = 900;
  private static final double MEAN_PER_SECOND = 95;
  private static final double SWING_PER_SECOND = 55;
  private static final int MAX_OPEN_REQUESTS = 300;

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Option(
      names = "--bootstrap-servers",
      description = "Where to publish metrics. Unset, they can only be scraped.")
  private String bootstrapServers = "";

  @Option(names = "--topic", description = "The topic for metrics.")
  private String topic = "otlp_metrics";

  @Option(names = "--name", description = "The service's name.")
  private String name = "orders";

  @Option(names = "--bind", description = "127.0.0.1, or 0.0.0.0 in a container.")
  private String bind = "127.0.0.1";

  @Option(names = "--port", description = "Its HTTP port; 0 takes a free one.")
  private int port = 8080;

  @Option(names = "--duration", converter = Durations.class, description = "Stop after this long.")
  private @Nullable Duration duration;

  private SampleApp() {}

  public static void main(String[] args) {
    System.exit(Commands.execute(new SampleApp(), args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (port < 0 || port > 65_535) {
      throw new BadInputException("--port must be from 0 to 65535, but is " + port + ".");
    }
    Map<String, String> properties = new HashMap<>();
    properties.put("server.address", bind);
    properties.put("server.port", Integer.toString(port));
    properties.put("server.tomcat.mbeanregistry.enabled", "true");
    properties.put("poolsight.bootstrap-servers", bootstrapServers);
    properties.put("poolsight.topic", topic);
    ServiceSpec sample =
        ServiceSpec.of(name, 200, 5, Step.sleep(20), Step.query(ServiceSpec.CONNECTIONS, 30));
    try (Scratch scratch = Scratch.create();
        ServiceProcess service = ServiceProcess.start(sample, properties, scratch);
        LoadGenerator load =
            new LoadGenerator(service.port(), MAX_OPEN_REQUESTS, System.nanoTime())) {
      spec.commandLine().getOut().println("Metrics: " + service.metricsUri());
      spec.commandLine().getOut().println("Log: " + service.log());
      for (long second = 0; duration == null || second < duration.toSeconds(); second++) {
        load.setRate(
            MEAN_PER_SECOND - SWING_PER_SECOND * Math.cos(2 * Math.PI * second / WAVE_SECONDS));
        Thread.sleep(1000);
        service.requireAlive();
      }
    }
    return 0;
  }
}

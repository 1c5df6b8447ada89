package dev.poolsight.demo;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.poolsight.demo.loop.ClosedLoop;
import dev.poolsight.demo.loop.Rig;
import dev.poolsight.demo.service.Scratch;
import dev.poolsight.demo.service.ServiceProcess;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code ./poolsight demo}. */
@Command(
    name = "poolsight demo",
    sortOptions = false,
    description =
        "Runs a Kafka broker, the agent, and a real Spring Boot service that calls another."
            + " Shows the prediction made under light load beside what they then really carry.")
public final class Demo implements Callable<Integer> {
  private static final String LOG_FILE = "org.slf4j.simpleLogger.logFile";

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Option(
      names = "--auto-tune",
      description = "Start from a badly sized service, and let it follow the agent's advice.")
  private boolean autoTune;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      converter = Durations.class,
      description = "Stop this long after the load starts, such as 90s or 5m. Default: 30m.")
  private Duration duration = Duration.ofMinutes(30);

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  @SuppressWarnings("UnusedVariable") // Read by picocli.
  private boolean help;

  private volatile boolean exiting;

  private Demo() {}

  public static void main(String[] args) {
    System.exit(Commands.execute(new Demo(), args));
  }

  @Override
  public Integer call() throws Exception {
    Narrator narrator = new Narrator(spec.commandLine().getOut());
    narrator.say("Starting a Kafka broker, the agent and the sample services...");
    try (Scratch scratch = Scratch.create()) {
      Runtime.getRuntime().addShutdownHook(new Thread(() -> abandon(narrator, scratch)));
      if (System.getProperty(LOG_FILE) == null) {
        System.setProperty(LOG_FILE, scratch.path().resolve("agent.log").toString());
      }
      // Compression codecs unpack native libraries there.
      System.setProperty("java.io.tmpdir", scratch.path().toString());
      run(narrator, scratch);
    } catch (IOException | ExecutionException | RuntimeException e) {
      // Ctrl-C reaches the helpers too, and their end may be noticed before our own signal.
      Thread.sleep(200);
      if (!exiting) {
        throw e;
      }
    }
    return 0;
  }

  private void run(Narrator narrator, Scratch scratch)
      throws IOException, InterruptedException, ExecutionException {
    String config = autoTune ? ClosedLoop.agentConfig() : "";
    Story story = autoTune ? new TuningStory(narrator) : new PredictionStory(narrator);
    try (Rig rig = Rig.start(scratch, config)) {
      ServiceProcess service = story.start(rig);
      narrator.say(
          "Page:            " + rig.agentUrl() + "/",
          "JSON:            " + rig.agentUrl() + "/api/v1/services",
          "Prometheus:      " + rig.agentUrl() + "/metrics",
          "Service metrics: " + service.metricsUri(),
          "Kafka:           " + rig.bootstrapServers(),
          "Logs:            " + scratch.path() + " (deleted at the end)",
          "Ctrl-C stops everything.");
      tellUntilTheEnd(story, rig, service);
      narrator.say(
          story.concluded()
              ? "Time is up."
              : "Time is up, before the result. It takes about three minutes: give a longer --duration.");
    }
  }

  private void tellUntilTheEnd(Story story, Rig rig, ServiceProcess service)
      throws InterruptedException, ExecutionException {
    FutureTask<Boolean> telling =
        new FutureTask<>(
            () -> {
              story.tell(rig, service);
              return true;
            });
    new Thread(telling, "story").start();
    try {
      telling.get(duration.toMillis(), MILLISECONDS);
    } catch (TimeoutException e) {
      telling.cancel(true);
    }
  }

  /** On a signal nothing is worth saving, and the agent would wait for a broker that has gone. */
  private void abandon(Narrator narrator, Scratch scratch) {
    exiting = true;
    narrator.fallSilent();
    try {
      scratch.close();
    } catch (IOException e) {
      spec.commandLine().getErr().println("Could not delete " + scratch.path() + ": " + e);
    }
  }
}

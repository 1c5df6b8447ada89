package dev.poolsight.benchmarks.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.stream.Agent;
import dev.poolsight.agent.stream.AgentOptions;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** An agent with its default settings in a JVM of its own, observed from outside. */
final class MeasuredAgent implements AutoCloseable {
  /** What the launchers give {@code run}, beside its collector. */
  static final List<String> COMPILER_OPTIONS =
      List.of("-XX:FreqInlineSize=75", "-XX:InlineSmallCode=400");

  private static final String STOPPED = "stopped";

  private final Child child;
  private final Process process;
  private URI address = URI.create("");

  MeasuredAgent(Rig rig, List<String> javaOptions) throws IOException {
    List<String> options = new ArrayList<>(COMPILER_OPTIONS);
    options.addAll(javaOptions);
    process = rig.java(options, MeasuredAgent.class.getName(), List.of(rig.servers()));
    child = new Child(process);
  }

  /** The child: a line of standard input starts an agent of that id, and the next stops it. */
  public static void main(String[] args) throws IOException {
    BufferedReader ids = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String id = ids.readLine(); id != null; id = ids.readLine()) {
      try (Agent agent =
          Agent.start(
              new AgentOptions(
                  args[0], List.of(Rig.TOPIC), "127.0.0.1", 0, id, Config.defaults()))) {
        System.out.println("http://127.0.0.1:" + agent.port());
        ids.readLine();
      }
      System.out.println(STOPPED);
    }
  }

  /** Starts with no state and no offsets, in the same JVM as the one before. */
  void start(String applicationId) throws IOException {
    address = URI.create(child.ask(applicationId, "http://"));
  }

  void stop() throws IOException {
    child.ask("", STOPPED);
  }

  void requireAlive() throws IOException {
    if (!process.isAlive()) {
      throw new IOException("The agent ended with status " + process.exitValue() + ".");
    }
  }

  String metrics() throws IOException {
    try (InputStream in = address.resolve("/metrics").toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  /** The sum of the series that begin with this text. */
  static double sum(String metrics, String start) {
    return metrics
        .lines()
        .filter(line -> line.startsWith(start))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
        .sum();
  }

  static long predictions(String metrics) {
    return metrics
        .lines()
        .filter(line -> line.startsWith("poolsight_saturation_throughput_per_second{"))
        .count();
  }

  double cpuSeconds() {
    return process.info().totalCpuDuration().orElseThrow().toMillis() / 1000.0;
  }

  /** Everything that it has written to any socket. NaN where the system does not say. */
  double bytesWritten() throws IOException {
    Path io = Path.of("/proc", Long.toString(process.pid()), "io");
    return Files.isReadable(io) ? sum(Files.readString(io), "wchar:") : Double.NaN;
  }

  /** Live objects by class, after a full collection; the last line has the totals. */
  List<String> heapHistogram() throws IOException {
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    Process histogram =
        new ProcessBuilder(jcmd, Long.toString(process.pid()), "GC.class_histogram").start();
    try (BufferedReader lines = histogram.inputReader(UTF_8)) {
      return lines.lines().toList();
    }
  }

  @Override
  public void close() throws IOException {
    process.getOutputStream().close();
    process.onExit().completeOnTimeout(process, 30, TimeUnit.SECONDS).join();
  }
}
